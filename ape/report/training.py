"""What a training run adds to the report. A part left empty is left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ape.metrics.evaluation import Evaluation

_POINTS = 60


class ScoredEdit(NamedTuple):
    """An edit that the gate offered on held-out text, and the word edits it really saves."""

    confidence: float
    gain: float


class Cleaning(NamedTuple):
    """The pairs read, and how many were dropped for each reason."""

    read: int
    dropped: Mapping[str, int]


class DevScores(NamedTuple):
    bleu: float
    ter: float


class FrequentCorrection(NamedTuple):
    """Either text may be empty. `seen` counts all occurrences of `before`, corrected or not."""

    before: str
    after: str
    made: int
    seen: int | None = None


class StageCost(NamedTuple):
    stage: str
    seconds: float
    peak_megabytes: float | None = None


class LearningPoint(NamedTuple):
    """The test scores of a model trained on so many pairs."""

    pairs: int
    bleu: float
    ter: float


@dataclass(frozen=True)
class TrainingRun:
    # Whole sentences, shown under the verdict: why the model passes MT through, say.
    notices: Sequence[str] = ()
    edits: Sequence[ScoredEdit] = ()
    # The lowest confidence at which the model applies an edit.
    threshold: float | None = None
    # On held-out text, from 0 to 1: the mean gap between confidence and the share of edits that
    # helped, and the share of correct segments that the gate would change.
    calibration_error: float | None = None
    correct_text_changed: float | None = None
    cleaning: Cleaning | None = None
    # For each system, its scores with the initial weights and after each round.
    tuning: Mapping[str, Sequence[DevScores]] = field(default_factory=dict)
    corrections: Sequence[FrequentCorrection] = ()
    stages: Sequence[StageCost] = ()
    # The raw MT and each of its systems become a column of the 2016 paper's table.
    paper_table: Evaluation | None = None
    learning_curve: Sequence[LearningPoint] = ()

    @property
    def gate_checks(self) -> list[str]:
        """As sentences. A gate that offered nothing has none."""
        if not self.edits or self.calibration_error is None or self.correct_text_changed is None:
            return []
        return [
            f"On held-out text, the gate's confidence is off by {100 * self.calibration_error:.1f} "
            "points on average (the calibration error).",
            f"Given text that is already right, it changes {self.correct_text_changed:.1%} of the "
            "segments.",
        ]


class CoveragePoint(NamedTuple):
    """With every edit of at least this confidence applied. Shares are in percent."""

    confidence: float
    edits: int
    coverage: float  # Of all edits on offer.
    precision: float  # Those that save word edits.
    harmful: float  # Those that add some.
    edits_saved: float


def coverage_curve(edits: Sequence[ScoredEdit], threshold: float | None) -> list[CoveragePoint]:
    """Some evenly spaced points, among them the threshold's."""
    if not edits:
        return []
    table = np.array(edits, np.float64)
    confidences, gains = table[np.argsort(-table[:, 0], kind="stable")].T
    wanted = confidences[np.linspace(0, len(gains) - 1, _POINTS + 1).round().astype(int)[1:]]
    if threshold is not None:
        wanted = np.append(wanted, threshold)
    # A threshold cannot part edits of equal confidence.
    counts = np.unique(np.searchsorted(-confidences, -wanted, side="right"))
    return [
        CoveragePoint(
            confidence=float(confidences[count - 1]),
            edits=count,
            coverage=100 * count / len(gains),
            precision=100 * float(np.mean(gains[:count] > 0)),
            harmful=100 * float(np.mean(gains[:count] < 0)),
            edits_saved=float(gains[:count].sum()),
        )
        for count in counts[counts > 0].tolist()
    ]
