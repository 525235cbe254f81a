"""The margin-infused relaxed algorithm, with hope and fear hypotheses (Chiang 2012)."""

import numpy as np
from numpy.typing import NDArray

from ape.metrics.statistics import total
from ape.ragged import Ragged
from ape.tune.objective import MetricName, objective_for
from ape.tune.pool import Pool, Weights
from ape.tune.rounds import Decode, Rounds, TuningResult

_LARGEST_STEP = 0.01
_PASSES = 3


def mira_step(
    features: NDArray[np.float32], gains: NDArray[np.float64], weights: Weights, largest: float
) -> Weights:
    """The least change that puts one list's hope ahead of its fear by their difference in gain.

    Hope has the highest score plus gain, and fear the highest score less gain. The step size,
    by which the difference of their features is multiplied, is at most `largest`.
    """
    scores = (features * weights).sum(axis=1)
    hope, fear = np.argmax(scores + gains), np.argmax(scores - gains)
    direction: Weights = features[hope].astype(np.float64) - features[fear]
    violation = (gains[hope] - gains[fear]) - (scores[hope] - scores[fear])
    norm = float(np.square(direction).sum())
    return direction * (min(largest, float(violation) / norm) if violation > 0 and norm else 0.0)


def tune(
    decode: Decode,
    references: Ragged,
    initial: NDArray[np.float32],
    *,
    metric: MetricName,
    rounds: int,
    seed: int,
    threads: int,
) -> TuningResult:
    """Like `mert.tune`, but the weights keep their scale, which sets the margin."""
    if not len(references):
        return TuningResult(initial, [], 0)
    objective = objective_for(metric, references, threads)
    generator = np.random.default_rng(seed)
    history, mean = Rounds(decode, references, objective), initial.astype(np.float64)
    lists = history.decode(mean)
    pool = Pool(objective, lists)
    for _ in range(rounds):
        weights = mean
        candidates = pool.candidates
        features, starts = np.ascontiguousarray(candidates.features.T), candidates.starts
        # A hypothesis is scored among the other segments' present outputs, on the scale of words.
        present = objective.statistics(lists.best, np.arange(len(references)))
        others = np.repeat(total(present) - present, np.diff(starts), axis=0)
        gains = objective.scores(others + candidates.statistics) * len(references.values) / 100
        mean = np.zeros_like(weights)
        order = generator.permutation(np.tile(np.arange(len(references)), _PASSES))
        for segment in order.tolist():
            rows = slice(starts[segment], starts[segment + 1])
            weights += mira_step(features[rows], gains[rows], weights, _LARGEST_STEP)
            mean += weights / len(order)
        lists = history.decode(mean)
        pool.add(lists)
    return history.result()
