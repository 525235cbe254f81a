"""Minimum error rate training (Och 2003)."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from ape.metrics.statistics import Scorer
from ape.ragged import Ragged
from ape.tune.ascent import ascend, rescaled
from ape.tune.objective import MetricName, Objective, objective_for
from ape.tune.pool import Pool, Weights
from ape.tune.rounds import Decode, Rounds, TuningResult

_RESTARTS = 8
# A restart sees half of the segments, within these bounds.
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 100, 800
# And of each segment so many hypotheses. Its result is then judged on all of them.
_SHORTLIST = 64
_JITTER = 0.2
# A round must promise this many points of the metric to be worth its decoding.
_LEAST_GAIN = 0.01
# With a smaller share of new hypotheses, a round that failed would only be repeated.
_LEAST_NOVELTY = 0.1


def tune(
    decode: Decode,
    references: Ragged,
    initial: NDArray[np.float32],
    *,
    metric: MetricName | Objective,
    rounds: int,
    seed: int,
    threads: int,
) -> TuningResult:
    """Decodes with the initial weights, then optimises and decodes up to `rounds` times.

    All weights that are decoded with or returned have an L1 norm of 1. Without references nothing
    is decoded.
    """
    objective = objective_for(metric, references, threads) if isinstance(metric, str) else metric
    best = _unit(initial.astype(np.float64))
    if not len(references):
        return TuningResult(best.astype(np.float32), [], 0)
    history = Rounds(decode, references, objective)
    pool = Pool(objective, history.decode(best))
    for number in range(1, rounds + 1):
        proposal = _optimise(pool, objective.scores, best, [seed, number], threads)
        if proposal is None:
            break
        nbest = history.decode(proposal)
        improved = history.result().best_round == number
        best = proposal if improved else best
        if number == rounds or (pool.add(nbest) < _LEAST_NOVELTY and not improved):
            break
    return history.result()


def _optimise(
    pool: Pool, scorer: Scorer, current: Weights, seed: list[int], threads: int
) -> Weights | None:
    """Weights that do better on the pool, if any are found.

    Each restart climbs on its own sample of the segments. What they agree on survives in their
    mean, and what each learnt from the noise in its sample cancels.
    """
    candidates, spreads = pool.candidates, pool.spreads()
    varying = spreads > 0
    if not varying.any():
        return None
    start = rescaled(candidates, current * varying)
    shortlist = candidates.shortlist(start, spreads, _SHORTLIST)
    size = min(max(len(candidates) // 2, _FEWEST_SEGMENTS), _MOST_SEGMENTS)
    shuffled = np.random.default_rng(seed).permutation(len(candidates))

    def restart(number: int) -> Weights:
        generator = np.random.default_rng([*seed, number + 1])
        # Evenly spaced windows of one shuffle use all segments equally often.
        sample = np.roll(shuffled, number * len(shuffled) // _RESTARTS)[:size]
        jitter = np.zeros(len(start))
        jitter[varying] = generator.normal(size=varying.sum()) / spreads[varying]
        origin = start + _JITTER / np.sqrt(varying.sum()) * jitter
        return ascend(shortlist.subset(np.sort(sample)), scorer, origin, spreads, generator)

    def score(weights: Weights) -> float:
        return float(scorer(candidates.chosen(weights))[0])

    with ThreadPoolExecutor(max(threads, 1)) as executor:
        summits = list(executor.map(restart, range(_RESTARTS)))
    needed = score(start) + _LEAST_GAIN
    found: Weights = np.mean(summits, axis=0)
    if score(found) < needed:
        # Summits of different hills have a valley for their mean.
        found = max(summits, key=score)
        if score(found) < needed:
            return None
    # A feature that never varied keeps its share of the norm.
    share = np.abs(current[varying]).sum() or 1
    return _unit(np.where(varying, share * _unit(found), current))


def _unit(weights: Weights) -> Weights:
    return weights / (float(np.abs(weights).sum()) or 1)
