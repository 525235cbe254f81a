"""The loss and the optimiser of Green et al. (2014)."""

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


def wanted_distribution(hter: Vector) -> Vector:
    """p(e_i) ∝ G(e_i) / log(1 + i), where G = max(1 - HTER, 0) and i is the rank by G.

    Equal gains share the best of their ranks. A list without any gain is all zeros.
    """
    gains = np.maximum(1 - hter, 0)
    ranks = 1 + np.searchsorted(np.sort(-gains), -gains)
    odds: Vector = gains / np.log1p(ranks)
    return odds / odds.sum() if odds.any() else odds


def cross_entropy(scores: Vector, wanted: Vector) -> tuple[float, Vector]:
    """-Σ p log q with q ∝ exp(scores), and its gradient with respect to the scores."""
    log_q = scores - np.logaddexp.reduce(scores)
    return float(-(wanted * log_q).sum()), wanted.sum() * np.exp(log_q) - wanted


class AdaGrad:
    """With L1 by forward-backward splitting (Duchi and Singer 2009)."""

    def __init__(self, weights: Vector, rate: float, l1: float) -> None:
        self.weights = weights.copy()
        self._squares = np.zeros_like(weights)
        self._rate, self._l1 = rate, l1

    def step(self, gradient: Vector) -> None:
        self._squares += gradient**2
        # The 1 keeps a first gradient that is mere rounding from taking a whole step.
        rates = self._rate / np.sqrt(1 + self._squares)
        moved = self.weights - rates * gradient
        self.weights = np.sign(moved) * np.maximum(np.abs(moved) - rates * self._l1, 0)
