"""A user's file as segments that can be given new texts, and the file written back with them."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import AnyStr, NamedTuple

from ape.corpus.encoding import Encoding, decode
from ape.corpus.limits import LengthLimit
from ape.corpus.lines import check_segment
from ape.corpus.location import Location
from ape.errors import ApeWarning


class InputFile(NamedTuple):
    """The unpacked bytes of a file, its name for messages, and the options it was named with.

    `limit` is the most bytes that an archive may unpack to, if less than for any file.
    """

    name: str
    data: bytes
    location: Location
    limit: int | None = None

    def decode(self, declared: str | None = None) -> tuple[str, Encoding]:
        return decode(self.data, self.name, self.location.encoding, declared)


class Segment(NamedTuple):
    id: str
    line: int
    source: str | None
    text: str
    # As in `Pair`. Only tables have a place for them.
    alts: tuple[str, ...] = ()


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


class Origin(Enum):
    ENGINE = auto()
    MEMORY = auto()
    PERSON = auto()
    SOURCE = auto()


class Skip(StrEnum):
    """Why a segment is not MT to correct, as a summary says it after a count."""

    LANGUAGE = "in another language"
    DOUBT = "not known to be in the model's language"
    EMPTY = "empty"
    LOCKED = "not to be translated"
    CONFIRMED = "confirmed"
    MATCH = "from a memory"
    DRAFT = "drafted by a person"
    COPY = "copied from the source"


_NOT_MT = {Origin.MEMORY: Skip.MATCH, Origin.PERSON: Skip.DRAFT, Origin.SOURCE: Skip.COPY}


class State(Enum):
    TRANSLATED = auto()
    NEEDS_REVIEW = auto()


class Patch(NamedTuple):
    """What replaces a span of a file, or of one `part` of an archive."""

    start: int
    end: int
    text: str
    part: str = ""


@dataclass(eq=False, slots=True)
class StateMark:
    """Where a file keeps a state. Several segments may share one; `open` of them are unconfirmed.

    `patches` is called with None when only the text changes.
    """

    patches: Callable[[State | None], list[Patch]]
    open: int = 1


class Slot(NamedTuple):
    """Where a segment stands in its file, how a new text is spelt there, and what is known of it.

    None and "" stand where the file does not say. Two versions of a file pair by `group` and `key`,
    for which the segment's id stands in. `final` is the text to learn, if it is not the segment's.
    """

    segment: Segment
    start: int
    end: int
    spell: Callable[[str], str]
    confirmed: bool | None = None
    locked: bool = False
    origin: Origin | None = None
    language: str = ""
    source_language: str = ""
    notes: tuple[str, ...] = ()
    limits: tuple[LengthLimit, ...] = ()
    mark: StateMark | None = None
    part: str = ""
    group: str = ""
    key: str = ""
    final: str | None = None

    @property
    def skip(self) -> Skip | None:
        if not self.segment.text.strip() or self.final == "":
            return Skip.EMPTY
        if self.locked or self.confirmed:
            return Skip.LOCKED if self.locked else Skip.CONFIRMED
        return _NOT_MT.get(self.origin) if self.origin else None

    def fits(self, text: str) -> bool:
        return all(limit.allows(limit.growth(self.segment.text, text)) for limit in self.limits)


@dataclass(frozen=True)
class Document:
    """`assemble` makes the file's bytes. `skipped` counts the segments that have no slot here."""

    file: InputFile
    slots: list[Slot]
    assemble: Callable[[list[Patch]], bytes]
    skipped: Counter[Skip] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        for slot in self.slots:
            check_segment(slot.segment.text, self.file.name, slot.segment.line)

    @property
    def segments(self) -> list[Segment]:
        return [slot.segment for slot in self.slots]

    def write(self, texts: Sequence[str], states: Sequence[State | None] | None = None) -> bytes:
        """The file with a text, and perhaps a state, for each segment."""
        spelt = self.spell(texts)
        marked = {
            index: state
            for index, (slot, text, state) in enumerate(
                zip(self.slots, texts, states, strict=True) if states else ()
            )
            if state and text.strip() and (index in spelt or text == slot.segment.text)
        }
        return self.patched(spelt, marked)

    def spell(self, texts: Sequence[str]) -> dict[int, str]:
        """The spelling of each new text, by its slot's index. One that has none gets a warning."""
        spelt = {}
        refusals = Refusals(self.file.name)
        for index, (slot, text) in enumerate(zip(self.slots, texts, strict=True)):
            try:
                if text != slot.segment.text:
                    spelt[index] = slot.spell(text)
            except UnwritableError as error:
                refusals.add(slot.segment.line, error.reason)
        refusals.warn()
        return spelt

    def patched(self, spelt: dict[int, str], states: dict[int, State]) -> bytes:
        marks: dict[StateMark, list[tuple[Slot, State | None]]] = {}
        for index in sorted(spelt.keys() | states.keys()):
            if mark := (slot := self.slots[index]).mark:
                marks.setdefault(mark, []).append((slot, states.get(index)))
        patches = [
            patch._replace(part=given[0][0].part)
            for mark, given in marks.items()
            for patch in mark.patches(_shared_state(mark, given))
        ]
        for index, text in spelt.items():
            slot = self.slots[index]
            patches.append(Patch(slot.start, slot.end, text, slot.part))
        return self.assemble(patches) if patches else self.file.data


def _shared_state(mark: StateMark, given: list[tuple[Slot, State | None]]) -> State | None:
    """What is confirmed already keeps its state, which may be a higher one."""
    if any(state is State.NEEDS_REVIEW for _, state in given):
        return State.NEEDS_REVIEW
    closed = sum(state is State.TRANSLATED and not slot.confirmed for slot, state in given)
    return State.TRANSLATED if closed and closed >= mark.open else None


def text_document(file: InputFile, text: str, encoding: Encoding, slots: list[Slot]) -> Document:
    """A document whose slots are spans of the decoded text."""

    def assemble(patches: list[Patch]) -> bytes:
        return encoding.encode(splice(text, [patch[:3] for patch in patches]))

    return Document(file, slots, assemble)


def splice(content: AnyStr, changes: Iterable[tuple[int, int, AnyStr]]) -> AnyStr:
    pieces: list[AnyStr] = []
    position = 0
    for start, end, new in sorted(changes, key=lambda change: change[:2]):
        pieces += [content[position:start], new]
        position = end
    pieces.append(content[position:])
    return content[:0].join(pieces)


def by_part(patches: Iterable[Patch]) -> dict[str, list[Patch]]:
    parts: dict[str, list[Patch]] = {}
    for patch in patches:
        parts.setdefault(patch.part, []).append(patch)
    return parts


class LineCounter:
    """The line of an offset. It takes linear time over offsets that mostly rise."""

    def __init__(self, text: str) -> None:
        self._text, self._offset, self._line = text, 0, 1
        self._break = "\r" if "\r" in text and "\n" not in text else "\n"
        self.line_end = "\r\n" if "\r\n" in text else self._break

    def __call__(self, offset: int) -> int:
        passed = self._text.count(self._break, *sorted((self._offset, offset)))
        self._line += passed if offset > self._offset else -passed
        self._offset = offset
        return self._line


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
