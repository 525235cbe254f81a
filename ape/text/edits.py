"""Edits: on token positions while a model works, and on the original string for its users."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged


class Edit(NamedTuple):
    """`old`, which is mt[start:end], becomes `new`.

    `confidence` estimates the chance that the edit brings the text nearer to a post-edit. Only the
    `final` system gives one. `systems` names what proposed the edit.
    """

    start: int
    end: int
    old: str
    new: str
    confidence: float | None
    systems: tuple[str, ...]


class Correction(NamedTuple):
    """`text` is `mt` with the edits made. They are in order and do not overlap."""

    text: str
    edits: tuple[Edit, ...]
    mt: str


def apply_edits(mt: str, edits: Iterable[Edit]) -> str:
    pieces, done = [], 0
    for edit in edits:
        pieces += [mt[done : edit.start], edit.new]
        done = edit.end
    return "".join(pieces) + mt[done:]


@dataclass(frozen=True, eq=False)
class WordEdits:
    """A row of `places` is (segment, begin, end): those words become that row of `outputs`."""

    places: NDArray[np.int32]
    outputs: Ragged

    def __len__(self) -> int:
        return len(self.places)

    def take(self, rows: NDArray[np.int64]) -> "WordEdits":
        return WordEdits(self.places[rows], self.outputs.take(rows))

    def applied_to(self, sentences: Ragged) -> Ragged:
        """The edits must be in order and must not overlap."""
        segments, begins, ends = self.places.T.astype(np.int64)
        # Kept stretches and outputs take turns, as rows of one pool of words.
        cuts = np.column_stack([begins, ends]) + sentences.starts[segments, None]
        pool = Ragged.join(
            [
                Ragged(
                    sentences.values, np.concatenate([[0], cuts.ravel(), sentences.starts[-1:]])
                ),
                self.outputs,
            ]
        )
        rows = np.arange(2 * len(self) + 1)
        rows[1::2] = len(rows) + np.arange(len(self))
        growth = np.bincount(segments, self.outputs.lengths - (ends - begins), len(sentences))
        return Ragged.from_lengths(
            pool.take(rows).values, sentences.lengths + growth.astype(np.int64)
        )
