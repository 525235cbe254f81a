"""A metric is a row of counts for each segment, and a score over the sum of the rows."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Statistics = NDArray[np.int32]
Scores = NDArray[np.float64]
# Scores each row of a matrix on its own. A corpus is one row: see `total`.
Scorer = Callable[[Statistics], Scores]


def total(statistics: Statistics) -> Statistics:
    """The matrix whose one row is the sum of all rows."""
    summed: Statistics = statistics.sum(axis=0, dtype=np.int32, keepdims=True)
    return summed


def ratio(numerator: Statistics | Scores, denominator: Statistics | Scores) -> Scores:
    """The quotient, or 0 where the denominator is 0."""
    quotient = np.zeros(np.shape(numerator))
    np.divide(numerator, denominator, out=quotient, where=denominator != 0)
    return quotient
