"""The edits that the systems and single rules propose, with the evidence on each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape._native import combine as native
from ape.combine.votes import Votes
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

PROPOSERS = ("phrase", "hiero", "combined", "rule")
# TER alone rewards deleting words. This share of an edit's worth is its effect on BLEU instead.
_BLEU_SHARE = 0.33


@dataclass(frozen=True, eq=False)
class Candidates:
    edits: WordEdits
    # Bit k is set if PROPOSERS[k] proposed the edit.
    proposers: NDArray[np.uint32]
    features: NDArray[np.float32]

    @classmethod
    def find(cls, batch: Batch, systems: list[Votes]) -> "Candidates":
        places, outputs, proposers, features = native.find_candidates(batch.options, [*systems])
        return cls(WordEdits(places, outputs), proposers, _by_row(features, len(places)))

    @property
    def leading(self) -> NDArray[np.bool_]:
        """Which edits the hierarchical decoder's best output makes."""
        leading: NDArray[np.bool_] = self.proposers >> len(PROPOSERS) != 0
        return leading

    def examined(self, batch: Batch, rows: NDArray[np.int64]) -> "Examined":
        """These rows, with the evidence that is too costly to gather for all."""
        edits = self.edits.take(rows)
        more, cues = native.examine_edits(batch.options, edits.places, edits.outputs)
        features = np.hstack([self.features[rows], _by_row(more, len(rows))])
        return Examined(edits, self.proposers[rows], features, cues)


@dataclass(frozen=True, eq=False)
class Examined(Candidates):
    cues: Ragged


def measure_gains(edits: WordEdits, mt: Ragged, pe: Ragged) -> NDArray[np.float32]:
    """Columns: TER edits saved; n-gram matches gained, averaged over n = 1 to 4."""
    return native.measure_gains(mt, pe, edits.places, edits.outputs)


def worth(saved: ArrayLike, matches: ArrayLike) -> NDArray[np.float32]:
    """One figure for the two gains."""
    return (1 - _BLEU_SHARE) * np.asarray(saved, np.float32) + _BLEU_SHARE * np.asarray(
        matches, np.float32
    )


def choose_edits(edits: WordEdits, values: NDArray[np.float32]) -> NDArray[np.int64]:
    """In text order, the rows of the compatible edits that have the highest total value."""
    return native.choose_edits(edits.places, values)


def _by_row(values: NDArray[np.float32], rows: int) -> NDArray[np.float32]:
    return values.reshape(rows, len(values) // max(rows, 1))
