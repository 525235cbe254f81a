"""Systems' outputs as votes, and confusion networks over any number of them (Du et al. 2009)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape._native import combine as native
from ape.ragged import Ragged
from ape.search.batch import Batch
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

    @classmethod
    def of_alt(cls, alt: Ragged, mt: Ragged) -> "Votes":
        """Where the other engine has no version, it votes for the MT."""
        rows = np.arange(len(mt)) + len(mt) * (alt.lengths == 0)
        return cls.of_outputs(Ragged.join([alt, mt]).take(rows))

    def where(self, wanted: NDArray[np.bool_], other: "Votes") -> "Votes":
        """These for the wanted segments, and the other's for the rest."""
        own_sizes, other_sizes = np.diff(self.starts), np.diff(other.starts)
        segments = np.repeat(np.arange(2 * len(wanted)), np.append(own_sizes, other_sizes))
        rows = np.flatnonzero(np.append(wanted, ~wanted)[segments])
        rows = rows[np.argsort(segments[rows] % len(wanted), kind="stable")]
        return Votes(
            Ragged.join([self.hypotheses, other.hypotheses]).take(rows),
            np.append(0, np.cumsum(np.where(wanted, own_sizes, other_sizes))),
            np.append(self.posteriors, other.posteriors)[rows],
        )


def with_posterior_scale(weights: Weights, lists: NBest) -> Weights:
    """Tuning leaves the weights' scale free. This fixes it, so that scores read as log odds.

    In the median segment the tenth hypothesis then lies 2.5 below the best.
    """
    scores = lists.scores(weights)
    firsts = lists.starts[:-1]
    spreads = scores[firsts] - scores[np.minimum(firsts + _SPREAD_RANK, lists.starts[1:] - 1)]
    spreads = spreads[spreads > 1e-4 * np.abs(weights).sum()]
    return weights * np.float32(_SPREAD / np.median(spreads)) if len(spreads) else weights


# A network has few paths that differ within the language model's reach.
_BEAM = 8


def first_network_weights(systems: Iterable[str], class_lm: bool) -> dict[str, float]:
    """In the order of the native `enum NetworkFeature`. Systems: MT, phrase, hiero, others."""
    return {
        "word_lm": 0.05,
        "class_lm": 0.02 * class_lm,
        "unknown_words": 0.0,
        "distortion": 0.0,
        "words": 0.2,
        "empty_arcs": 0.0,
        "backbone_arcs": 0.7,
        "log_posterior": 0.2,
    } | {
        f"votes_{name}": (0.2, 0.7, 1.5)[rank] if rank < 3 else 0.7
        for rank, name in enumerate(systems)
    }


class Networks:
    """One for each segment: the outputs, aligned by TER to the one of least Bayes risk."""

    def __init__(self, batch: Batch, systems: list[Votes]) -> None:
        self._networks = native.Networks(batch.options, [Votes.of_outputs(batch.mt), *systems])

    def decode(self, weights: Weights, count: int) -> NBest:
        return NBest(*self._networks.decode(weights, _BEAM, count))
