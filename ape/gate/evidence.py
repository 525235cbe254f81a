"""Named features of candidate edits, and the evidence that the counted corpus gives."""

import os
import tempfile
import threading
import weakref
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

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

    def named(self, names: tuple[str, ...]) -> NDArray[np.float32]:
        """These columns. One that is not here is absent."""
        if names == self.names:
            return self.values
        places = _places(self.names, names)
        if len(places) and places.min() >= 0:
            return self.values.take(places, axis=1)
        return np.pad(self.values, ((0, 0), (0, 1)), constant_values=ABSENT).take(places, axis=1)


class Shelf:
    """Keeps features in a temporary file, which goes when the last of them is dropped."""

    def __init__(self) -> None:
        self._file, self._turn = tempfile.TemporaryFile(), threading.Lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def put(self, features: Features) -> Callable[[], Features]:
        """In half precision, which is still finer than the bins that trees split."""
        most = np.finfo(np.float16).max
        halved = np.clip(features.values, -most, most).astype(np.float16)
        with self._turn:
            start = self._file.seek(0, os.SEEK_END)
            self._file.write(halved.tobytes())
        return partial(self._fetch, features.names, len(halved), start)

    def _fetch(self, names: tuple[str, ...], rows: int, start: int) -> Features:
        with self._turn:
            self._file.seek(start)
            halved = np.frombuffer(self._file.read(2 * rows * len(names)), np.float16)
        return Features(names, halved.reshape(rows, len(names)).astype(np.float32))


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
