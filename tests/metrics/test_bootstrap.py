import numpy as np
import pytest

from ape.metrics.bootstrap import Bootstrap, Difference, paired_bootstrap
from ape.metrics.ter import ter_scores


def test_the_interval_of_a_mean_is_the_normal_one():
    gains = np.random.default_rng(0).normal(0.1, 1, 2500)
    found = paired_bootstrap(gains, np.ones(2500), samples=2000)
    margin = 1.96 * gains.std() / 50
    assert found.value == pytest.approx(gains.mean())
    assert [found.low, found.high] == pytest.approx(
        gains.mean() + margin * np.array([-1, 1]), abs=0.004
    )
    assert found.significant


def test_chance_is_called_significant_about_once_in_twenty():
    generator, bootstrap = np.random.default_rng(0), Bootstrap(100, samples=400)
    trials = [bootstrap.mean_gain(generator.integers(-2, 3, 100), [10] * 100) for _ in range(400)]
    assert 8 <= sum(trial.significant for trial in trials) <= 32


def test_samples_are_paired():
    edits = np.random.default_rng(0).integers(1, 50, 40)
    baseline = np.column_stack([edits, [50] * 40]).astype(np.int32)
    found = Bootstrap(40).compare(baseline, baseline - np.int32([1, 0]), ter_scores)
    assert [found.low, found.value, found.high] == pytest.approx([-2, -2, -2])
    assert found.significant


def test_a_few_agreeing_segments_prove_nothing():
    assert paired_bootstrap([1, 2, 1], [5, 5, 5]).p == 0.25


@pytest.mark.parametrize("segments", [0, 9])
def test_no_difference(segments):
    assert paired_bootstrap([0] * segments, [3] * segments) == Difference(0, 0, 0, 1)


def test_the_seed_decides_the_samples():
    figures = np.arange(-20, 30), np.arange(50)
    assert paired_bootstrap(*figures, seed=1) == paired_bootstrap(*figures, seed=1)
    assert paired_bootstrap(*figures, seed=1) != paired_bootstrap(*figures, seed=2)
