"""The parts of a model that are counted rather than tuned, and so can leave segments out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.combine.alt_record import AltRecord, word_hashes
from ape.corpus.pair import Pair
from ape.corpus.roles import ALT_ROLES
from ape.lm.ngram import estimate
from ape.model.corpus import TrainingCorpus
from ape.model.other_engines import encode_alts
from ape.model.settings import RuleSettings
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs, count_rules
from ape.search.batch import LONGEST_SEGMENT, HeldOut, Knowledge
from ape.text.traits import word_classes, word_traits
from ape.text.vocabulary import OpenVocabulary

FOLDS = 10
_OWN_CLASSES = 150
_CLASS_ORDER = 4
_MOST_PAIRS_IN_A_RECORD = 30_000


def aligned_pairs(corpus: TrainingCorpus, use_source: bool) -> AlignedPairs:
    if use_source:
        return corpus.pairs
    blank = Ragged.blank(len(corpus.pairs.mt))
    return replace(corpus.pairs, source=blank, source_pe_links=blank, source_mt_links=blank)


def corpus_traits(corpus: TrainingCorpus) -> NDArray[np.uint32]:
    counts = np.bincount(corpus.pairs.pe.values, minlength=len(corpus.vocabulary))
    frequent = np.argsort(-counts, kind="stable")[:_OWN_CLASSES]
    return word_traits(corpus.vocabulary.words, set(frequent[counts[frequent] >= 20].tolist()))


def count_word_lm(
    pe: Ragged, monolingual: Ragged, order: int, threads: int
) -> tuple[Arrays, list[int]]:
    return estimate("word_lm", Ragged.join([pe, monolingual]), order, threads)


def count_pairs(pairs: AlignedPairs, traits: NDArray[np.uint32], threads: int) -> Arrays:
    """With the word language model, this is all that `Knowledge` needs."""
    class_lm, _ = estimate("class_lm", pairs.pe.mapped(word_classes(traits)), _CLASS_ORDER, threads)
    return {"traits": traits} | class_lm | count_rules(pairs, traits, threads)


def count_alts(corpus: TrainingCorpus, rows: NDArray[np.int64]) -> Arrays:
    """The record of each other engine, in the latest of these rows."""
    arrays: Arrays = {}
    for name, alt in zip(ALT_ROLES, corpus.hashed_alts, strict=False):
        given = rows[alt.lengths[rows] > 0][-_MOST_PAIRS_IN_A_RECORD:]
        hashes = word_hashes(corpus.vocabulary.words)
        mt, pe = (side.take(given).mapped(hashes) for side in (corpus.pairs.mt, corpus.pairs.pe))
        arrays |= AltRecord.counted(mt, alt.take(given), pe).arrays(name)
    return arrays


@dataclass(frozen=True, eq=False)
class Counted:
    """A corpus and what was counted from it."""

    corpus: TrainingCorpus
    arrays: Arrays
    rules: RuleSettings
    lm_order: int

    def short(self, pairs: Sequence[Pair]) -> list[Pair]:
        words = self.corpus.tokeniser.words
        return [
            pair
            for pair in pairs
            if all(len(words(text or "")) <= LONGEST_SEGMENT for text in pair[:3])
        ]

    def unseen(self, pairs: Sequence[Pair]) -> HeldOut:
        """Pairs from outside the corpus. Over-long ones are left out."""
        words = self.corpus.tokeniser.words
        triples = [
            (words(pair.mt), words(pair.source or ""), words(pair.pe)) for pair in self.short(pairs)
        ]
        vocabulary = OpenVocabulary(self.corpus.vocabulary)
        sides = [vocabulary.encode([triple[side] for triple in triples]) for side in range(3)]
        mt, sources, pe = sides
        alts = self._alts([pair.alts for pair in self.short(pairs)], vocabulary)
        knowledge = Knowledge(self.arrays, self.rules.max_phrase_length)
        return HeldOut(knowledge, vocabulary, mt, sources, pe, alts, self.arrays)

    def jackknifed(
        self, most: int, seed: int, threads: int, among: NDArray[np.bool_] | bool = True
    ) -> Iterator[HeldOut]:
        """Up to `most` training pairs, a tenth of the corpus at a time, with counts of the rest."""
        pairs = aligned_pairs(self.corpus, self.rules.use_source)
        order = np.random.default_rng(seed).permutation(len(pairs.mt))
        short = (
            np.max([side.lengths for side in (pairs.mt, pairs.pe, pairs.source)], axis=0)
            <= LONGEST_SEGMENT
        )
        chosen = order[(short & among)[order]][:most]
        folds = min(len(chosen), round(FOLDS * len(chosen) / max(len(order), 1)) or 1)
        for fold in np.array_split(chosen, folds) if folds else []:
            rest = pairs.take(np.setdiff1d(order, fold))
            arrays, _ = count_word_lm(rest.pe, self.corpus.monolingual, self.lm_order, threads)
            arrays |= count_pairs(rest, self.arrays["traits"], threads)
            knowledge = Knowledge(arrays, self.rules.max_phrase_length)
            mt, sources, pe = (side.take(fold) for side in (pairs.mt, pairs.source, pairs.pe))
            vocabulary, texts = OpenVocabulary(self.corpus.vocabulary), self.corpus.alts
            alts = self._alts([texts[row] for row in fold] if texts else [], vocabulary)
            records = count_alts(self.corpus, np.setdiff1d(order, fold))
            yield HeldOut(knowledge, vocabulary, mt, sources, pe, alts, records)
            del arrays, knowledge

    def _alts(self, texts: Sequence[Sequence[str]], vocabulary: OpenVocabulary) -> list[Ragged]:
        return encode_alts(texts, self.corpus.alt_count, self.corpus.tokeniser, vocabulary)
