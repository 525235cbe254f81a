"""What a training run adds to the report. A part left empty is left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ape.metrics.evaluation import Evaluation


class ScoredEdit(NamedTuple):
    """An edit that the gate offered on held-out text, and the TER edits it really saves."""

    confidence: float
    gain: float


class Cleaning(NamedTuple):
    """The pairs read, and how many were dropped for each reason."""

    read: int
    dropped: Mapping[str, int]


class DevScores(NamedTuple):
    bleu: float
    ter: float


class Correction(NamedTuple):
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
    cleaning: Cleaning | None = None
    # For each system, its scores with the initial weights and after each round.
    tuning: Mapping[str, Sequence[DevScores]] = field(default_factory=dict)
    corrections: Sequence[Correction] = ()
    stages: Sequence[StageCost] = ()
    # The raw MT and each of its systems become a column of the 2016 paper's table.
    paper_table: Evaluation | None = None
    learning_curve: Sequence[LearningPoint] = ()
