"""The edit gate: predicts what each proposed edit gains, and applies the best compatible set."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape._native import combine as native
from ape.arrays import Arrays
from ape.combine.candidates import Candidates, Examined, choose_edits
from ape.combine.trees import predict
from ape.search.batch import Batch

# How the names of the gate's arrays start.
GATE_ARRAYS = ("sieve.", "cue_weights", "gate.")


def logistic(log_odds: NDArray[np.float64]) -> NDArray[np.float64]:
    chances: NDArray[np.float64] = (1 + np.tanh(log_odds / 2)) / 2
    return chances


@dataclass(frozen=True)
class Calibration:
    """The chance that an edit saves work is logistic in its predicted gain."""

    slope: float
    intercept: float

    def confidence(self, gains: NDArray[np.float32]) -> NDArray[np.float64]:
        return logistic(self.slope * gains.astype(np.float64) + self.intercept)

    def gain(self, confidence: float) -> float:
        with np.errstate(divide="ignore"):
            logit = np.log(confidence) - np.log1p(-confidence)
        return float((logit - self.intercept) / self.slope)


def sift(arrays: Arrays, batch: Batch, candidates: Candidates) -> Examined:
    """A few small trees on the cheap features set aside the edits that have no chance."""
    promise = predict("sieve", arrays, candidates.features)
    return candidates.examined(
        batch, np.flatnonzero((promise >= arrays["sieve.cut"]) | candidates.leading)
    )


def with_cue_scores(examined: Examined, scores: NDArray[np.float32]) -> NDArray[np.float32]:
    """All the trees' features. Each name of an edit adds to the log odds of a gain and a loss."""
    for_gain, for_loss = scores[:, 0::2], scores[:, 1::2]
    log_odds = np.column_stack([for_gain.sum(axis=1), for_loss.sum(axis=1)])
    chances = np.tanh(log_odds / 2)
    balance = chances[:, 0] - chances[:, 1]
    rivals = native.compare_with_rivals(examined.edits.places, examined.cues, balance)
    columns = [examined.features, log_odds, balance, rivals, scores, for_gain - for_loss]
    return np.column_stack(columns)


def predicted_gains(arrays: Arrays, examined: Examined) -> NDArray[np.float32]:
    scores = native.weigh_cues(arrays["cue_weights"], examined.cues)
    return predict("gate", arrays, with_cue_scores(examined, scores))


@dataclass(frozen=True)
class Selection:
    """An edit is worth its predicted gain less the threshold.

    Gains are predicted for one edit at a time, and do not add up where most of a segment changes.
    The decoder does weigh its edits together, so each word of its best output's earns `trust`.
    Each word by which an edit lengthens the segment earns `word_bonus`, and each one less costs it.
    """

    threshold: float
    trust: float
    word_bonus: float = 0.0

    def rows(
        self, candidates: Candidates, gains: NDArray[np.float32], least_gain: float | None = None
    ) -> NDArray[np.int64]:
        """The edits to apply. `least_gain` replaces the threshold, and binds trusted edits too."""
        edits = candidates.edits
        old, new = edits.places[:, 2] - edits.places[:, 1], edits.outputs.lengths
        worth = gains + self.trust * np.maximum(old, new) * candidates.leading
        worth += self.word_bonus * (new - old)
        if least_gain is None:
            worth -= self.threshold
        else:
            worth = np.where(gains >= least_gain, np.maximum(worth - max(least_gain, 0), 1e-6), 0)
        return choose_edits(edits, worth.astype(np.float32))
