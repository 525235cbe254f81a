"""The tuned systems of a model, each built on the ones before it."""

from dataclasses import dataclass

from ape.combine.network import Networks, Votes
from ape.ragged import Ragged
from ape.search.batch import DECODERS, Batch, Search
from ape.search.features import as_vector

SYSTEMS = ("phrase", "hiero", "combined", "final")
# How many outputs of each system reach the confusion network, and the gate.
_COMBINED_OUTPUTS = 5
_GATED_OUTPUTS = 20


@dataclass(frozen=True)
class Systems:
    search: Search
    # By system, then by feature.
    weights: dict[str, dict[str, float]]

    def best(self, system: str, batch: Batch) -> Ragged:
        weights = as_vector(self.weights[system])
        if system == "combined":
            return Networks(batch, self.voters(batch)).decode(weights, 1).best
        return batch.decode(system, weights, self.search, 1).best

    def voters(self, batch: Batch) -> list[Votes]:
        """The decoders' outputs, as the confusion network takes them."""
        return [self.votes(decoder, batch, _COMBINED_OUTPUTS) for decoder in DECODERS]

    def votes(self, system: str, batch: Batch, count: int = _GATED_OUTPUTS) -> Votes:
        weights = as_vector(self.weights[system])
        if system == "combined":
            lists = Networks(batch, self.voters(batch)).decode(weights, _COMBINED_OUTPUTS)
            return Votes.of_lists(lists, weights)
        if system not in batch.lists:
            # The gate asks first, and for the most.
            batch.lists[system] = batch.decode(system, weights, self.search, count)
        return Votes.of_lists(batch.lists[system].top(count), weights)
