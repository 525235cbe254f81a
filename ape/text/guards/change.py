"""A segment before and after some edits, and which edit made which difference."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from ape.text.code_spans import find_code, masked
from ape.text.edits import Edit, apply_edits
from ape.text.word_boundaries import WordBoundaries

T = TypeVar("T")
V = TypeVar("V", bound=Hashable)


class Fault(NamedTuple):
    """`rule` is broken by one or more of the `suspects`, which are places in the list of edits."""

    rule: str
    suspects: Sequence[int]


class Found(NamedTuple, Generic[V]):
    """Something in a text, and the edits that touch it."""

    value: V
    suspects: range


class Wording:
    """One text, with what the rules have read in it so far."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.codes = find_code(text)
        self.prose = masked(text, self.codes) if self.codes else text
        self.boundaries = WordBoundaries(text, self.prose)
        self._read: dict[Callable[[Wording], Any], Any] = {}

    def read(self, reader: Callable[["Wording"], T]) -> T:
        """The MT and its source are read once, however many sets of edits are tried."""
        if reader not in self._read:
            self._read[reader] = reader(self)
        result: T = self._read[reader]
        return result


class Spans:
    """Where the edits lie in one of the two texts."""

    def __init__(self, starts: list[int], ends: list[int]) -> None:
        self.starts, self.ends = starts, ends

    def touching(self, start: int, end: int) -> range:
        """The edits that overlap this span or lie right beside it."""
        return range(bisect_left(self.ends, start), bisect_right(self.starts, end))

    def overlapping(self, start: int, end: int) -> range:
        return range(bisect_right(self.ends, start), bisect_left(self.starts, end))


class Setting(NamedTuple):
    mt: Wording
    source: Wording | None
    language: str | None
    source_language: str | None


class Change:
    """The edits must be in order, and must not overlap."""

    def __init__(self, setting: Setting, edits: Sequence[Edit]) -> None:
        self.old, self.source, self.language, self.source_language = setting
        self.edits = edits
        self.new = Wording(apply_edits(self.old.text, edits))
        self.in_old = Spans([edit.start for edit in edits], [edit.end for edit in edits])
        self.in_new = Spans([], [])
        growth = 0
        for edit in edits:
            self.in_new.starts.append(edit.start + growth)
            growth += len(edit.new) - (edit.end - edit.start)
            self.in_new.ends.append(edit.end + growth)

    def moved(self, place: int) -> int | None:
        """Where a place in the MT is now, before anything inserted there. None inside an edit."""
        earlier = bisect_left(self.in_old.starts, place) - 1
        if earlier < 0:
            return place
        beyond = place - self.in_old.ends[earlier]
        return self.in_new.ends[earlier] + beyond if beyond >= 0 else None

    def difference(
        self, before: Iterable[tuple[int, int, V]], after: Iterable[tuple[int, int, V]]
    ) -> tuple[list[Found[V]], list[Found[V]]]:
        """Of these (start, end, value): what is gone from its place, and what is new in its own."""
        old = [Found(value, self.in_old.touching(start, end)) for start, end, value in before]
        new = [Found(value, self.in_new.touching(start, end)) for start, end, value in after]
        return _less(old, new), _less(new, old)


def _less(these: list[Found[V]], those: list[Found[V]]) -> list[Found[V]]:
    # What stands between two edits keeps its place in their order, even if no edit touches it.
    others = Counter((value, suspects.start, suspects.stop) for value, suspects in those)
    rest = []
    for found in these:
        key = (found.value, found.suspects.start, found.suspects.stop)
        others[key] -= 1
        if others[key] < 0:
            rest.append(found)
    return rest


def astray(before: Iterable[V], after: Iterable[V], goal: Iterable[V] | None) -> dict[V, int]:
    """By how much each count has changed, if that is not toward the goal. No goal, no change."""
    was, now = Counter(before), Counter(after)
    wanted = was if goal is None else Counter(goal)
    changes = {value: now[value] - was[value] for value in was | now}
    return {value: by for value, by in changes.items() if by * (wanted[value] - now[value]) < 0}
