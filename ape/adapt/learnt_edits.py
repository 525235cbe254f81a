"""The edits that the gate, the adapted decoder and the learnt pairs offer, with the evidence."""

from dataclasses import dataclass
from hashlib import blake2b
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ape._native import adapt as native
from ape.combine.votes import Votes
from ape.gate.candidates import Candidates
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

# Below this predicted gain, an edit of the gate's counts as not offered by it.
_LEAST_GAIN = -0.4


@dataclass(frozen=True, eq=False)
class LearntEdits:
    """One row an edit. From `posteriors` on, the fields are the native `EvidenceColumn`s."""

    edits: WordEdits
    proposers: list[tuple[str, ...]]
    trusted: NDArray[np.bool_]
    gated: NDArray[np.bool_]
    gate_gains: NDArray[np.float32]
    old_words: list[list[str]]
    new_words: list[list[str]]
    # Stands for the old and the new words, in any model. Even.
    keys: list[int]
    # The native `EditNames`.
    names: NDArray[np.uint32]
    posteriors: NDArray[np.float32]
    in_best: NDArray[np.float32]
    streaks: NDArray[np.float32]
    ever_otherwise: NDArray[np.float32]
    frequencies: NDArray[np.float32]
    seen_in_training: NDArray[np.float32]
    # What the learnt cues add to the log odds of a gain, and of a loss.
    cue_odds: NDArray[np.float32]
    # By edit; by neighbours matched (none, left, right, both); by fate (made, kept, any).
    fates: NDArray[np.float32]

    @classmethod
    def gather(
        cls,
        batch: Batch,
        table: native.LearntTable,
        cues: native.CueLearner,
        gate: tuple[Candidates, NDArray[np.float32]] | None,
        votes: Votes,
    ) -> "LearntEdits":
        given = WordEdits(np.zeros((0, 3), np.int32), Ragged.of([]))
        proposers, trusted, gains = [], np.zeros(0, np.bool_), np.zeros(0, np.float32)
        if gate is not None:
            rows = np.flatnonzero((gate[1] > _LEAST_GAIN) | gate[0].trusted)
            given, trusted, gains = gate[0].edits.take(rows), gate[0].trusted[rows], gate[1][rows]
            proposers = list(map(gate[0].proposers, rows.tolist()))
        places, outputs, columns, names = table.evidence(
            cues, batch.options, given.places, given.outputs, *votes
        )
        edits, rows = WordEdits(places, outputs), columns[:, 0].astype(np.int64)
        # Row -1, of an edit that the gate did not offer, reads the zero at the end.
        trusted, gains = np.pad(trusted, (0, 1))[rows], np.pad(gains, (0, 1))[rows]
        posteriors, in_best, streaks, ever_otherwise, frequencies, seen = columns[:, 1:7].T
        mt = list(map(batch.vocabulary.decode, batch.mt))
        words = batch.vocabulary.decode(outputs.values.tolist())
        old = [mt[row][begin:end] for row, begin, end in places.tolist()]
        new = [words[start:end] for start, end in pairwise(outputs.starts.tolist())]
        return cls(
            edits,
            [proposers[row] if row >= 0 else () for row in rows.tolist()],
            trusted,
            rows >= 0,
            gains,
            old,
            new,
            list(map(_key, old, new)),
            names,
            posteriors,
            in_best,
            streaks,
            ever_otherwise,
            frequencies,
            seen,
            columns[:, 7:9],
            columns[:, 9:].reshape(-1, 4, 3),
        )


def _key(old: list[str], new: list[str]) -> int:
    text = "\n".join([*old, "", *new]).encode("utf-8", "surrogatepass")
    return int.from_bytes(blake2b(text, digest_size=8).digest()) & ~1
