"""The tuned systems of a model, each built on the ones before it."""

from dataclasses import dataclass

from ape.combine.candidates import Candidates
from ape.combine.network import Networks
from ape.combine.votes import Votes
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
        return self._votes(batch, [_COMBINED_OUTPUTS])[0]

    def candidates(self, batch: Batch) -> Candidates:
        voters, decoded = self._votes(batch, [_COMBINED_OUTPUTS, _GATED_OUTPUTS])
        weights = as_vector(self.weights["combined"])
        combined = Networks(batch, voters).decode(weights, _COMBINED_OUTPUTS)
        return Candidates.find(batch, [*decoded, Votes.of_lists(combined, weights)])

    def _votes(self, batch: Batch, counts: list[int]) -> list[list[Votes]]:
        votes: list[list[Votes]] = [[] for _ in counts]
        for decoder in DECODERS:
            weights = as_vector(self.weights[decoder])
            lists = batch.decode(decoder, weights, self.search, max(counts))
            for some, count in zip(votes, counts, strict=True):
                some.append(Votes.of_lists(lists.top(count), weights))
        return votes
