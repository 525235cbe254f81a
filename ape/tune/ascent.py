"""Climbs a metric over fixed candidates by exact line searches.

Steps are relative: a step of 1 moves the model scores by as much as they differ already.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ape._native import tune as native
from ape.metrics.statistics import Scorer, Scores
from ape.tune.pool import Hypotheses, Weights

_SWEEPS = 3
_LONGEST_STEP = 1.0
# A step is judged by the metric's mean this far to either side: a narrow peak is luck.
_WINDOW = 0.05
# Points of the metric that any step must gain, and more for each unit of its length.
_LEAST_GAIN, _GAIN_PER_UNIT = 0.005, 0.1
# Corners closer than this are one corner, split by rounding.
_NARROWEST = 1e-5
_FEATURES_PER_RANDOM_DIRECTION = 3


def line_scores(
    candidates: Hypotheses,
    scorer: Scorer,
    intercepts: NDArray[np.float32],
    slopes: NDArray[np.float32],
    limit: float,
) -> tuple[NDArray[np.float64], Scores]:
    """The metric along a line, exactly: scores[k] holds from bounds[k] to bounds[k + 1]."""
    statistics = candidates.statistics
    bounds, totals = native.intervals(
        intercepts, slopes, candidates.starts, statistics, statistics.shape[1], limit
    )
    return bounds, scorer(totals)


def best_step(bounds: NDArray[np.float64], scores: Scores) -> float:
    """The middle of the interval with the best neighbourhood, or 0 if that gains too little."""
    widths = np.diff(bounds)
    steps = np.append(bounds[:-1] + widths / 2, 0)
    area = np.concatenate([[0], np.cumsum(scores * widths)])
    low, high = np.maximum(steps - _WINDOW, bounds[0]), np.minimum(steps + _WINDOW, bounds[-1])
    means = (np.interp(high, bounds, area) - np.interp(low, bounds, area)) / (high - low)
    gains = means[:-1] - means[-1] - _GAIN_PER_UNIT * np.abs(steps[:-1])
    gains[widths < _NARROWEST] = 0
    best = gains.argmax()
    return float(steps[best]) if gains[best] > _LEAST_GAIN else 0.0


def _directions(spreads: Weights, generator: np.random.Generator) -> Iterator[Weights]:
    """Each varying feature alone, and half as many random mixtures, in random order."""
    varying = np.flatnonzero(spreads)
    size = min(len(varying), _FEATURES_PER_RANDOM_DIRECTION)
    for index in generator.permutation(len(varying) + len(varying) // 2):
        alone = index < len(varying)
        features = varying[[index]] if alone else generator.choice(varying, size, replace=False)
        amounts = generator.normal(size=len(features))
        direction = np.zeros(len(spreads))
        direction[features] = amounts / _length(amounts) / spreads[features]
        yield direction


def _length(values: Weights) -> float:
    return float(np.sqrt(np.square(values).sum()))


def _size(scores: NDArray[np.float32]) -> float:
    return float(np.sqrt(np.square(scores).mean(dtype=np.float64)))


def rescaled(candidates: Hypotheses, weights: Weights) -> Weights:
    """The same ranking, with model scores that differ by about 1 within a segment."""
    return weights / (_size(candidates.model_scores(weights)) or 1)


def ascend(
    candidates: Hypotheses,
    scorer: Scorer,
    start: Weights,
    spreads: Weights,
    generator: np.random.Generator,
) -> Weights:
    weights = start.copy()
    for _ in range(_SWEEPS):
        before = rescaled(candidates, weights)
        weights, scores = before.copy(), candidates.model_scores(before)
        for direction in _directions(spreads, generator):
            slopes = candidates.model_scores(direction)
            if step := best_step(*line_scores(candidates, scorer, scores, slopes, _LONGEST_STEP)):
                weights += step * direction
                scores += np.float32(step) * slopes
        if np.array_equal(weights, before):
            break
    return rescaled(candidates, weights)
