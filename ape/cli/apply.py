"""`ape apply`: corrects MT, as a Unix filter or from file to file."""

import json
import signal
import sys
import time
import warnings
from contextlib import ExitStack
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ape.corpus.document import Segment
from ape.corpus.files import open_file
from ape.corpus.location import Location
from ape.corpus.output import check_not_an_input, open_output
from ape.corpus.rewrite import rewrite
from ape.corpus.stream import InputStream
from ape.errors import ApeError, ApeWarning

if TYPE_CHECKING:
    from ape.editor import PostEditor
    from ape.text.edits import Correction


class System(StrEnum):
    FINAL = "final"
    COMBINED = "combined"
    PHRASE = "phrase"
    HIERO = "hiero"


def apply(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The folder that training wrote.")],
    input_name: Annotated[
        str,
        typer.Argument(
            metavar="INPUT",
            help="Text, CSV, TSV, XLSX, JSON Lines, XLIFF or PO. Default: standard input.",
            show_default=False,
        ),
    ] = "-",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: standard output."),
    ] = None,
    src: Annotated[
        str | None, typer.Option(metavar="FILE", help="The source of each line of plain text.")
    ] = None,
    system: Annotated[System, typer.Option(help="The system that corrects.")] = System.FINAL,
    threads: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Default: all cores.")
    ] = None,
    min_confidence: Annotated[
        float | None,
        typer.Option(min=0, max=1, metavar="P", help="Make only edits at least this sure."),
    ] = None,
    glossary: Annotated[
        Path | None,
        typer.Option(metavar="TSV", help="Terms always to replace, and terms never to touch."),
    ] = None,
    context: Annotated[
        str, typer.Option(metavar="NAME", help="Use what `ape learn` learnt in this context.")
    ] = "default",
    xml_input: Annotated[
        bool,
        typer.Option("--xml-input", help='Obey Moses markup: <x translation="new">old</x>.'),
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Write each edit and its evidence as JSON Lines.")
    ] = False,
) -> None:
    """Correct MT with a trained model, and write it back in the same format.

    Examples:

        ape apply model < mt.txt > corrected.txt

        ape apply model job.sdlxliff -o corrected.sdlxliff

        ape apply model 'export.csv,mt=Engine output' -o corrected.csv
    """
    from ape.editor import PostEditor

    location, source_location = _locate(input_name), _locate(src) if src else None
    _check_files(location, source_location, output, model, glossary, explain)
    # Leaving by an exception, as on Ctrl-C, removes the unfinished output.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with ExitStack() as stack:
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
        sink = stack.enter_context(open_output(output))
        stream = _open(stack, location)
        sources = _open(stack, source_location) if source_location else None
        progress = stack.enter_context(_Progress(shown=sys.stderr.isatty() and not sink.isatty()))

        def correct(segments: list[Segment]) -> list[str]:
            texts = [segment.text for segment in segments]
            if xml_input:
                corrections = _correct_marked_up(editor, segments, stream.name)
            else:
                corrections = editor.correct_batch(texts, [segment.source for segment in segments])
            corrected = [correction.text for correction in corrections]
            progress.add(texts, corrected)
            if explain:
                for segment, correction in zip(segments, corrections, strict=True):
                    sink.write(_explanation(editor, segment, correction))
            return corrected

        for content in rewrite(stream, location, correct, sources):
            if not explain:
                sink.write(content)
            sink.flush()


def _locate(name: str) -> Location:
    """A location without a path is standard input."""
    location = Location.parse(name)
    return replace(location, path=None) if location.path == Path("-") else location


def _check_files(
    location: Location,
    sources: Location | None,
    output: Path | None,
    model: Path,
    glossary: Path | None,
    explain: bool,
) -> None:
    if sources and not sources.path and not location.path:
        raise ApeError("The MT and the sources cannot both come from standard input.")
    inputs: list[Path | int] = [given.path or 0 for given in (location, sources) if given]
    check_not_an_input(output or 1, [*inputs, *model.glob("*"), *filter(None, [glossary])])
    written = Location(output)
    if not explain and written.kind and location.kind not in (None, written.kind):
        raise ApeError(
            f"{output}: the output has the input's format, so end its name in {location.suffix}."
        )
    if not explain and not output and location.kind == "xlsx" and sys.stdout.isatty():
        raise ApeError("A workbook cannot be shown in a terminal. Name a file with -o.")


def _open(stack: ExitStack, location: Location) -> InputStream:
    if location.path:
        file = stack.enter_context(open_file(location.path))
        return InputStream(file, str(location.path), location.encoding)
    file = stack.enter_context(open(0, "rb", closefd=False))  # noqa: SIM115
    return InputStream(file, "standard input", location.encoding)


def _correct_marked_up(
    editor: "PostEditor", segments: list[Segment], name: str
) -> list["Correction"]:
    from ape.interactive.markup import correct_marked_up, read_markup

    given = [(read_markup(one.text, f"{name}, line {one.line}"), one.source) for one in segments]
    free = [(marked.text, source) for marked, source in given if not marked.forced]
    others = iter(editor.correct_batch([text for text, _ in free], [source for _, source in free]))
    return [
        correct_marked_up(editor.static_corrector, marked, source)
        if marked.forced
        else next(others)
        for marked, source in given
    ]


def _explanation(editor: "PostEditor", segment: Segment, correction: "Correction") -> bytes:
    edits = [
        edit._asdict()
        | {"examples": [example._asdict() for example in editor.examples(correction, edit)]}
        for edit in correction.edits
    ]
    record = {
        "id": segment.id,
        "line": segment.line,
        "source": segment.source,
        "mt": correction.mt,
        "text": correction.text,
        "edits": edits,
    }
    # Readers that split lines by Unicode's rules would break an object at these three.
    escapes = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}
    return json.dumps(record, ensure_ascii=False).translate(escapes).encode() + b"\n"


class _Progress:
    """A counter on one line of the terminal. rich would double the start-up time."""

    def __init__(self, shown: bool) -> None:
        self.shown = shown
        self.segments = self.changed = 0
        self.started = time.monotonic()

    def __enter__(self) -> "_Progress":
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
