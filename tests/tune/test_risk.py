import numpy as np
import pytest
from tuning_task import INITIAL, Task

from ape.tune.objective import objective_for
from ape.tune.pool import Pool
from ape.tune.risk import Risk, tune

WEIGHTS = np.array([0.5, 0.2, -0.3, 1.0])


def risk_of(task, metric):
    objective = objective_for(metric, task.references)
    pool = Pool(objective, task.decode(INITIAL))
    return pool.candidates, Risk(pool.candidates, objective.scores, len(task.references.values))


def test_the_risk_by_ter_is_the_expected_number_of_edits():
    candidates, risk = risk_of(Task(0), "ter")
    odds = np.exp(WEIGHTS @ candidates.features).reshape(-1, 5)
    edits = candidates.statistics[:, 0].reshape(-1, 5)
    expected = ((odds * edits).sum(axis=1) / odds.sum(axis=1)).sum()
    assert risk.at(WEIGHTS)[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("metric", ["bleu", "ter", "mix"])
def test_the_gradient_is_that_of_finite_differences(metric):
    _, risk = risk_of(Task(0), metric)
    slopes = [
        (risk.at(WEIGHTS + nudge)[0] - risk.at(WEIGHTS - nudge)[0]) / 0.02
        for nudge in np.eye(4) / 100
    ]
    assert risk.at(WEIGHTS)[1] == pytest.approx(slopes, abs=0.05)
    assert slopes[0] < -10


def test_the_result_depends_little_on_the_start():
    task = Task(0)
    task.features[..., 0] += 2 * task.features[..., 1]
    found = [
        tune(task.decode, task.references, start, metric="mix", rounds=8, seed=0, threads=1).weights
        for start in (INITIAL, np.array([1, 0, 1, 0], np.float32))
    ]
    for weights in found:
        assert weights[:3] / weights[0] == pytest.approx([1, -2, 0], abs=0.15)
