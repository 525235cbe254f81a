"""What a tuner maximises. Any metric whose statistics add over segments will do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ape.metrics.bleu import bleu_scores, bleu_statistics
from ape.metrics.statistics import Scorer, Scores, Statistics
from ape.metrics.ter import ter_scores, ter_statistics
from ape.ragged import Ragged

MetricName = Literal["bleu", "ter", "mix"]


@dataclass(frozen=True)
class Objective:
    """`statistics` takes hypotheses and their segment numbers. Higher `scores`, out of 100, win."""

    statistics: Callable[[Ragged, NDArray[np.int64]], Statistics]
    scores: Scorer


def objective_for(metric: MetricName, references: Ragged, threads: int = 1) -> Objective:
    def bleu(hypotheses: Ragged, segments: NDArray[np.int64]) -> Statistics:
        return bleu_statistics(hypotheses, references.take(segments), threads)

    def ter(hypotheses: Ragged, segments: NDArray[np.int64]) -> Statistics:
        return ter_statistics(hypotheses, references.take(segments), threads)

    def both(hypotheses: Ragged, segments: NDArray[np.int64]) -> Statistics:
        pairs = hypotheses, references.take(segments)
        return np.hstack([ter_statistics(*pairs, threads), bleu_statistics(*pairs, threads)])

    def mix(statistics: Statistics) -> Scores:
        return (bleu_scores(statistics[:, 2:]) - ter_scores(statistics[:, :2])) / 2

    return {
        "bleu": Objective(bleu, bleu_scores),
        "ter": Objective(ter, lambda statistics: -ter_scores(statistics)),
        "mix": Objective(both, mix),
    }[metric]
