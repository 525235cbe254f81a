"""Named features of candidate edits, and the evidence that the counted corpus gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape._native import gate as native
from ape.search.batch import Batch
from ape.text.edits import WordEdits

# Where a feature has no meaning, such as a source feature without a source.
ABSENT = native.ABSENT


@dataclass(frozen=True, eq=False)
class Features:
    """A row for each edit. A model stores the names, so a name must keep its meaning."""

    names: tuple[str, ...]
    values: NDArray[np.float32]

    @classmethod
    def of(cls, columns: Mapping[str, ArrayLike], rows: int) -> "Features":
        values = np.empty((rows, len(columns)), np.float32)
        for at, column in enumerate(columns.values()):
            values[:, at] = column
        return cls(tuple(columns), values)

    @classmethod
    def join(cls, parts: Sequence["Features"]) -> "Features":
        names = tuple(name for part in parts for name in part.names)
        return cls(names, np.hstack([part.values for part in parts]))

    def take(self, rows: NDArray[np.int64]) -> "Features":
        return Features(self.names, self.values[rows])

    def packed(self) -> "PackedFeatures":
        """To be kept. Half precision is still finer than the bins that trees split."""
        import zstandard

        most = np.finfo(np.float16).max
        by_column = np.clip(self.values, -most, most).astype(np.float16).T.tobytes()
        # A copy, since the compressor's own result keeps the memory of the worst case.
        content = bytearray(zstandard.compress(by_column, 1))
        return PackedFeatures(self.names, len(self.values), content)

    def named(self, names: tuple[str, ...]) -> NDArray[np.float32]:
        """These columns. One that is not here is absent."""
        if names == self.names:
            return self.values
        places = _places(self.names, names)
        if len(places) and places.min() >= 0:
            return self.values.take(places, axis=1)
        return np.pad(self.values, ((0, 0), (0, 1)), constant_values=ABSENT).take(places, axis=1)


class PackedFeatures(NamedTuple):
    names: tuple[str, ...]
    rows: int
    content: bytearray

    def unpacked(self) -> Features:
        import zstandard

        by_column = np.frombuffer(zstandard.decompress(self.content), np.float16)
        values = by_column.reshape(len(self.names), self.rows).T
        return Features(self.names, np.ascontiguousarray(values, np.float32))


@lru_cache(maxsize=64)
def _places(names: tuple[str, ...], wanted: tuple[str, ...]) -> NDArray[np.int64]:
    place = {name: at for at, name in enumerate(names)}
    return np.array([place.get(name, -1) for name in wanted], np.int64)


Evidence = Callable[[Batch, WordEdits], Features]


def wording_and_fluency(batch: Batch, edits: WordEdits) -> Features:
    names, values = native.describe_edits(batch.options, edits.places, edits.outputs)
    return Features(tuple(names), values.reshape(len(edits), len(names)))


def history_and_source(batch: Batch, edits: WordEdits) -> Features:
    names, values = native.examine_edits(batch.options, edits.places, edits.outputs)
    return Features(tuple(names), values.reshape(len(edits), len(names)))
