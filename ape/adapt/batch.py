"""A batch that is decoded with the learnt table and language model."""

from ape._native import adapt as native
from ape.search.batch import Batch, Search
from ape.search.features import Weights
from ape.search.nbest import NBest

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
        self.options, self.lists = static.options, {}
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
