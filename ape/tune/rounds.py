"""What all tuners take and give. Each decodes, merges the n-best lists, optimises, and repeats."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.statistics import total
from ape.metrics.ter import corpus_ter, ter_statistics
from ape.ragged import Ragged
from ape.search.nbest import NBest
from ape.tune.objective import Objective
from ape.tune.pool import Weights

# A hypothesis's model score is `features @ weights`, and the highest wins.
Decode = Callable[[NDArray[np.float32]], NBest]


@dataclass(frozen=True)
class TuningRound:
    """The scores of one decoding of the dev set. `objective` is the one being maximised."""

    bleu: float
    ter: float
    objective: float


@dataclass(frozen=True, eq=False)
class TuningResult:
    """rounds[0] is for the initial weights, and rounds[best_round] for `weights`."""

    weights: NDArray[np.float32]
    rounds: list[TuningRound]
    best_round: int


class Rounds:
    """Decodes, and keeps the weights and the scores of each time."""

    def __init__(self, decode: Decode, references: Ragged, objective: Objective) -> None:
        self._decode, self._references, self._objective = decode, references, objective
        self._weights: list[NDArray[np.float32]] = []
        self._scores: list[TuningRound] = []

    def decode(self, weights: Weights) -> NBest:
        self._weights.append(weights.astype(np.float32))
        nbest = self._decode(self._weights[-1])
        _check(nbest, len(self._references), len(weights))
        best, references = nbest.best, self._references
        statistics = self._objective.statistics(best, np.arange(len(references)))
        self._scores.append(
            TuningRound(
                corpus_bleu(bleu_statistics(best, references)),
                corpus_ter(ter_statistics(best, references)),
                float(self._objective.scores(total(statistics))[0]),
            )
        )
        return nbest

    def result(self, tolerance: float = 0) -> TuningResult:
        """The first best round, or a later one that lies less than `tolerance` below it."""
        objectives = np.array([scores.objective for scores in self._scores])
        near = np.flatnonzero(objectives > objectives.max() - tolerance)
        best = int(near[-1] if len(near) else objectives.argmax())
        return TuningResult(self._weights[best], self._scores, best)


def _check(nbest: NBest, segments: int, features: int) -> None:
    if len(nbest.starts) != segments + 1 or np.diff(nbest.starts).min() < 1:
        raise ValueError("each reference needs at least one hypothesis")
    if nbest.features.shape != (nbest.starts[-1], features):
        raise ValueError("each hypothesis needs one feature for each weight")
    if not np.isfinite(nbest.features).all():
        raise ValueError("features must be finite")
