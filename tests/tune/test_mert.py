import numpy as np
import pytest
from tuning_task import INITIAL, Task

from ape.ragged import Ragged
from ape.search.nbest import NBest
from ape.tune.mert import tune
from ape.tune.objective import Objective, objective_for


def run(task, initial=INITIAL, decode=None, **changes):
    settings = {"metric": "mix", "rounds": 5, "seed": 1, "threads": 1} | changes
    return tune(decode or task.decode, task.references, initial, **settings)


@pytest.mark.parametrize("metric", ["bleu", "ter", "mix"])
def test_tuned_weights_do_as_well_as_the_true_ones_on_unseen_segments(metric):
    dev, unseen = Task(0), Task(1)
    result = run(dev, metric=metric)
    assert unseen.ter(result.weights) < unseen.ter(np.array([1, 0, 0, 0])) + 0.5
    assert result.rounds[0].ter == dev.ter(INITIAL) > 20
    best = result.rounds[result.best_round]
    assert best.ter == dev.ter(result.weights)
    expected = {"bleu": best.bleu, "ter": -best.ter, "mix": (best.bleu - best.ter) / 2}
    assert best.objective == pytest.approx(expected[metric])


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


def test_weights_that_decode_worse_are_not_returned():
    task, calls = Task(0), []

    def decode(weights):
        calls.append(weights)
        return task.decode(weights if len(calls) == 1 else np.array([-1, 0, 0, 0]))

    result = run(task, decode=decode)
    assert len(result.rounds) > 1
    assert result.best_round == 0
    assert result.weights == pytest.approx(INITIAL / 2.5)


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


@pytest.mark.parametrize("metric", ["bleu", "ter", "mix"])
@pytest.mark.parametrize(
    ("references", "hypotheses", "starts"),
    [([], [], [0]), ([[]], [[]], [0, 1]), ([[], [1, 2]], [[], [1, 2], [1]], [0, 1, 3])],
)
def test_with_nothing_to_learn_the_initial_weights_stay(references, hypotheses, starts, metric):
    features = -np.arange(2 * len(hypotheses), dtype=np.float32).reshape(-1, 2)
    nbest = NBest(Ragged.of(hypotheses), features, np.array(starts))
    initial = np.array([3, 1], np.float32)
    result = tune(
        lambda _: nbest, Ragged.of(references), initial, metric=metric, rounds=3, seed=0, threads=1
    )
    assert result.weights.tolist() == [0.75, 0.25]
    assert len(result.rounds) <= 1
    assert all(np.isfinite([one.bleu, one.ter, one.objective]).all() for one in result.rounds)
