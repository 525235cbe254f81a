"""The edit gate: predicts what each proposed edit gains, and applies the best compatible set."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.combine.candidates import Candidates, choose_edits
from ape.combine.trees import predict
from ape.text.edits import WordEdits


@dataclass(frozen=True)
class Calibration:
    """The chance that an edit saves work is logistic in its predicted gain."""

    slope: float
    intercept: float

    def confidence(self, gains: NDArray[np.float32]) -> NDArray[np.float64]:
        logits = self.slope * gains.astype(np.float64) + self.intercept
        chances: NDArray[np.float64] = (1 + np.tanh(logits / 2)) / 2
        return chances

    def gain(self, confidence: float) -> float:
        with np.errstate(divide="ignore"):
            logit = np.log(confidence) - np.log1p(-confidence)
        return float((logit - self.intercept) / self.slope)


def predicted_gains(trees: Arrays, candidates: Candidates) -> NDArray[np.float32]:
    if not len(candidates.edits):
        return np.zeros(0, np.float32)
    return predict(trees, candidates.features, len(candidates.features) // len(candidates.edits))


def select(edits: WordEdits, gains: NDArray[np.float32], threshold: float) -> NDArray[np.int64]:
    """The rows to apply. Each edit pays the threshold, or none if that is below 0."""
    worth = np.where(gains > threshold, np.maximum(gains - max(threshold, 0), 1e-6), 0)
    return choose_edits(edits, worth.astype(np.float32))
