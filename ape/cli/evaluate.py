"""`ape evaluate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ape.cli.language import checked_language


def evaluate(
    hypotheses: Annotated[
        list[str],
        Argument(metavar="HYPOTHESIS", help="Corrected versions of the MT, a segment a line."),
    ],
    mt: Annotated[str, Option(metavar="FILE", help="The raw MT.")],
    pe: Annotated[str, Option(metavar="FILE", help="Its post-edits.")],
    lang: Annotated[
        str | None,
        Option(
            metavar="CODE",
            callback=checked_language,
            help="Their language, so that METEOR matches stems.",
        ),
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
    """Measure how much post-editing the corrections save.

    Example:

        ape evaluate --mt test.mt --pe test.pe corrected.txt --html report.html
    """
    from ape.corpus.inputs import input_file
    from ape.corpus.output import check_not_an_input, open_output
    from ape.corpus.parallel import read_test_set
    from ape.metrics import evaluation
    from ape.report.json_report import report_json
    from ape.report.summary import summary

    if html:
        names = [mt, pe, *hypotheses, thesaurus]
        check_not_an_input(html, [input_file(name) for name in names if name])
    texts = read_test_set(pe, [mt, *hypotheses])
    systems = {name: texts[name] for name in hypotheses}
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
