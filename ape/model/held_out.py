"""Segments with their post-edits, each facing counts that have not seen it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ape.arrays import Arrays
from ape.corpus.pair import Pair
from ape.model.corpus import TrainingCorpus
from ape.model.counts import aligned_pairs, count_pairs, count_word_lm
from ape.model.settings import RuleSettings
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch, Knowledge
from ape.text.open_vocabulary import OpenVocabulary

FOLDS = 10
_CHUNK = 125
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class HeldOut:
    knowledge: Knowledge
    vocabulary: OpenVocabulary
    mt: Ragged
    sources: Ragged
    pe: Ragged

    def chunks(self) -> list["HeldOut"]:
        """Pieces small enough to share out between threads."""
        return [
            HeldOut(
                self.knowledge,
                self.vocabulary,
                *(side.take(rows) for side in (self.mt, self.sources, self.pe)),
            )
            for rows in np.array_split(np.arange(len(self.mt)), len(self.mt) // _CHUNK + 1)
        ]

    def batch(self) -> Batch:
        return Batch(
            self.knowledge, self.vocabulary, self.mt, self.sources, Ragged.blank(len(self.mt))
        )


def in_threads(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int
) -> list[_Result]:
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


@dataclass(frozen=True, eq=False)
class Counted:
    """A corpus and what was counted from it."""

    corpus: TrainingCorpus
    arrays: Arrays
    rules: RuleSettings
    lm_order: int

    def unseen(self, pairs: Sequence[Pair]) -> HeldOut:
        """Pairs from outside the corpus. Over-long ones are left out."""
        words = self.corpus.tokeniser.words
        triples = [(words(pair.mt), words(pair.source or ""), words(pair.pe)) for pair in pairs]
        triples = [triple for triple in triples if max(map(len, triple)) <= LONGEST_SEGMENT]
        vocabulary = OpenVocabulary(self.corpus.vocabulary)
        sides = [vocabulary.encode([triple[side] for triple in triples]) for side in range(3)]
        return HeldOut(Knowledge(self.arrays, self.rules.max_phrase_length), vocabulary, *sides)

    def jackknifed(self, most: int, seed: int, threads: int) -> Iterator[HeldOut]:
        """Up to `most` training pairs, a tenth of the corpus at a time, with counts of the rest."""
        pairs = aligned_pairs(self.corpus, self.rules.use_source)
        order = np.random.default_rng(seed).permutation(len(pairs.mt))
        short = (
            np.max([side.lengths for side in (pairs.mt, pairs.pe, pairs.source)], axis=0)
            <= LONGEST_SEGMENT
        )
        chosen = order[short[order]][:most]
        folds = min(len(chosen), round(FOLDS * len(chosen) / max(len(order), 1)) or 1)
        for fold in np.array_split(chosen, folds) if folds else []:
            rest = pairs.take(np.setdiff1d(order, fold))
            arrays, _ = count_word_lm(rest.pe, self.corpus.monolingual, self.lm_order, threads)
            arrays |= count_pairs(rest, self.arrays["traits"], threads)
            knowledge = Knowledge(arrays, self.rules.max_phrase_length)
            sides = (side.take(fold) for side in (pairs.mt, pairs.source, pairs.pe))
            yield HeldOut(knowledge, OpenVocabulary(self.corpus.vocabulary), *sides)
            del arrays, knowledge
