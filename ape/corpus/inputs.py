"""Opens what a command is given, a file or a pipe, and reads it as batches of lines.

Memory stays flat, and a pipe is never waited on for a full batch.
"""

import codecs
import io
import select
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from pathlib import Path

from ape.corpus.document import InputFile
from ape.corpus.encoding import REMEDY, Encoding, find_encoding, refuse_binary
from ape.corpus.files import GZIP_MARK, joined, open_file, read_chunks
from ape.corpus.formats import kind_of
from ape.corpus.lines import MAX_SEGMENT, check_segment
from ape.corpus.location import Location
from ape.errors import ApeError

BATCH = 2000
_STANDARD_INPUT = 0
# A writer that has just filled the pipe needs a moment to go on.
_FULL_PIPE, _MOMENT = 1 << 14, 0.005


class InputStream:
    """`head` is the start of the content, read on opening, from which the format is told."""

    def __init__(self, file: io.BufferedReader, name: str, location: Location) -> None:
        self.file, self.name, self.location = file, name, location
        self._origin = file.tell() if file.seekable() else None
        self.is_packed = file.peek(2).startswith(GZIP_MARK)
        self._chunks = read_chunks(file, name)
        self.head = b""
        for chunk in self._chunks:
            self.head += chunk
            whole_line = b"\n" in self.head or len(self.head) > 4 * MAX_SEGMENT
            # An XML declaration is soon followed by the root, which names the format.
            prologue = len(self.head) < 4096 and b"<?xml" in self.head[:8]
            if whole_line and not (prologue and self._is_waiting(1.0)):
                break
        self.encoding = Encoding()
        self.line_end = "\n"

    @property
    def kind(self) -> str:
        return kind_of(self.location, self.head, self.name)

    @property
    def is_file(self) -> bool:
        return self._origin is not None

    def read(self) -> bytes:
        return joined(chain([self.head], self._chunks), self.name)

    def whole(self) -> InputFile:
        return InputFile(self.name, self.read(), self.location)

    def find_encoding(self) -> None:
        """A file is searched for its first byte beyond ASCII; a pipe is judged by its start."""
        sample, line = self.head, 1
        if self.is_file and sample.isascii() and b"\0" not in sample:
            for chunk in self._chunks:
                line += sample.count(b"\n")
                sample = sample[sample.rfind(b"\n") + 1 :][-MAX_SEGMENT:] + chunk
                if not chunk.isascii():
                    sample += next(self._chunks, b"")
                    break
            self._rewind()
        # A chunk may end in the middle of a character.
        if b"\n" in sample and (len(sample) > _FULL_PIPE or not self.is_file):
            sample = sample[: sample.rindex(b"\n") + 1]
        self.encoding = find_encoding(sample, self.name, self.location.encoding, first_line=line)
        start = self.head[len(self.encoding.mark) :].decode(self.encoding.codec, "ignore")
        refuse_binary(start, self.name)
        self.line_end = "\r" if "\r" in start and "\n" not in start else "\n"

    @property
    def errors(self) -> str:
        """The error handler that carries bytes which are not valid through unchanged."""
        return (
            "surrogatepass"
            if self.encoding.codec.startswith(("utf-16", "utf-32"))
            else "surrogateescape"
        )

    def count_lines(self) -> tuple[int, int]:
        """How many lines a file has, and how many without the empty ones at its end."""
        count = filled = 0
        for count, line in enumerate(chain.from_iterable(self.batches()), 1):
            filled = filled if line.isspace() else count
        self._rewind()
        return count, filled

    def batches(self) -> Iterator[list[str]]:
        """Lines with their ends. A batch is short only if no more input has arrived."""
        decoder = codecs.getincrementaldecoder(self.encoding.codec)(self.errors)
        waiting: list[str] = []
        rest, count = "", 0
        chunk: bytes | None = self.head[len(self.encoding.mark) :]
        while True:
            try:
                text = decoder.decode(chunk or b"", final=chunk is None)
            except UnicodeDecodeError:
                raise ApeError(
                    f"{self.name}, after line {count}: this is not valid {self.encoding.codec}. "
                    f"Mend it, {REMEDY}."
                ) from None
            *lines, rest = (rest + text).split(self.line_end)
            if max(map(len, [*lines, rest])) > MAX_SEGMENT:
                for number, line in enumerate([*lines, rest], count + 1):
                    check_segment(line, self.name, number)
            count += len(lines)
            waiting += [line + self.line_end for line in lines]
            if chunk is None and rest:
                waiting.append(rest)
            more = chunk is not None and self._is_waiting(_MOMENT if len(chunk) > _FULL_PIPE else 0)
            ready = len(waiting) - len(waiting) % BATCH if more else len(waiting)
            # Long lines make a short batch, or memory would grow with them.
            ready = len(waiting) if sum(map(len, waiting[ready:])) > MAX_SEGMENT else ready
            for start in range(0, ready, BATCH):
                yield waiting[start : min(start + BATCH, ready)]
            del waiting[:ready]
            if chunk is None:
                return
            chunk = next(self._chunks, None)

    def _is_waiting(self, seconds: float) -> bool:
        return self.is_file or bool(select.select([self.file], [], [], seconds)[0])

    def _rewind(self) -> None:
        assert self._origin is not None
        self.file.seek(self._origin)
        self._chunks = read_chunks(self.file, self.name)
        self.head = next(self._chunks, b"")


def input_file(name: str | Path) -> Path | int:
    """The path in a name with options. For `-` or options alone, standard input's descriptor."""
    path = Location.parse(name).path
    return path if path and path != Path("-") else _STANDARD_INPUT


@contextmanager
def open_inputs(mt: str, sources: str | None) -> Iterator[tuple[InputStream, InputStream | None]]:
    if input_file(mt) == _STANDARD_INPUT:
        if sources and input_file(sources) == _STANDARD_INPUT:
            raise ApeError("The MT and the sources cannot both come from standard input.")
        # In a corpus `mt=FILE` names a file; here it would wait for a table with such a column.
        column = Path(Location.parse(mt).sides.get("mt", ""))
        if column.suffix and column.is_file():
            raise ApeError(f"{mt}: name the MT's file without mt=, and the sources with --src.")
    with (
        open_input(mt) as stream,
        open_input(sources) if sources else nullcontext() as source_stream,
    ):
        yield stream, source_stream


@contextmanager
def open_input(name: str) -> Iterator[InputStream]:
    path, location = input_file(name), Location.parse(name)
    if isinstance(path, Path):
        with open_file(path) as file:
            yield InputStream(file, str(path), location)
    else:
        with open(path, "rb", closefd=False) as file:
            yield InputStream(file, "standard input", location)
