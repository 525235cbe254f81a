"""A system's outputs as a probability distribution for each segment."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.search.features import Weights
from ape.search.nbest import NBest

_SPREAD_RANK, _SPREAD = 9, 2.5


class Votes(NamedTuple):
    hypotheses: Ragged
    starts: NDArray[np.int64]
    posteriors: NDArray[np.float32]

    @classmethod
    def of_lists(cls, lists: NBest, weights: Weights) -> "Votes":
        scores, segments = lists.scores(weights), lists.segments
        odds = np.exp(np.minimum(scores - scores[lists.starts[segments]], 0), dtype=np.float64)
        posteriors = odds / np.bincount(segments, odds)[segments]
        return cls(lists.hypotheses, lists.starts, posteriors.astype(np.float32))

    @classmethod
    def of_outputs(cls, outputs: Ragged) -> "Votes":
        return cls(outputs, np.arange(len(outputs) + 1), np.ones(len(outputs), np.float32))


def with_posterior_scale(weights: Weights, lists: NBest) -> Weights:
    """Tuning leaves the weights' scale free. This fixes it, so that scores read as log odds.

    In the median segment the tenth hypothesis then lies 2.5 below the best.
    """
    scores = lists.scores(weights)
    firsts = lists.starts[:-1]
    spreads = scores[firsts] - scores[np.minimum(firsts + _SPREAD_RANK, lists.starts[1:] - 1)]
    spreads = spreads[spreads > 1e-4 * np.abs(weights).sum()]
    return weights * np.float32(_SPREAD / np.median(spreads)) if len(spreads) else weights
