"""Minimum risk training: maximises the metric of the expected statistics.

The objective is smooth, so the weights hardly depend on where they start, and nothing is random.
"""

import numpy as np
from numpy.typing import NDArray

from ape.metrics.statistics import Scorer
from ape.ragged import Ragged
from ape.tune.ascent import rescaled
from ape.tune.objective import MetricName, objective_for
from ape.tune.pool import Hypotheses, Pool, Weights
from ape.tune.rounds import Decode, Rounds, TuningResult

# In edits, for each squared weight of a feature whose spread is 1. It also sets the temperature.
_PENALTY = 0.1
_FIRST_SPREAD = 3
_STEPS = 40
# In points of the metric: what a round must promise, and how much of a real score is luck.
_LEAST_GAIN, _LUCK = 0.01, 0.1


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
    """Like `mert.tune`, but the weights have no fixed norm, and `seed` has no effect."""
    if not len(references):
        return TuningResult(initial, [], 0)
    objective = objective_for(metric, references, threads)
    history, weights = Rounds(decode, references, objective), initial.astype(np.float64)
    pool = Pool(objective, history.decode(weights))
    weights = _FIRST_SPREAD * rescaled(pool.candidates, weights)
    for number in range(1, rounds + 1):
        risk = Risk(pool.candidates, objective.scores, len(references.values))
        weights, gain = _descend(risk, weights, pool.spreads())
        if gain < _LEAST_GAIN:
            break
        nbest = history.decode(weights)
        if number < rounds:
            pool.add(nbest)
    return history.result(_LUCK)


class Risk:
    """The negated metric of sum_h p(h) statistics(h), where p is the softmax in h's segment."""

    def __init__(self, candidates: Hypotheses, scorer: Scorer, words: int) -> None:
        self.edits_a_point = max(words, 1) / 100
        self._candidates, self._scorer = candidates, scorer
        self._statistics = np.ascontiguousarray(candidates.statistics.T, np.float64)

    def at(self, weights: Weights) -> tuple[float, Weights]:
        """In edits, with its gradient. BLAS is avoided, as its sums depend on its threads."""
        candidates = self._candidates
        firsts, sizes = candidates.starts[:-1], np.diff(candidates.starts)
        scores = candidates.model_scores(weights)
        scores -= np.repeat(np.maximum.reduceat(scores, firsts), sizes)
        chances = np.exp(scores).astype(np.float64)
        chances /= np.repeat(np.add.reduceat(chances, firsts), sizes)
        metric, slopes = self._metric(np.einsum("sh,h->s", self._statistics, chances))
        # d metric / d score(h) = p(h) (gain(h) - the segment's expected gain)
        gains = chances * np.einsum("sh,s->h", self._statistics, slopes)
        pulls = gains - chances * np.repeat(np.add.reduceat(gains, firsts), sizes)
        gradient = np.einsum("fh,h->f", candidates.features, pulls.astype(np.float32))
        return -self.edits_a_point * metric, -self.edits_a_point * gradient.astype(np.float64)

    def _metric(self, expected: Weights) -> tuple[float, Weights]:
        """With its slopes. Scorers take whole numbers, but depend only on their ratios."""
        nudges = np.eye(len(expected)) / 2
        points = np.maximum(np.vstack([expected, expected + nudges, expected - nudges]), 0)
        scores = self._scorer(np.rint(points * 2**30 / points.max()).astype(np.int32))
        return float(scores[0]), np.subtract(*scores[1:].reshape(2, -1))


def _descend(risk: Risk, start: Weights, spreads: Weights) -> tuple[Weights, float]:
    """The weights of least penalised risk, and the points by which they beat `start`."""
    from scipy.optimize import minimize

    varying = spreads > 0
    if not varying.any():
        return start, 0
    units = np.where(varying, spreads, np.inf)

    def penalised(scaled: Weights) -> tuple[float, Weights]:
        value, gradient = risk.at(scaled / units)
        return value + _PENALTY * np.square(scaled).sum(), gradient / units + 2 * _PENALTY * scaled

    first = start * spreads
    found = minimize(penalised, first, jac=True, method="L-BFGS-B", options={"maxiter": _STEPS})
    # A feature that never varied keeps its weight, on the scale of the others.
    growth = np.abs(found.x).sum() / (np.abs(first).sum() or 1)
    gain = (penalised(first)[0] - found.fun) / risk.edits_a_point
    return np.where(varying, found.x / units, growth * start), gain
