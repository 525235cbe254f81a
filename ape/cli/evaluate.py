"""`ape evaluate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ape.errors import ApeError


def evaluate(
    hypotheses: Annotated[
        list[Path],
        Argument(metavar="HYPOTHESIS...", help="Corrected versions of the MT, a segment a line."),
    ],
    mt: Annotated[Path, Option(metavar="FILE", help="The raw MT.")],
    pe: Annotated[Path, Option(metavar="FILE", help="Its post-edits.")],
    lang: Annotated[
        str | None, Option(metavar="CODE", help="Their language, so that METEOR matches stems.")
    ] = None,
    thesaurus: Annotated[
        Path | None,
        Option(metavar="PATH", help="A WordNet folder or MyThes file, for METEOR's synonyms."),
    ] = None,
    json: Annotated[bool, Option("--json", help="Print JSON instead of a table.")] = False,
    html: Annotated[
        Path | None, Option(metavar="FILE", help="Also write a report page with plots and a diff.")
    ] = None,
) -> None:
    """Measure whether corrected output needs less post-editing than the raw MT.

    Example: ape evaluate --mt test.mt --pe test.pe corrected.txt --html report.html
    """
    from ape.corpus.output import check_not_an_input, open_output
    from ape.metrics import evaluation
    from ape.report.figures import report_json
    from ape.report.terminal import summary

    if html:
        check_not_an_input(html, [mt, pe, *hypotheses, *([thesaurus] if thesaurus else [])])
    texts = _read_parallel(pe, [mt, *hypotheses])
    systems = {str(path): texts[path] for path in hypotheses}
    result = evaluation.evaluate(texts[mt], texts[pe], systems, lang, thesaurus=thesaurus)
    if html:
        from ape.report.page import report_page

        with open_output(html) as file:
            file.write(report_page(result).encode())
    if json:
        print(report_json(result), end="")
    else:
        signatures = [f"{metric}: {signature}" for metric, signature in result.signatures.items()]
        print(summary(result), "", *signatures, sep="\n")


def _read_parallel(pe: Path, others: list[Path]) -> dict[Path, list[str]]:
    from ape.corpus.doubts import warn_of_doubts
    from ape.corpus.lines import read_lines
    from ape.corpus.pair import Pair

    # Each file is read once, so that it may be a pipe.
    texts = {path: read_lines(path) for path in dict.fromkeys([pe, *others])}
    post_edits = texts[pe]
    if not any(map(str.strip, post_edits)):
        raise ApeError(f"{pe} is empty. Give the post-edits, one on each line.")
    for path in dict.fromkeys(others):
        if len(texts[path]) != len(post_edits):
            raise ApeError(
                f"{path} has {len(texts[path]):,} lines, but {pe} has {len(post_edits):,}. "
                "Each line must be the same segment in all files."
            )
        sides = enumerate(zip(texts[path], post_edits, strict=True), 1)
        pairs = [Pair(text, post_edit, None, line) for line, (text, post_edit) in sides]
        warn_of_doubts(pairs, {"mt": str(path), "pe": str(pe)})
    return texts
