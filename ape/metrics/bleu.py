"""BLEU (Papineni et al. 2002) from 0 to 100, with sacreBLEU's default smoothing."""

import numpy as np

from ape._native import metrics as native
from ape.metrics.statistics import Scores, Statistics, total
from ape.ragged import Ragged


def bleu_statistics(hypotheses: Ragged, references: Ragged, threads: int = 1) -> Statistics:
    """Columns: clipped matches for n = 1..4, n-grams for n = 1..4, words, reference words."""
    return native.bleu_statistics(hypotheses, references, threads)


def bleu_scores(statistics: Statistics) -> Scores:
    """The score of each row, taken as the sum over a corpus."""
    return native.bleu_scores(np.ascontiguousarray(statistics), False)


def corpus_bleu(statistics: Statistics) -> float:
    return float(bleu_scores(total(statistics))[0])


def sentence_bleu(statistics: Statistics) -> Scores:
    """The score of each row, leaving out the orders that are longer than its hypothesis."""
    return native.bleu_scores(np.ascontiguousarray(statistics), True)
