"""The tuned systems of a model, each built on the ones before it."""

from dataclasses import dataclass

import numpy as np

from ape.combine.network import Networks, Votes
from ape.corpus.roles import ALT_ROLES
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
    # Those of `combined` for a segment that has other engines' versions, if training had any.
    weights_with_alts: dict[str, float] | None = None

    @property
    def alts(self) -> list[str]:
        """The names of the other engines."""
        return [name for name in ALT_ROLES if f"votes_{name}" in (self.weights_with_alts or ())]

    def best(self, system: str, batch: Batch) -> Ragged:
        if system == "combined":
            return self._combined(batch, 1).hypotheses
        return batch.decode(system, as_vector(self.weights[system]), self.search, 1).best

    def voters(self, batch: Batch) -> list[Votes]:
        """The decoders' outputs and the batch's alts, as the confusion network takes them."""
        own = [self.votes(decoder, batch, _COMBINED_OUTPUTS) for decoder in DECODERS]
        return own + [Votes.of_alt(alt, batch.mt) for alt in batch.alts]

    def votes(self, system: str, batch: Batch, count: int = _GATED_OUTPUTS) -> Votes:
        if system == "combined":
            return self._combined(batch, _COMBINED_OUTPUTS)
        weights = as_vector(self.weights[system])
        if system not in batch.lists:
            # The gate asks first, and for the most.
            batch.lists[system] = batch.decode(system, weights, self.search, count)
        return Votes.of_lists(batch.lists[system].top(count), weights)

    def _combined(self, batch: Batch, count: int) -> Votes:
        def decoded(voters: list[Votes], named: dict[str, float]) -> Votes:
            weights = as_vector(named)
            return Votes.of_lists(Networks(batch, voters).decode(weights, count), weights)

        voters = self.voters(batch)
        has_alt = np.any([alt.lengths for alt in batch.alts], axis=0)
        if self.weights_with_alts is None or not has_alt.any():
            return decoded(voters[: len(DECODERS)], self.weights["combined"])
        votes = decoded(voters, self.weights_with_alts)
        if has_alt.all():
            return votes
        return votes.where(has_alt, decoded(voters[: len(DECODERS)], self.weights["combined"]))
