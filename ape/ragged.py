"""Rows of unequal length in two flat arrays: how batches cross into native code."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Ragged:
    """Row r is values[starts[r]:starts[r + 1]]: a sentence's word ids, or its packed links."""

    values: NDArray[np.uint32]
    starts: NDArray[np.int64]

    @classmethod
    def from_lengths(cls, values: NDArray[np.uint32], lengths: ArrayLike) -> "Ragged":
        return cls(values, np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)]))

    @classmethod
    def of(cls, rows: Iterable[Sequence[int]]) -> "Ragged":
        listed = list(rows)
        values = np.fromiter(chain.from_iterable(listed), np.uint32)
        return cls.from_lengths(values, [len(row) for row in listed])

    @classmethod
    def blank(cls, rows: int) -> "Ragged":
        return cls(np.zeros(0, np.uint32), np.zeros(rows + 1, np.int64))

    @classmethod
    def join(cls, parts: Sequence["Ragged"]) -> "Ragged":
        if not parts:
            return cls.of([])
        values = np.concatenate([part.values for part in parts])
        return cls.from_lengths(values, np.concatenate([part.lengths for part in parts]))

    @property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.starts)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> list[int]:
        values: list[int] = self.values[self.starts[row] : self.starts[row + 1]].tolist()
        return values

    def __iter__(self) -> Iterator[list[int]]:
        for start, end in pairwise(self.starts.tolist()):
            yield self.values[start:end].tolist()

    def take(self, rows: ArrayLike) -> "Ragged":
        """The rows with these numbers, in this order."""
        chosen = np.asarray(rows, dtype=np.int64)
        lengths = self.starts[chosen + 1] - self.starts[chosen]
        shifts = self.starts[chosen] - (np.cumsum(lengths) - lengths)
        positions = np.repeat(shifts, lengths) + np.arange(lengths.sum())
        return Ragged.from_lengths(self.values[positions], lengths)

    def mapped(self, table: NDArray[np.uint32]) -> "Ragged":
        """Every value v replaced by table[v]."""
        return Ragged(table[self.values], self.starts)
