"""Segments with the rules that apply to them, ready to be decoded under any weights."""

from dataclasses import dataclass, field

import numpy as np

from ape._native import search as native
from ape.lm.external import ExternalModel
from ape.ragged import Ragged
from ape.search.features import Weights
from ape.search.nbest import NBest
from ape.text.open_vocabulary import OpenVocabulary

Knowledge = native.Knowledge
DECODERS = ("phrase", "hiero")
# Aligning is quadratic in the length, so longer segments are corrected in pieces.
LONGEST_SEGMENT = 200
# An external language model sees only finished hypotheses, so it needs some to choose from.
_RESCORED = 50


@dataclass(frozen=True)
class Search:
    beam: int
    distortion_limit: int
    external: ExternalModel | None = None


@dataclass(eq=False)
class Batch:
    """For one thread at a time. An empty row of `sources` or `locks` means that there are none."""

    knowledge: Knowledge
    vocabulary: OpenVocabulary
    mt: Ragged
    sources: Ragged
    locks: Ragged
    options: native.Batch = field(init=False)

    def __post_init__(self) -> None:
        self.options = native.Batch(
            self.knowledge, self.mt, self.sources, self.locks, self.vocabulary.unknown_traits()
        )

    def decode(self, decoder: str, weights: Weights, search: Search, count: int) -> NBest:
        if search.external is None:
            return self._search(decoder, weights, search, count)
        lists = self._search(decoder, weights[:-1], search, max(count, _RESCORED))
        scores = search.external.log_probabilities(map(self.vocabulary.decode, lists.hypotheses))
        extended = NBest(lists.hypotheses, np.column_stack([lists.features, scores]), lists.starts)
        return extended.reranked(weights).top(count)

    def _search(self, decoder: str, weights: Weights, search: Search, count: int) -> NBest:
        if decoder == "hiero":
            return NBest(*self.options.decode_hierarchically(weights, search.beam, count))
        return NBest(
            *self.options.decode_phrases(weights, search.beam, search.distortion_limit, count)
        )
