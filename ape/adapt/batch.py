"""Decoding with the learnt table and language model, and the features that they add."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ape._native import adapt as native
from ape.search.batch import Batch, Search
from ape.search.features import DECODER_FEATURES, Weights
from ape.search.nbest import NBest

# In the order of the native `LearntFeature`. First weights, on the tuned ones' scale.
LEARNT_FEATURES = {
    "support": -0.2,
    "learnt_share": 1.0,
    "sample_size": 0.0,
    "pair_count": 0.0,
    "singleton_input": 0.0,
    "singleton_pair": 0.0,
    "kept_share": 0.0,
    "learnt_lm": 0.0,
    "learnt_lm_gain": 0.05,
    "learnt_unknown": 0.0,
}
# These vary some ten times as much as the counts, and would take over every MIRA step.
_LOGARITHMS = ("_lm", "_lm_gain", "_forward", "_backward", "source_phrase", "kenlm")


def feature_scales(names: Iterable[str]) -> NDArray[np.float32]:
    return np.array([10 if name.endswith(_LOGARITHMS) else 1 for name in names], np.float32)


def with_learnt_features(tuned: dict[str, float]) -> dict[str, float]:
    """An external language model's weight stays the last."""
    return {name: tuned[name] for name in DECODER_FEATURES} | LEARNT_FEATURES | tuned


# The exact scores of the language models come after the search, so it must leave them a choice.
RESCORED = 30


class AdaptedBatch(Batch):
    def __init__(
        self,
        static: Batch,
        table: native.LearntTable | None,
        language_model: native.PitmanYorModel | None,
    ) -> None:
        self.knowledge, self.vocabulary = static.knowledge, static.vocabulary
        self.mt, self.sources, self.locks = static.mt, static.sources, static.locks
        self.alts, self.options, self.lists = static.alts, static.options, {}
        self._learnt = native.LearntBatch(static.options, table, language_model)

    def _search(
        self, decoder: str, weights: Weights, search: Search, count: int, derive: bool
    ) -> NBest:
        """`weights` include the learnt features. The lists have no derivations."""
        fields = self._learnt.decode(
            decoder == "hiero", weights, search.beam, search.distortion_limit, max(count, RESCORED)
        )
        ranked = NBest(*fields).reranked(weights)
        return ranked if count >= RESCORED else ranked.top(count)
