"""A batch that is decoded with the learnt table and language model."""

from dataclasses import replace

import numpy as np

from ape._native import adapt as native
from ape.search.batch import Batch, Search
from ape.search.features import Weights
from ape.search.nbest import NBest

# The exact scores of the language models come after the search, so it must leave them a choice.
_RESCORED = 30


class AdaptedBatch(Batch):
    def __init__(
        self,
        static: Batch,
        table: native.LearntTable | None,
        language_model: native.PitmanYorModel | None,
    ) -> None:
        vars(self).update(vars(static))
        self._learnt = native.LearntBatch(static.options, table, language_model)

    def decode(
        self, decoder: str, weights: Weights, search: Search, count: int, derive: bool = False
    ) -> NBest:
        """`weights` include the learnt features. The lists have no derivations."""
        own = weights if search.external is None else weights[:-1]
        lists = NBest(
            *self._learnt.decode(
                decoder == "hiero", own, search.beam, search.distortion_limit, max(count, _RESCORED)
            )
        )
        if search.external is not None:
            texts = map(self.vocabulary.decode, lists.hypotheses)
            scores = search.external.log_probabilities(texts)
            lists = replace(lists, features=np.column_stack([lists.features, scores]))
        return lists.reranked(weights).top(count)
