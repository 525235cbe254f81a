"""Paired bootstrap resampling (Koehn 2004) over per-segment figures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape.metrics.statistics import Scorer, Scores, Statistics, ratio, total

SAMPLES = 1000
_LEVEL = 0.05
_COUNTS_AT_ONCE = 1 << 21


@dataclass(frozen=True)
class Difference:
    """A measured difference, its 95% interval, and the two-sided p of there being none."""

    value: float
    low: float
    high: float
    p: float

    @property
    def significant(self) -> bool:
        return self.p < _LEVEL


class Bootstrap:
    """Seeded samples of a corpus, with replacement. Every comparison uses the same samples."""

    def __init__(self, segments: int, seed: int = 0, samples: int = SAMPLES) -> None:
        generator = np.random.default_rng(seed)
        # How often each sample holds each segment; more than 255 times does not happen.
        self._counts = np.zeros((samples, segments), np.uint8)
        for counts in self._counts if segments else ():
            counts[:] = np.bincount(generator.integers(segments, size=segments), minlength=segments)

    def compare(self, baseline: Statistics, system: Statistics, scorer: Scorer) -> Difference:
        """The system's corpus score less the baseline's."""
        before, after = np.hsplit(self._totals(np.hstack([baseline, system])).astype(np.int32), 2)
        value = (scorer(total(system)) - scorer(total(baseline)))[0]
        differing = int((baseline != system).any(axis=1).sum())
        return _summarise(value, scorer(after) - scorer(before), differing)

    def mean_gain(self, gains: ArrayLike, sizes: ArrayLike) -> Difference:
        """sum(gains) / sum(sizes): edits saved for each reference word, say."""
        columns = np.column_stack([np.asarray(gains, np.float64), np.asarray(sizes, np.float64)])
        value = ratio(*columns.sum(axis=0)[:, None])[0]
        sampled = ratio(*self._totals(columns).T)
        return _summarise(value, sampled, int(np.count_nonzero(columns[:, 0])))

    def _totals(self, columns: NDArray[np.int32] | Scores) -> Scores:
        # Sums of whole numbers are exact in doubles, in whatever order BLAS adds them.
        values = columns.astype(np.float64)
        parts = np.array_split(self._counts, 1 + self._counts.size // _COUNTS_AT_ONCE)
        return np.vstack([part.astype(np.float64) @ values for part in parts])


def paired_bootstrap(
    gains: ArrayLike, sizes: ArrayLike, *, seed: int = 0, samples: int = SAMPLES
) -> Difference:
    """The corpus gain sum(gains) / sum(sizes), from each segment's gain and size."""
    return Bootstrap(np.size(gains), seed, samples).mean_gain(gains, sizes)


def _summarise(value: float, sampled: Scores, differing: int) -> Difference:
    low, high = np.quantile(sampled, [_LEVEL / 2, 1 - _LEVEL / 2])
    against = min((sampled <= 0).sum(), (sampled >= 0).sum())
    # Resampling is too sure of a handful of segments: k of them all agree by chance 2 in 2^k times.
    p = 2 * max((against + 1) / (len(sampled) + 1), 0.5**differing)
    return Difference(float(value), float(low), float(high), min(float(p), 1.0))
