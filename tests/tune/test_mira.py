import numpy as np
import pytest

from ape.tune.mira import mira_step

FEATURES = np.array([[1, 0], [0, 1], [-5, -5]], np.float32)


def test_a_step_gives_hope_just_its_margin_unless_it_is_capped():
    weights, gains = np.array([1.0, 0.5]), np.array([0.0, 2.0, 1.0])
    scores = FEATURES @ (weights + mira_step(FEATURES, gains, weights, 10))
    assert scores[1] - scores[0] == pytest.approx(2)
    assert mira_step(FEATURES, gains, weights, 0.01).tolist() == [-0.01, 0.01]


def test_there_is_no_step_once_the_margin_holds():
    assert not mira_step(FEATURES, np.array([0.0, 2.0, 1.0]), np.array([0.0, 3.0]), 10).any()
