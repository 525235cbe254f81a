"""A user's file as segments that can be given new texts, and the file written back with them."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import AnyStr, NamedTuple

from ape.corpus.encoding import Encoding, decode
from ape.corpus.lines import check_segment
from ape.corpus.location import Location
from ape.errors import ApeWarning


class InputFile(NamedTuple):
    """The unpacked bytes of a file, its name for messages, and the options it was named with."""

    name: str
    data: bytes
    location: Location

    def decode(self, declared: str | None = None) -> tuple[str, Encoding]:
        return decode(self.data, self.name, self.location.encoding, declared)


class Segment(NamedTuple):
    id: str
    line: int
    source: str | None
    text: str


class UnwritableError(Exception):
    """A new text cannot stand in its place."""

    def __init__(self, effect: str) -> None:
        self.reason = f"the new text would {effect}"
        super().__init__(self.reason)


class Refusals:
    """The segments that were left unchanged: for each reason, the first line and the count."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.found: dict[str, tuple[int, int]] = {}

    def add(self, line: int, reason: str) -> None:
        first, count = self.found.get(reason, (line, 0))
        self.found[reason] = first, count + 1

    def warn(self) -> None:
        for reason, (line, count) in self.found.items():
            _warn(self.name, line, count, f"left unchanged, since {reason}.")


class Slot(NamedTuple):
    """Where a segment stands in its file, and how a new text is spelt there."""

    segment: Segment
    start: int
    end: int
    spell: Callable[[str], str]


@dataclass(frozen=True)
class Document:
    """`assemble` makes the file's bytes from changed slots, each with its new spelling."""

    file: InputFile
    slots: list[Slot]
    assemble: Callable[[list[tuple[Slot, str]]], bytes]

    def __post_init__(self) -> None:
        for segment in self.segments:
            check_segment(segment.text, self.file.name, segment.line)

    @property
    def segments(self) -> list[Segment]:
        """Those that may be edited."""
        return [slot.segment for slot in self.slots]

    def write(self, texts: Sequence[str]) -> bytes:
        """The file with a text for each segment. One that cannot be written gets a warning."""
        changes = []
        refusals = Refusals(self.file.name)
        for slot, text in zip(self.slots, texts, strict=True):
            try:
                if text != slot.segment.text:
                    changes.append((slot, slot.spell(text)))
            except UnwritableError as error:
                refusals.add(slot.segment.line, error.reason)
        refusals.warn()
        return self.assemble(changes) if changes else self.file.data


def text_document(file: InputFile, text: str, encoding: Encoding, slots: list[Slot]) -> Document:
    """A document whose slots are spans of the decoded text."""

    def assemble(changes: list[tuple[Slot, str]]) -> bytes:
        return encoding.encode(splice(text, changes))

    return Document(file, slots, assemble)


def splice(content: AnyStr, changes: Iterable[tuple[Slot, AnyStr]]) -> AnyStr:
    pieces: list[AnyStr] = []
    position = 0
    for slot, new in sorted(changes, key=lambda change: change[0].start):
        pieces += [content[position : slot.start], new]
        position = slot.end
    pieces.append(content[position:])
    return content[:0].join(pieces)


def check_encodable(text: str, encoding: Encoding) -> str:
    if not encoding.can_hold(text):
        raise UnwritableError(f"need a character that {encoding.codec} lacks (save it as UTF-8)")
    return text


def with_line_ends(text: str, line_end: str) -> str:
    return text.replace("\r\n", "\n").replace("\n", line_end)


def warn_at(name: str, lines: Sequence[int], message: str) -> None:
    """One warning for all the lines that share a fault."""
    if lines:
        _warn(name, lines[0], len(lines), message)


def _warn(name: str, line: int, count: int, message: str) -> None:
    more = f" and {count - 1:,} more" if count > 1 else ""
    warnings.warn(f"{name}, line {line}{more}: {message}", ApeWarning, stacklevel=3)
