"""The parts of a model that are counted rather than tuned, and so can leave segments out."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.lm.ngram import estimate
from ape.model.corpus import TrainingCorpus
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs, count_rules
from ape.text.traits import word_classes, word_traits

_OWN_CLASSES = 150
_CLASS_ORDER = 4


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
