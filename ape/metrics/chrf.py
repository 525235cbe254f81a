"""chrF (Popović 2015) with sacreBLEU's defaults: 1- to 6-grams, β = 2, white space ignored."""

from collections.abc import Sequence

import numpy as np

from ape._native import metrics as native
from ape.metrics.statistics import Scores, Statistics, ratio
from ape.ragged import Ragged

_BETA = 2


def _characters(texts: Sequence[str]) -> Ragged:
    packed = ["".join(text.split()) for text in texts]
    code_points = np.frombuffer("".join(packed).encode("utf-32-le", "surrogatepass"), "<u4")
    return Ragged.from_lengths(code_points.astype(np.uint32), [len(text) for text in packed])


def chrf_statistics(hypotheses: Sequence[str], references: Sequence[str]) -> Statistics:
    """Columns: matches, hypothesis n-grams and reference n-grams, each for n = 1..6."""
    written, wanted = _characters(hypotheses), _characters(references)
    matches = native.chrf_matches(written, wanted, 1)
    orders = np.arange(matches.shape[1])
    in_reference = np.maximum(wanted.lengths[:, None] - orders, 0)
    in_hypothesis = np.maximum(written.lengths[:, None] - orders, 0) * (in_reference > 0)
    return np.hstack([matches, in_hypothesis, in_reference]).astype(np.int32)


def chrf_scores(statistics: Statistics) -> Scores:
    matches, in_hypothesis, in_reference = np.hsplit(statistics, 3)
    orders = (in_hypothesis > 0).sum(axis=1)
    precision = ratio(ratio(matches, in_hypothesis).sum(axis=1), orders)
    recall = ratio(ratio(matches, in_reference).sum(axis=1), orders)
    return 100 * ratio((1 + _BETA**2) * precision * recall, _BETA**2 * precision + recall)
