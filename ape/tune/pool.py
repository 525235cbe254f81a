"""The n-best lists of all rounds so far, merged, with the metric's statistics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape._native import tune as native
from ape.metrics.statistics import Statistics, total
from ape.ragged import Ragged
from ape.search.nbest import NBest
from ape.tune.objective import Objective

Weights = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """Segment s has hypotheses starts[s]:starts[s + 1]. `features` has a row for each feature."""

    features: NDArray[np.float32]
    statistics: Statistics
    starts: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.starts) - 1

    def model_scores(self, weights: Weights) -> NDArray[np.float32]:
        return native.model_scores(self.features, weights)

    def chosen(self, weights: Weights) -> Statistics:
        """The summed statistics of each segment's first best hypothesis."""
        scores = self.model_scores(weights)
        highest = np.repeat(np.maximum.reduceat(scores, self.starts[:-1]), np.diff(self.starts))
        best = np.flatnonzero(scores == highest)
        return total(self.statistics[best[np.searchsorted(best, self.starts[:-1])]])

    def subset(self, segments: NDArray[np.int64]) -> "Hypotheses":
        rows = Ragged(np.arange(self.starts[-1], dtype=np.uint32), self.starts).take(segments)
        return self._take(rows)

    def shortlist(self, weights: Weights, spreads: Weights, count: int) -> "Hypotheses":
        """Each segment's best hypothesis, and those that the least change would put first."""
        return self._take(
            native.nearest_rivals(self.features, self.starts, weights, spreads, count)
        )

    def _take(self, rows: Ragged) -> "Hypotheses":
        features = self.features.take(rows.values, axis=1)
        return Hypotheses(features, self.statistics.take(rows.values, axis=0), rows.starts)


class Pool:
    """A text is measured once. It gets a row for each feature vector it was decoded with."""

    def __init__(self, objective: Objective, first: NBest) -> None:
        self._objective = objective
        # Only differences within a segment matter, and they keep more of their precision.
        self._origins = first.features[first.starts[:-1]]
        self._texts = self._derivations = np.zeros(0, np.uint64)
        nothing = objective.statistics(Ragged.of([]), np.zeros(0, np.int64))
        features = np.zeros((first.features.shape[1], 0), np.float32)
        self.candidates = Hypotheses(features, nothing, np.zeros_like(first.starts))
        self.add(first)

    def add(self, nbest: NBest) -> float:
        """Returns the share of the list that was new."""
        segments = _segment_numbers(nbest.starts)
        texts = native.hash_rows(nbest.hypotheses, segments.astype(np.uint64))
        bits = np.ascontiguousarray(nbest.features, np.float32).view(np.uint32)
        vectors = Ragged.from_lengths(bits.ravel(), np.full(len(bits), bits.shape[1]))
        derivations = native.hash_rows(vectors, texts)
        new = np.flatnonzero(native.positions(derivations, self._derivations) < 0)
        segments, texts, old = segments[new], texts[new], self.candidates

        measured = native.positions(texts, self._texts)
        known = measured >= 0
        statistics = np.empty((len(new), old.statistics.shape[1]), np.int32)
        statistics[known] = old.statistics[measured[known]]
        statistics[~known] = self._objective.statistics(
            nbest.hypotheses.take(new[~known]), segments[~known]
        )
        features = (nbest.features[new] - self._origins[segments]).astype(np.float32)

        order = np.argsort(np.concatenate([_segment_numbers(old.starts), segments]), kind="stable")
        self._texts = np.concatenate([self._texts, texts])[order]
        self._derivations = np.concatenate([self._derivations, derivations[new]])[order]
        merged = np.empty((len(old.features), len(order)), np.float32)
        for row, before, added in zip(merged, old.features, features.T, strict=True):
            row[:] = np.concatenate([before, added])[order]
        self.candidates = Hypotheses(
            merged,
            np.vstack([old.statistics, statistics]).take(order, axis=0),
            old.starts + np.searchsorted(segments, np.arange(len(old.starts))),
        )
        return len(new) / len(derivations)

    def spreads(self) -> Weights:
        """How much each feature varies within a segment; 0 if by rounding errors alone."""
        squares = [np.square(row).mean(dtype=np.float64) for row in self.candidates.features]
        spreads: Weights = np.sqrt(squares)
        spreads[spreads <= 1e-6 * np.abs(self._origins).mean(axis=0)] = 0
        return spreads


def _segment_numbers(starts: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
