"""`ape apply`: corrects MT, as a Unix filter or from file to file."""

import signal
import sys
import time
import warnings
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ape.corpus.document import Segment
from ape.corpus.inputs import input_file, open_inputs
from ape.corpus.output import check_holds, check_not_an_input, open_output
from ape.corpus.rewrite import rewrite
from ape.errors import ApeWarning

if TYPE_CHECKING:
    from ape.editor import PostEditor
    from ape.text.edits import Correction


class System(StrEnum):
    FINAL = "final"
    COMBINED = "combined"
    PHRASE = "phrase"
    HIERO = "hiero"


def apply(
    model: Annotated[Path, Argument(metavar="MODEL", help="The folder that training wrote.")],
    input_name: Annotated[
        str,
        Argument(metavar="INPUT", help="Text, a table, XLIFF or PO. - is standard input."),
    ] = "-",
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Default: standard output.")
    ] = None,
    src: Annotated[
        str | None, Option(metavar="FILE", help="The source of each line of plain text.")
    ] = None,
    system: Annotated[System, Option(help="The system that corrects.")] = System.FINAL,
    threads: Annotated[int | None, Option(min=1, metavar="N", help="Default: all cores.")] = None,
    min_confidence: Annotated[
        float | None,
        Option(min=0, max=1, metavar="P", help="Make only edits at least this sure."),
    ] = None,
    glossary: Annotated[
        Path | None,
        Option(metavar="TSV", help="Terms always to replace, and terms never to touch."),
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
    """
    from ape.adapt.journal import journal_of
    from ape.editor import PostEditor
    from ape.report.explanation import explanation

    # Leaving by an exception, as on Ctrl-C, removes the unfinished output.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    editor = PostEditor.load(
        model,
        system=system.value,
        threads=threads,
        min_confidence=min_confidence,
        glossary=glossary,
        context=context,
    )
    if context != "default" and not editor.learnt():
        message = f"{model} has learnt nothing in the context {context!r}."
        warnings.warn(message, ApeWarning, stacklevel=1)
    names = [input_name, src, glossary, journal_of(model), *model.glob("*")]
    check_not_an_input(output or 1, [input_file(name) for name in names if name])
    with (
        open_inputs(input_name, src) as (stream, sources),
        open_output(output) as sink,
        _ProgressLine(shown=sys.stderr.isatty() and not sink.isatty()) as progress,
    ):
        if not explain:
            check_holds(output, stream.kind)

        def correct(segments: list[Segment]) -> list[str]:
            texts = [segment.text for segment in segments]
            if xml_input:
                corrections = _correct_marked_up(editor, segments, stream.name)
            else:
                corrections = list(
                    editor.correct_many(texts, [segment.source for segment in segments])
                )
            corrected = [correction.text for correction in corrections]
            progress.add(texts, corrected)
            if explain:
                sink.writelines(map(partial(explanation, editor), segments, corrections))
            return corrected

        for content in rewrite(stream, correct, sources):
            if not explain:
                sink.write(content)
            sink.flush()


def _correct_marked_up(
    editor: "PostEditor", segments: list[Segment], name: str
) -> list["Correction"]:
    from ape.interactive.markup import correct_marked_up, read_markup

    given = [(read_markup(one.text, f"{name}, line {one.line}"), one.source) for one in segments]
    free = [(marked.text, source) for marked, source in given if not marked.forced]
    from ape.editor import static_corrector

    others = iter(editor.correct_many([text for text, _ in free], [source for _, source in free]))
    return [
        correct_marked_up(static_corrector(editor), marked, source)
        if marked.forced
        else next(others)
        for marked, source in given
    ]


class _ProgressLine:
    """The count of segments so far, on one line of the terminal."""

    def __init__(self, shown: bool) -> None:
        self.shown = shown
        self.segments = self.changed = 0
        self.started = time.monotonic()

    def __enter__(self) -> "_ProgressLine":
        return self

    def add(self, texts: list[str], corrected: list[str]) -> None:
        if self.shown:
            self.segments += len(texts)
            self.changed += sum(map(str.__ne__, texts, corrected))
            rate = self.segments / max(time.monotonic() - self.started, 1e-3)
            # The cursor goes back to the start, so that a warning overwrites the counter.
            sys.stderr.write(f"\x1b[K{self._counts()}, {rate:,.0f} a second\r")
            sys.stderr.flush()

    def __exit__(self, error_type: object, *_: object) -> None:
        if self.shown:
            sys.stderr.write("\x1b[K" if error_type else f"\x1b[K{self._counts()}.\n")

    def _counts(self) -> str:
        return f"{self.changed:,} of {self.segments:,} segments changed"
