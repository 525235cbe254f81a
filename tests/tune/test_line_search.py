from itertools import pairwise

import numpy as np
import pytest

from ape.metrics.ter import ter_scores
from ape.tune.ascent import best_step, line_scores
from ape.tune.pool import Hypotheses


@pytest.mark.parametrize("whole_numbers", [False, True], ids=["distinct", "ties"])
@pytest.mark.parametrize("seed", range(5))
def test_the_line_search_agrees_with_a_grid(seed, whole_numbers):
    generator = np.random.default_rng(seed)
    starts = np.concatenate([[0], np.cumsum(generator.integers(1, 40, 12))])
    lines = generator.normal(0, 2, (2, starts[-1]))
    intercepts, slopes = (lines.round() if whole_numbers else lines).astype(np.float32)
    statistics = generator.integers(1, 50, (starts[-1], 2), np.int32)
    candidates = Hypotheses(np.stack([intercepts, slopes]), statistics, starts)

    bounds, scores = line_scores(candidates, ter_scores, intercepts, slopes, 3)

    assert (bounds[0], bounds[-1]) == (-3, 3)
    assert len(scores) > 5
    for step in np.linspace(-2.99, 2.99, 300) + np.pi / 1000:
        model = intercepts + step * slopes.astype(float)
        best = [a + model[a:b].argmax() for a, b in pairwise(starts)]
        edits, words = statistics[best].sum(axis=0)
        assert scores[np.searchsorted(bounds, step) - 1] == pytest.approx(100 * edits / words)


def test_the_shortlist_keeps_a_low_scorer_that_a_small_change_would_put_first():
    features = np.float32([[-1, 0, -2, 0, 5], [0, 0, 50, 0, 5]])
    numbers = np.arange(5, dtype=np.int32)[:, None]
    candidates = Hypotheses(features, numbers, np.array([0, 4, 5]))
    shortlist = candidates.shortlist(np.array([1.0, 0]), np.ones(2), 2)
    assert shortlist.statistics.ravel().tolist() == [1, 2, 4]
    assert shortlist.starts.tolist() == [0, 2, 3]


def test_a_broad_hill_beats_a_narrow_peak():
    bounds = np.array([-1, -0.501, -0.5, 0.2, 0.6, 1])
    assert best_step(bounds, np.array([50, 55, 50, 51, 50])) == pytest.approx(0.4)


def test_a_negligible_gain_is_no_reason_to_move():
    assert best_step(np.array([-1, 0.5, 1]), np.array([50, 50.001])) == 0


def test_a_segment_without_hypotheses_is_refused():
    line = np.zeros(2, np.float32)
    candidates = Hypotheses(line[None], np.ones((2, 2), np.int32), np.array([0, 2, 2]))
    with pytest.raises(ValueError, match="at least one row"):
        line_scores(candidates, ter_scores, line, line, 1)
