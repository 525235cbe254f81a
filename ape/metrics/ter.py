"""Translation edit rate (Snover et al. 2006), with the same edit counts as sacreBLEU."""

import numpy as np
from numpy.typing import NDArray

from ape._native import metrics as native
from ape.metrics.statistics import Scores, Statistics, ratio, total
from ape.ragged import Ragged


def ter_edits(hypotheses: Ragged, references: Ragged, threads: int = 1) -> NDArray[np.int32]:
    """Shifts, insertions, deletions and substitutions from each hypothesis to its reference."""
    return native.ter_edits(hypotheses, references, threads)


def ter_links(hypotheses: Ragged, references: Ragged, threads: int = 1) -> Ragged:
    """Matches and substitutions as sorted `i << 16 | j`, with i the place before any shift."""
    return native.ter_links(hypotheses, references, threads)


def ter_statistics(hypotheses: Ragged, references: Ragged, threads: int = 1) -> Statistics:
    """Columns: edits, reference words."""
    edits = ter_edits(hypotheses, references, threads)
    return np.column_stack([edits, references.lengths.astype(np.int32)])


def ter_scores(statistics: Statistics) -> Scores:
    """Edits per 100 reference words; 100 for any edit against an empty reference."""
    edits, words = statistics.T
    return 100 * ratio(edits, np.where(words > 0, words, edits))


def corpus_ter(statistics: Statistics) -> float:
    return float(ter_scores(total(statistics))[0])
