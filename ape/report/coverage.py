"""Precision against coverage, as the confidence threshold falls."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ape.report.training import ScoredEdit

_POINTS = 60


class CoveragePoint(NamedTuple):
    """With every edit of at least this confidence applied. Shares are in percent."""

    confidence: float
    edits: int
    coverage: float  # Of all edits on offer.
    precision: float  # Those that lower TER.
    harmful: float  # Those that raise it.
    edits_saved: float


def coverage_curve(edits: Sequence[ScoredEdit], threshold: float | None) -> list[CoveragePoint]:
    """Some evenly spaced points, among them the threshold's."""
    if not edits:
        return []
    table = np.array(edits, np.float64)
    confidences, gains = table[np.argsort(-table[:, 0], kind="stable")].T
    wanted = confidences[np.linspace(0, len(gains) - 1, _POINTS + 1).round().astype(int)[1:]]
    if threshold is not None:
        wanted = np.append(wanted, threshold)
    # A threshold cannot part edits of equal confidence.
    counts = np.unique(np.searchsorted(-confidences, -wanted, side="right"))
    return [
        CoveragePoint(
            confidence=float(confidences[count - 1]),
            edits=count,
            coverage=100 * count / len(gains),
            precision=100 * float(np.mean(gains[:count] > 0)),
            harmful=100 * float(np.mean(gains[:count] < 0)),
            edits_saved=float(gains[:count].sum()),
        )
        for count in counts[counts > 0].tolist()
    ]
