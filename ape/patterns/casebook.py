"""Post-edits in the order in which they were made, and the record that they give any edit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape._native import patterns as native
from ape.gate.evidence import Features
from ape.patterns.cells import (
    CELL_WIDTH,
    Cells,
    as_cells,
    cell_record,
    cell_rows,
    folded,
    packed_source,
    source_rows,
)
from ape.ragged import Ragged
from ape.text.edits import Edit, apply_edits

# Aligning is quadratic in the length. A longer pair serves only for repeats.
MOST_CELLS = 1200
# What a place shares with another: of the native `Precedent::Shares`.
ANY, LEFT, RIGHT, BROAD = 1, 4, 8, 32


class Case(NamedTuple):
    """A post-edit, and where it stood: a dump and its line, or the journal and its entry."""

    mt: str
    pe: str
    source: str | None
    dump: str
    line: int


class Place(NamedTuple):
    """The native `Records::places`."""

    segment: int
    begin: int
    end: int
    case: int
    old_at: int
    new_at: int
    new_size: int


@dataclass(frozen=True, eq=False)
class Records:
    """A row for each edit. Only a segment whose post-edit is known has outcomes: 1, 0 or -1."""

    places: NDArray[np.int32]
    features: Features
    outcomes: NDArray[np.float32]

    @classmethod
    def of(
        cls,
        places: NDArray[np.int32],
        names: list[str],
        values: NDArray[np.float32],
        outcomes: NDArray[np.float32],
    ) -> "Records":
        return cls(
            places, Features(tuple(names), values.reshape(len(places), len(names))), outcomes
        )


class Shown(NamedTuple):
    """An edit as one case shows it: in cells, and then in characters of the stripped texts."""

    case: int
    begin: int
    end: int
    new_begin: int
    new_end: int
    start: int
    stop: int
    new_start: int
    new_stop: int
    figure: int


class Fates(NamedTuple):
    """The places at which an edit could have been made, the latest first."""

    cases: NDArray[np.int32]
    begins: NDArray[np.int32]
    shares: NDArray[np.int32]
    made: NDArray[np.bool_]
    kept: NDArray[np.bool_]
    # Where it was made: whether the left and the right neighbour stayed.
    alone: NDArray[np.bool_]

    @classmethod
    def of(cls, rows: NDArray[np.int32]) -> "Fates":
        cases, begins, shares, fates = rows[:, :4].T
        return cls(cases, begins, shares, fates == 0, fates == 1, rows[:, 4:] != 0)


class PackedCase(NamedTuple):
    """One row of `CaseCells`. Journals store these."""

    mt: bytes
    source: bytes
    pe: bytes

    @classmethod
    def of(cls, mt: str, pe: str, source: str | None, language: str | None) -> "PackedCase":
        before, after = Cells(mt, language), Cells(pe, language)
        if not _can_be_aligned(before, after):
            before = after = Cells("", language)
        return cls(before.packed(), packed_source(source), after.packed())

    @property
    def is_well_formed(self) -> bool:
        """Cells start and end with a gap, so their number is odd."""
        size = 4 * CELL_WIDTH
        return (
            len(self.mt) % (2 * size) == len(self.pe) % (2 * size) == size
            and not len(self.source) % 4
        )


class CaseCells(NamedTuple):
    """Cases as the native core takes them."""

    mt: Ragged
    sources: Ragged
    pe: Ragged

    @classmethod
    def of(
        cls, cases: Sequence[Case], language: str | None, known: Iterable[PackedCase | None] = ()
    ) -> "CaseCells":
        rows = [
            packed or PackedCase.of(case.mt, case.pe, case.source, language)
            for case, packed in zip_longest(cases, known)
        ]
        return cls(*(cell_rows([row[side] for row in rows]) for side in range(3)))


class Casebook:
    """It goes on from `earlier`, which must stay as it is. Threads may share it for reading."""

    def __init__(
        self, language: str | None, earlier: "Casebook | None" = None, is_sample: bool = False
    ) -> None:
        """A sample has only the last of a trained gate's pairs, and leaves rare edits to that."""
        self.language = language
        self.cases: list[Case] = list(earlier.cases) if earlier else []
        self._native: native.Casebook = native.Casebook(
            earlier._native if earlier else None, is_sample
        )
        self.cells = lru_cache(maxsize=4096)(self._cells)

    def add(self, cases: Sequence[Case], tried: int, cells: CaseCells | None = None) -> Records:
        """Returns how the edits on offer for the last `tried` cases fared."""
        self.cases += cases
        cells = cells or CaseCells.of(cases, self.language)
        return Records.of(*self._native.push(*cells, max(len(cases) - tried, 0)))

    def records(self, segments: Sequence[Cells], sources: Sequence[str | None]) -> Records:
        """Of the book's edits that fit the segments."""
        mt = cell_rows([cells.packed() for cells in segments])
        return Records.of(*self._native.records(mt, source_rows(sources), Ragged.blank(len(mt))))

    def tried(self, mt: Cells, source: str | None, post_edit: Cells) -> Records:
        """With their outcomes."""
        if not _can_be_aligned(mt, post_edit):
            return self.records([], [])
        before, after = (cell_rows([side.packed()]) for side in (mt, post_edit))
        return Records.of(*self._native.records(before, source_rows([source]), after))

    def company(self, cells: Cells, place: Place) -> list[list[int]]:
        """(cell, whether by more than chance) of each word that changes along with the edit."""
        if len(cells.pieces) > MOST_CELLS:
            return []
        made = place.case, place.new_at, place.new_at + place.new_size
        rows: list[list[int]] = self._native.company(
            as_cells(cells.packed()), place.begin, place.end, *made
        ).tolist()
        return rows

    def fates(self, cells: Cells, edit: Edit, depth: int) -> tuple[int, int, Fates]:
        """Of any edit of a text, after the cells that it takes."""
        edited = Cells(apply_edits(cells.text, [edit]), self.language)
        begin, end, new_end = cells.difference(edited, edit.start)
        output = as_cells(edited.packed(begin, new_end))
        return (
            begin,
            end,
            Fates.of(self._native.fates(as_cells(cells.packed()), begin, end, output, depth)),
        )

    def own_fates(self, shown: Shown, depth: int) -> Fates:
        return Fates.of(self._native.own_fates(*shown[:5], depth))

    def recurring(self) -> list[Shown]:
        """Each with a context in which it is usual as its figure."""
        return list(map(Shown._make, self._native.recurring().tolist()))

    def swaps(self, first_case: int) -> Iterator[tuple[str, str]]:
        """Each replacement of one word by another, folded."""
        for shown in map(Shown._make, self._native.swaps(first_case).tolist()):
            mt, pe, *_ = self.cases[shown.case]
            old, new = (
                mt.strip()[shown.start : shown.stop],
                pe.strip()[shown.new_start : shown.new_stop],
            )
            yield folded(old, self.language), folded(new, self.language)

    def unwritten(self, cells: Cells) -> list[int]:
        """The cells of the words that no post-edit has."""
        return self._native.unwritten(cells.packed())

    def is_written(self, word: str) -> bool:
        """Whether a post-edit has it."""
        return not self._native.unwritten(cell_record(word, "", self.language))

    def _cells(self, case: int) -> tuple[Cells, Cells]:
        return Cells(self.cases[case].mt, self.language), Cells(self.cases[case].pe, self.language)


def _can_be_aligned(mt: Cells, post_edit: Cells) -> bool:
    return all(1 < len(side.pieces) <= MOST_CELLS for side in (mt, post_edit))
