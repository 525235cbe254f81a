"""Corrects the gate's predicted gains by what the learnt pairs show: a ridge regression.

The gate's own edits and the further ones each have a regression. Its first weights hold until
the pairs outweigh them.
"""

from collections import defaultdict
from dataclasses import dataclass
from hashlib import blake2b
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape._native import adapt as native
from ape.combine.network import Votes
from ape.gate.candidates import Candidates
from ape.gate.choice import logistic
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


_CONTEXTS = ("anywhere", "after_left", "before_right", "between_both")
# For an edit of the gate's, and for a further one.
_FIRST_WEIGHTS = {
    "constant": (0.0, -0.8),
    "gate_gain": (0.0, 0.0),
    "posterior": (0.0, 0.5),
    "in_best": (0.0, 0.0),
    "inserts": (0.0, 0.0),
    "deletes": (0.0, 0.0),
    "growth": (0.0, 0.0),
    "size": (0.0, -0.5),
    "record": (0.08, 0.3),
    "times_made": (0.0, 0.0),
    **{f"made_{context}": (0.05, 0.25) for context in _CONTEXTS},
    **{f"kept_{context}": (-0.03, -0.2) for context in _CONTEXTS},
    "made_anywhere": (0.1, 0.5),
    "cues_for": (0.05, 0.25),
    "cues_against": (-0.05, -0.25),
}
# The first weights count as much as this many edits of each kind. The gate has seen far more.
_RIDGE = np.array([1000.0, 20.0]).reshape(2, 1, 1)
# The log odds of a gain and of a loss before any cue is learnt.
_FURTHER_ODDS, _GATED_ODDS, _ODDS_PER_GAIN = (-1.5, 0.5), -0.7, (2.0, -2.0)
# An observation is (is further, features, gain less the gate's), in these parts of 1.
_PARTS = 32
_WIDTH = len(_FIRST_WEIGHTS) + 2
_RECENT_VERDICTS = 20


@dataclass(frozen=True, eq=False)
class Assessment:
    """One row for each of the offers."""

    offers: LearntEdits
    features: NDArray[np.float64]
    gains: NDArray[np.float32]
    # By the cues, of a gain and of a loss.
    chances: NDArray[np.float64]
    # Edits that were wrong the last three times, or both times that they were tried.
    undone: NDArray[np.bool_]

    def observations(self, rows: NDArray[np.int64], worth: NDArray[np.float32]) -> NDArray[np.int8]:
        """For the regression, given what these rows were really worth."""
        further, gate_gains = ~self.offers.gated[rows], self.offers.gate_gains[rows]
        columns = np.column_stack([further, self.features[rows], worth - gate_gains])
        whole: NDArray[np.int8] = np.clip(np.rint(columns * _PARTS), -127, 127).astype(np.int8)
        return whole.ravel()


class OnlineGate:
    def __init__(self) -> None:
        self._moments = np.zeros((2, _WIDTH - 1, _WIDTH - 1))
        self._verdicts: defaultdict[int, list[int]] = defaultdict(list)
        self._weights = self._solved()

    def add(self, verdicts: NDArray[np.uint64], observations: NDArray[np.int8]) -> None:
        self._observe(observations, 1)
        for verdict in verdicts.tolist():
            self._verdicts[verdict & ~1].append(verdict & 1)

    def take_back(self, verdicts: NDArray[np.uint64], observations: NDArray[np.int8]) -> None:
        """Undoes the latest additions."""
        self._observe(observations, -1)
        for verdict in verdicts.tolist():
            self._verdicts[verdict & ~1].pop()

    def assess(self, offers: LearntEdits) -> Assessment:
        records, undone = np.zeros(len(offers.keys)), np.zeros(len(offers.keys), np.bool_)
        for row, key in enumerate(offers.keys):
            if recent := self._verdicts.get(key, [])[-_RECENT_VERDICTS:]:
                records[row] = (2 * sum(recent) - len(recent)) / (len(recent) + 3)
                undone[row] = len(recent) >= 2 and not any(recent[-3:])
        by_gate = _GATED_ODDS + np.outer(offers.gate_gains, _ODDS_PER_GAIN)
        first_odds = np.where(offers.gated[:, None], by_gate, _FURTHER_ODDS)
        before, chances = logistic(first_odds), logistic(first_odds + offers.cue_odds)
        features = _features(offers, records, chances - before)
        corrections = (features * self._weights[(~offers.gated).astype(np.int64)]).sum(axis=1)
        gains = (offers.gate_gains + corrections).astype(np.float32)
        return Assessment(offers, features, gains, chances, undone)

    def _observe(self, observations: NDArray[np.int8], sign: int) -> None:
        rows = observations.reshape(-1, _WIDTH)
        for kind, moments in enumerate(self._moments):
            # Sums of small whole numbers are exact in any order.
            some = rows[(rows[:, 0] != 0) == kind, 1:].astype(np.float64)
            moments += sign * (some.T @ some)
        self._weights = self._solved()

    def _solved(self) -> NDArray[np.float64]:
        """w = (X'X + rI)^-1 (X'y + r w0), for the ridge r and the first weights w0."""
        first, moments = np.array(list(_FIRST_WEIGHTS.values())).T, self._moments / _PARTS**2
        left = moments[:, :-1, :-1] + _RIDGE * np.eye(len(_FIRST_WEIGHTS))
        right = moments[:, :-1, -1:] + _RIDGE * first[:, :, None]
        return np.linalg.solve(left, right)[:, :, 0].astype(np.float64)


def _features(
    offers: LearntEdits, records: NDArray[np.float64], cues: NDArray[np.float64]
) -> NDArray[np.float64]:
    """In the order of the first weights."""
    old, new = np.diff(offers.edits.places[:, 1:]).ravel(), offers.edits.outputs.lengths
    made, kept, seen = offers.fates.transpose(2, 0, 1)
    columns: list[ArrayLike] = [
        np.ones(len(old)),
        offers.gate_gains,
        offers.posteriors,
        offers.in_best,
        old == 0,
        new == 0,
        np.clip(new - old, -3, 3) / 2,
        np.minimum(np.maximum(old, new) - 1, 4) / 2,
        records,
        np.log1p(made.max(axis=1)) / 2,
        made / (seen + 1),
        kept / (seen + 1),
        2 * cues,
    ]
    return np.column_stack(columns)
