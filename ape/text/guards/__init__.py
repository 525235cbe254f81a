"""The rules that no correction may break, whatever proposed it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from ape.text.edits import Edit
from ape.text.guards import code, marks, numbers, words
from ape.text.guards.change import Change, Fault, Setting, Wording

__all__ = ["Fault", "Guards"]

_RULES = (
    words.broken_words,
    code.changed_code,
    code.lost_accelerators,
    code.changed_layout,
    numbers.changed_numbers,
    words.dropped_names,
    words.lost_capitals,
    marks.mistaken_marks,
    marks.doubled_marks,
    marks.unpaired_marks,
)
# Each round reads the whole text, so their number is bounded: first those that drop only the worst
# suspect of each fault, then those that drop every suspect, then second chances.
_CAREFUL_ROUNDS, _ROUNDS, _SECOND_CHANCES = 6, 12, 6


class Guards:
    """Judges edits of one segment of MT. Nothing is read until there is an edit to judge."""

    def __init__(
        self,
        mt: str,
        source: str | None = None,
        language: str | None = None,
        source_language: str | None = None,
    ) -> None:
        self._mt, self._languages = mt, (language, source_language)
        # A blank source is a missing one, not one that vouches for the loss of every number.
        self._source = source if source and not source.isspace() else None
        self._last: Change | None = None

    @cached_property
    def _setting(self) -> Setting:
        source = Wording(self._source) if self._source else None
        return Setting(Wording(self._mt), source, *self._languages)

    def allows(self, edits: Iterable[Edit]) -> bool:
        """Whether these edits, in any order, may be made together."""
        return next(self.faults(sorted(edits, key=_place)), None) is None

    def faults(self, edits: Sequence[Edit]) -> Iterator[Fault]:
        """Which rules these edits break. They must be in the order of the text."""
        if clashes := [n for n, pair in enumerate(pairwise(edits)) if _clash(*pair)]:
            yield from (Fault("overlap", [n, n + 1]) for n in clashes)
        elif edits:
            change = self._change(edits)
            for rule in _RULES:
                yield from rule(change)

    def kept(self, groups: Iterable[Sequence[Edit]]) -> list[Edit]:
        """The edits to make, in the order of the text, from groups that are given best first.

        A group stands or falls as a whole, and gives way to a better one that it overlaps. Groups
        that are clean only together, as the two halves of a pair of quotes are, stay together.
        """
        standing = dict(enumerate(groups))
        doubtful: dict[int, Sequence[Edit]] = {}
        for round_number in range(_ROUNDS):
            edits, ranks = _chosen(standing)
            if not (faults := list(self.faults(edits))):
                break
            # A fault that lies with no edit nearby is less certain than any other.
            blamed = [{ranks[n] for n in fault.suspects} for fault in faults if fault.suspects]
            certain = {rank for suspects in blamed if len(suspects) == 1 for rank in suspects}
            dropped = set(certain)
            for suspects in blamed or [set(ranks)]:
                if suspects.isdisjoint(dropped):
                    dropped |= {max(suspects)} if round_number < _CAREFUL_ROUNDS else suspects
            doubtful |= {rank: standing[rank] for rank in dropped}
            standing = {rank: group for rank, group in standing.items() if rank not in dropped}
        else:
            edits = []
        # A group may have been clean but for another that fell with it.
        for rank in sorted(doubtful)[: _SECOND_CHANCES if len(doubtful) > 1 else 0]:
            if self.allows([*edits, *doubtful[rank]]):
                edits = sorted([*edits, *doubtful[rank]], key=_place)
        return edits

    def capitalised(self, edits: Iterable[Edit]) -> list[Edit]:
        """The edits in the order of the text, mended so that no sentence loses its capital.

        An edit that deletes a first word grows to take in the next one.
        """
        ordered = sorted(edits, key=_place)
        if not ordered or any(_clash(*pair) for pair in pairwise(ordered)):
            return ordered
        return words.with_capitals(self._change(ordered))

    def _change(self, edits: Sequence[Edit]) -> Change:
        """The same edits are mostly asked about twice in a row."""
        if self._last is None or self._last.edits != edits:
            self._last = Change(self._setting, list(edits))
        return self._last


def _place(edit: Edit) -> tuple[int, int]:
    return edit.start, edit.end


def _clash(first: Edit, second: Edit) -> bool:
    """Two insertions in one place have no order, so they clash too."""
    return first.end > second.start or first.start == second.end


def _chosen(groups: dict[int, Sequence[Edit]]) -> tuple[list[Edit], list[int]]:
    """The edits of the groups that no better one overlaps, in order, and the rank of each."""
    taken: set[int] = set()
    chosen = []
    for rank, group in groups.items():
        # Odd numbers are characters, and even ones the places between them.
        cells = {
            cell
            for start, end in map(_place, group)
            for cell in range(2 * start + 1, 2 * end) or [2 * start]
        }
        if taken.isdisjoint(cells):
            taken |= cells
            chosen += [(edit, rank) for edit in group]
    chosen.sort(key=lambda pair: _place(pair[0]))
    return [edit for edit, _ in chosen], [rank for _, rank in chosen]
