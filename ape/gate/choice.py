"""Which of the judged edits are made, and how sure each is."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.text.edits import WordEdits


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


@dataclass(frozen=True)
class Selection:
    """An edit is worth its predicted gain less the threshold.

    Gains are predicted for one edit at a time, and do not add up where most of a segment changes.
    A search does weigh its edits together, so each word of a trusted edit earns `trust`,
    if the predicted gains of the segment's trusted edits come to `trust_floor` a word.
    """

    threshold: float
    trust: float
    # Only format 1 has a bonus for length, or trusts without a floor.
    word_bonus: float = 0.0
    trust_floor: float | None = None

    def rows(
        self,
        edits: WordEdits,
        trusted: NDArray[np.bool_],
        gains: NDArray[np.float32],
        least_gain: float | None = None,
    ) -> NDArray[np.int64]:
        """The edits to apply. `least_gain` replaces the threshold, and binds trusted edits too."""
        old, new = edits.places[:, 2] - edits.places[:, 1], edits.outputs.lengths
        sizes = np.maximum(old, new) * trusted
        if self.trust and self.trust_floor is not None:
            segments = edits.places[:, 0]
            surplus = np.bincount(segments, gains * trusted - self.trust_floor * sizes)
            sizes = sizes * (surplus[segments] >= 0)
        worth = gains + self.trust * sizes
        worth += self.word_bonus * (new - old)
        if least_gain is None:
            worth -= self.threshold
        else:
            worth = np.where(gains >= least_gain, np.maximum(worth - max(least_gain, 0), 1e-6), 0)
        return native.choose_edits(edits.places, worth.astype(np.float32))


@dataclass(frozen=True)
class Policy:
    """What the safety check decided."""

    selection: Selection
    calibration: Calibration
    uses_gate: bool
    uses_repeats: bool
    # Whether these post-editors put back names that the engine has translated.
    restores_names: bool = True
    # Below this balance of its cues an edit is not examined, since the selection would not take it.
    least_balance: float | None = None

    @classmethod
    def of(cls, facts: dict[str, Any]) -> "Policy":
        selection, calibration = (
            Selection(**facts["selection"]),
            Calibration(**facts["calibration"]),
        )
        return cls(
            selection,
            calibration,
            facts["uses_gate"],
            facts["uses_repeats"],
            facts.get("restores_names", True),
            facts.get("least_balance"),
        )
