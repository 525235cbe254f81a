"""Confusion networks over any number of systems' outputs (Du et al. 2009)."""

from collections.abc import Iterable

from ape._native import combine as native
from ape.combine.votes import Votes
from ape.search.batch import Batch
from ape.search.features import Weights
from ape.search.nbest import NBest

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
