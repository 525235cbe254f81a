import numpy as np
import pytest
from tuning_task import INITIAL, Task

from ape.tune.mert import tune
from ape.tune.objective import Objective, objective_for


def run(task, initial=INITIAL, **changes):
    settings = {"metric": "mix", "rounds": 5, "seed": 1, "threads": 1} | changes
    return tune(task.decode, task.references, initial, **settings)


def test_weights_are_normalised_and_a_constant_feature_keeps_its_share():
    weights = run(Task(0)).weights
    assert weights.dtype == np.float32
    assert np.abs(weights).sum() == pytest.approx(1)
    assert weights[3] == pytest.approx(0.4 / 2.5)


@pytest.mark.parametrize("initial", [[0, 0, 0, 0], [0, 0, 0, 1], [-1, 0, 0, 0]])
def test_a_useless_start_is_left_behind(initial):
    task = Task(0)
    assert task.ter(run(task, np.array(initial, np.float32)).weights) < 10


def test_the_seed_decides_the_result_and_threads_do_not():
    task = Task(0)
    weights = run(task).weights.tolist()
    assert run(task, threads=3).weights.tolist() == weights
    assert run(task, seed=2).weights.tolist() != weights


def test_tuning_stops_when_nothing_is_gained():
    assert len(run(Task(0), rounds=30).rounds) < 10


def test_another_additive_metric_is_asked_once_about_each_hypothesis():
    task, asked = Task(0), []
    ter = objective_for("ter", task.references)

    def statistics(hypotheses, segments):
        # Not the calls that score a round's output.
        if segments.tolist() != list(range(len(task.references))):
            asked.extend(zip(segments.tolist(), map(tuple, hypotheses), strict=True))
        return ter.statistics(hypotheses, segments)

    # An error-free hypothesis can occur twice in a list, which a decoder does not allow.
    task.texts[..., 0] = 1000 + np.arange(task.texts.shape[1])
    result = run(task, metric=Objective(statistics, lambda totals: -ter.scores(totals)))
    assert task.ter(result.weights) > task.ter(INITIAL) + 10
    assert len(asked) == len(set(asked)) > 5 * len(task.references)
