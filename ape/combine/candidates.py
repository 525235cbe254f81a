"""The edits that the systems and single rules propose, with the evidence on each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape._native import combine as native
from ape.combine.votes import Votes
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

PROPOSERS = ("phrase", "hiero", "combined", "rule")


@dataclass(frozen=True, eq=False)
class Candidates:
    edits: WordEdits
    # Bit k is set if PROPOSERS[k] proposed the edit.
    proposers: NDArray[np.uint32]
    features: NDArray[np.float32]

    @classmethod
    def find(cls, batch: Batch, systems: list[Votes]) -> "Candidates":
        places, outputs, proposers, features = native.find_candidates(batch.options, [*systems])
        return cls(WordEdits(places, outputs), proposers, features)


def measure_gains(edits: WordEdits, mt: Ragged, pe: Ragged) -> NDArray[np.float32]:
    """Columns: TER edits saved, n-gram matches gained for n = 1..4, words added."""
    return native.measure_gains(mt, pe, edits.places, edits.outputs)


def choose_edits(edits: WordEdits, values: NDArray[np.float32]) -> NDArray[np.int64]:
    """In text order, the rows of the compatible edits that have the highest total value."""
    return native.choose_edits(edits.places, values)
