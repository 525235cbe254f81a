"""Finds the weights of the decoders and of the confusion network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ape.combine.network import Networks, with_posterior_scale
from ape.cores import in_threads
from ape.model.settings import SearchSettings, TuningSettings
from ape.model.systems import Systems
from ape.ragged import Ragged
from ape.search import features
from ape.search.batch import Batch, HeldOut, Search
from ape.search.features import Weights, as_vector
from ape.search.nbest import NBest
from ape.tune import mert, mira, risk
from ape.tune.rounds import TuningRound

_LIST_SIZE = 60
_Prepared = TypeVar("_Prepared")


@dataclass(frozen=True)
class Tuned:
    weights: dict[str, float]
    rounds: list[TuningRound]


def first_decoder_weights(settings: SearchSettings) -> dict[str, float]:
    """A feature that is switched off has the weight 0."""
    weights = dict(features.DECODER_FEATURES)
    if not settings.edit_features:
        weights |= dict.fromkeys(features.EDIT_FEATURES, 0.0)
    if not settings.class_lm:
        weights["class_lm"] = 0.0
    return weights | features.EXTERNAL_FEATURE if settings.kenlm else weights


@dataclass(frozen=True)
class Tuner:
    chunks: Sequence[HeldOut]
    settings: TuningSettings
    seed: int
    threads: int

    def decoder(self, name: str, search: Search, first: dict[str, float]) -> Tuned:
        switched_off = [
            column
            for column, (feature, weight) in enumerate(first.items())
            if weight == 0 and feature in features.EDIT_FEATURES
        ]

        def decode(batch: Batch, weights: Weights) -> NBest:
            lists = batch.decode(name, weights, search, _LIST_SIZE)
            lists.features[:, switched_off] = 0
            return lists

        return self.fit(in_threads(HeldOut.batch, self.chunks, self.threads), decode, first)

    def network(self, systems: Systems, first: dict[str, float]) -> Tuned:
        def prepare(chunk: HeldOut) -> Networks:
            batch = chunk.batch()
            return Networks(batch, systems.voters(batch))

        return self.fit(in_threads(prepare, self.chunks, self.threads), decode_network, first)

    def fit(
        self,
        prepared: Sequence[_Prepared],
        decode: Callable[[_Prepared, Weights], NBest],
        first: dict[str, float],
    ) -> Tuned:
        """`prepared` holds, for each chunk, all that does not depend on the weights."""
        tune = {"risk": risk.tune, "mert": mert.tune, "mira": mira.tune}[self.settings.optimiser]
        result = tune(
            lambda weights: NBest.join(
                in_threads(lambda one: decode(one, weights), prepared, self.threads)
            ),
            Ragged.join([chunk.pe for chunk in self.chunks]),
            as_vector(first),
            metric=self.settings.metric,
            rounds=self.settings.rounds,
            seed=self.seed,
            threads=self.threads,
        )
        sample = NBest.join([decode(one, result.weights) for one in prepared[:3]])
        weights = with_posterior_scale(result.weights, sample)
        return Tuned(dict(zip(first, weights.tolist(), strict=True)), result.rounds)


def decode_network(networks: Networks, weights: Weights) -> NBest:
    return networks.decode(weights, _LIST_SIZE)
