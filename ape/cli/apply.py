"""`ape apply`: corrects MT, as a Unix filter, from file to file, or in a whole folder."""

import signal
import sys
import warnings
from contextlib import nullcontext
from dataclasses import replace
from enum import StrEnum
from io import BufferedIOBase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option

from ape.cli.terminal import ProgressLine, change_by_word
from ape.corpus.alternatives import SecondOpinions
from ape.corpus.document import Segment, Skip
from ape.corpus.inputs import input_file, open_inputs
from ape.corpus.languages import Languages
from ape.corpus.location import Location
from ape.corpus.output import check_holds, check_not_an_input, open_output
from ape.corpus.rewrite import Rewriter
from ape.corpus.scope import Scope
from ape.errors import ApeError, ApeWarning

if TYPE_CHECKING:
    from ape.editor import PostEditor
    from ape.text.edits import Correction


class System(StrEnum):
    FINAL = "final"
    COMBINED = "combined"
    PHRASE = "phrase"
    HIERO = "hiero"


_ALSO = {
    "matches": Skip.MATCH,
    "drafts": Skip.DRAFT,
    "copies": Skip.COPY,
    "confirmed": Skip.CONFIRMED,
}


def apply(
    model: Annotated[Path, Argument(metavar="MODEL", help="The folder that training wrote.")],
    input_name: Annotated[
        str,
        Argument(metavar="INPUT", help="A file, a package or a folder. - is standard input."),
    ] = "-",
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PATH", help="Default: standard output.")
    ] = None,
    in_place: Annotated[
        bool, Option("--in-place", help="Replace each file with its correction.")
    ] = False,
    diff: Annotated[
        bool, Option("--diff", help="Show the changes by word, and write nothing.")
    ] = False,
    src: Annotated[
        str | None, Option(metavar="PATH", help="The same file or folder in the source language.")
    ] = None,
    alt: Annotated[
        list[str] | None,
        Option(metavar="PATH", help="The same file or folder from another engine. Repeatable."),
    ] = None,
    alt_engine: Annotated[
        list[str] | None,
        Option(metavar="ENGINE", help="Ask this command or URL for a second opinion."),
    ] = None,
    alt_cache: Annotated[
        Path | None, Option(metavar="FILE", help="Keep the answers of --alt-engine here.")
    ] = None,
    lang: Annotated[
        str | None, Option(metavar="CODE", help="Edit this language, whatever the model's is.")
    ] = None,
    also_edit: Annotated[
        str, Option(metavar="KINDS", help=f"Not only MT, but any of {','.join(_ALSO)}.")
    ] = "",
    system: Annotated[System, Option(help="The system that corrects.")] = System.FINAL,
    threads: Annotated[int | None, Option(min=1, metavar="N", help="Default: all cores.")] = None,
    min_confidence: Annotated[
        float | None,
        Option(min=0, max=1, metavar="P", help="Make only edits at least this sure."),
    ] = None,
    glossary: Annotated[
        Path | None,
        Option(metavar="FILE", help="Terms always to replace, and terms never to touch."),
    ] = None,
    termbase: Annotated[
        Path | None,
        Option(metavar="FILE", help="Source terms and their translations: TBX or a table."),
    ] = None,
    context: Annotated[
        str, Option(metavar="NAME", help="Use what `ape learn` learnt in this context.")
    ] = "default",
    xml_input: Annotated[
        bool, Option("--xml-input", help='Obey Moses markup: <x translation="new">old</x>.')
    ] = False,
    explain: Annotated[
        bool, Option("--explain", help="Write each edit and its evidence as JSON Lines.")
    ] = False,
) -> None:
    """Correct MT with a trained model, and write it back in the same format.

    Examples:

        ape apply model < mt.txt > corrected.txt

        ape apply model job.sdlxliff -o corrected.sdlxliff

        ape apply model 'export.csv,mt=Engine output' -o corrected.csv

        ape apply model locales/es --src locales/en --diff
    """
    from ape.adapt.journal import journal_of
    from ape.cores import in_background
    from ape.editor import PostEditor, in_processes, static_corrector

    kinds = also_edit.replace(",", " ").split()
    if not _ALSO.keys() >= set(kinds):
        raise BadParameter(f"choose from {', '.join(_ALSO)}.", param_hint="--also-edit")
    path = input_file(input_name)
    is_folder = isinstance(path, Path) and path.is_dir()
    if in_place and (output or explain or not isinstance(path, Path)):
        raise BadParameter(
            "it needs a named INPUT, and no -o or --explain.", param_hint="--in-place"
        )
    if diff and explain:
        raise BadParameter("give either --diff or --explain.")
    if is_folder and not (output or in_place or diff or explain):
        raise BadParameter("for a folder, give -o FOLDER, --in-place or --diff.")
    # Leaving by an exception, as on Ctrl-C, removes the unfinished output.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    editor = PostEditor.load(
        model,
        system=system.value,
        threads=threads,
        min_confidence=min_confidence,
        glossary=glossary,
        termbase=termbase,
        context=context,
    )
    if system is System.FINAL and threads != 1:
        # While the input is read. A fault in them comes up again when they are needed.
        in_background(lambda: static_corrector(editor).model.habits)
    if context != "default" and not editor.learnt():
        message = f"{model} has learnt nothing in the context {context!r}."
        warnings.warn(message, ApeWarning, stacklevel=1)
    output = None if diff else path if in_place and isinstance(path, Path) else output
    names = [None if in_place and not diff else input_name, src, glossary, termbase]
    names += [*(alt or ()), alt_cache]
    names += [journal_of(model), *model.glob("*")]
    check_not_an_input(output or 1, [input_file(name) for name in names if name])
    trained = static_corrector(editor).model
    languages = Languages(lang) if lang else Languages(trained.language, trained.source_language)
    scope = Scope(languages, frozenset(_ALSO[kind] for kind in kinds))
    scope = scope if lang else replace(scope, is_familiar=trained.is_familiar)
    engines = None
    if alt_engine:
        from ape.engines.second_opinions import OtherEngines

        engines = OtherEngines(alt_engine, alt_cache, trained.source_language, languages.target)
    opinions = SecondOpinions(alt or [], engines.versions if engines else None, scope)
    # --diff and --explain write a report in the place of the files.
    with open_output(output) if diff or explain else nullcontext() as report:
        run = _Run(editor, scope, opinions, xml_input, report, diff, is_folder)
        with run.progress, in_processes(editor):
            if is_folder:
                spared = [Path(f"{model.resolve()}{end}") for end in ("", ".work", ".previous")]
                spared += filter(None, (Location.parse(t).path for t in (glossary, termbase) if t))
                summary, failed = run.on_folder(input_name, src, output, in_place, spared)
            else:
                summary, failed = run.on_file(input_name, src, output, in_place), False
    if summary:
        print(f"{summary}.", file=sys.stderr)
    if failed:
        raise Exit(1)


class _Run:
    """One run of the command. Its methods give the line that sums it up."""

    def __init__(
        self,
        editor: "PostEditor",
        scope: Scope,
        opinions: SecondOpinions,
        xml_input: bool,
        report: BufferedIOBase | None,
        diff: bool,
        is_folder: bool,
    ) -> None:
        self.editor, self.xml_input, self.report = editor, xml_input, report
        self.opinions, self.diff, self.is_folder = opinions, diff, is_folder
        self.rewriter = Rewriter(self._correct, scope, self._show_change)
        self.progress = ProgressLine(sys.stderr.isatty() and not (report and report.isatty()))

    def on_file(self, name: str, src: str | None, output: Path | None, in_place: bool) -> str:
        with open_inputs(name, src) as (stream, sources):
            if not self.report and not in_place:
                check_holds(output, stream.kind)
            packed = stream.is_packed if in_place else None
            with (
                nullcontext() if self.report else open_output(output, packed) as sink,
                self.opinions.beside_file(stream),
            ):
                self.progress.shown &= not (sink and sink.isatty())
                for content in self.rewriter.rewrite(stream, sources):
                    if sink:
                        sink.write(content)
                    if written := sink or self.report:
                        written.flush()
            # A filter of plain text stays silent, unless somebody is watching.
            is_filter = stream.kind == "text" and not isinstance(input_file(name), Path)
        return "" if is_filter and not self.progress.shown else str(self.rewriter.tally)

    def on_folder(
        self, name: str, src: str | None, output: Path | None, in_place: bool, spared: list[Path]
    ) -> tuple[str, bool]:
        from ape.corpus.tree import TreeRewriter

        sources = Location.parse(src).path if src else None
        if src and not (sources and sources.is_dir()):
            raise ApeError(f"{src}: the sources of a folder must be a folder too.")
        tree = TreeRewriter(self.rewriter, Location.parse(name), sources, spared)
        self.opinions.beside_folder(tree.root)
        tree.write_to(None if self.report else output, in_place)
        return f"{self.rewriter.tally}; {tree.counts}", tree.counts.failed > 0

    def _correct(self, segments: list[Segment], name: str) -> list[str]:
        editor, texts = self.editor, [segment.text for segment in segments]
        alts = self.opinions.on(segments, name)
        if self.xml_input:
            corrections = _correct_marked_up(editor, segments, alts, name)
        else:
            corrections = list(editor.correct_many(texts, [s.source for s in segments], alts))
        for segment, correction in zip(segments, corrections, strict=True):
            for flag in editor.flags(correction, segment.source):
                message = f"{name}, line {segment.line}: {flag.message}"
                warnings.warn(message, ApeWarning, stacklevel=1)
        corrected = [correction.text for correction in corrections]
        self.progress.add(texts, corrected)
        if self.report and not self.diff:
            from ape.report.explanation import explanation

            for segment, correction in zip(segments, corrections, strict=True):
                named = segment._replace(id=f"{name}/{segment.id}") if self.is_folder else segment
                self.report.write(explanation(editor, named, correction))
        return corrected

    def _show_change(self, name: str, segment: Segment, text: str) -> None:
        if self.report and self.diff:
            self.report.write(change_by_word(name, segment, text, self.report.isatty()))


def _correct_marked_up(
    editor: "PostEditor", segments: list[Segment], alts: list[tuple[str, ...]], name: str
) -> list["Correction"]:
    from ape.editor import static_corrector
    from ape.interactive.markup import correct_marked_up, read_markup

    given = [(read_markup(one.text, f"{name}, line {one.line}"), one.source) for one in segments]
    free = [row for row, (marked, _) in enumerate(given) if not marked.forced]
    others = editor.correct_many(
        [given[row][0].text for row in free],
        [given[row][1] for row in free],
        [alts[row] for row in free],
    )
    return [
        correct_marked_up(static_corrector(editor), marked, source)
        if marked.forced
        else next(others)
        for marked, source in given
    ]
