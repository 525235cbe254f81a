"""What holds for every optimiser."""

import numpy as np
import pytest
from small_models import sample
from tuning_task import INITIAL, Task

from ape.model.loaded import Model
from ape.model.settings import TuningSettings
from ape.model.tuning import Tuner
from ape.ragged import Ragged
from ape.search.batch import HeldOut
from ape.search.features import DECODER_FEATURES
from ape.search.nbest import NBest
from ape.text.vocabulary import OpenVocabulary
from ape.tune import mert, mira, risk

each_optimiser = pytest.mark.parametrize("tune", [mert.tune, mira.tune, risk.tune])
each_metric = pytest.mark.parametrize("metric", ["bleu", "ter", "mix"])


@each_optimiser
@each_metric
def test_tuned_weights_do_as_well_as_the_true_ones_on_unseen_segments(tune, metric):
    dev, unseen = Task(0), Task(1)
    result = tune(dev.decode, dev.references, INITIAL, metric=metric, rounds=5, seed=1, threads=1)
    assert unseen.ter(result.weights) < unseen.ter(np.array([1, 0, 0, 0])) + 0.5
    assert result.rounds[0].ter == dev.ter(INITIAL) > 20
    best = result.rounds[result.best_round]
    assert best.ter == dev.ter(result.weights)
    expected = {"bleu": best.bleu, "ter": -best.ter, "mix": (best.bleu - best.ter) / 2}
    assert best.objective == pytest.approx(expected[metric])


@each_optimiser
def test_weights_that_decode_worse_are_not_returned(tune):
    task, calls = Task(0), []

    def decode(weights):
        calls.append(weights)
        return task.decode(weights if len(calls) == 1 else np.array([-1, 0, 0, 0]))

    result = tune(decode, task.references, INITIAL, metric="mix", rounds=5, seed=1, threads=1)
    assert len(result.rounds) > 1
    assert result.best_round == 0
    assert result.weights / result.weights[1] == pytest.approx(INITIAL)


@pytest.mark.parametrize("tune", [mert.tune, risk.tune])
@each_metric
@pytest.mark.parametrize(
    ("references", "hypotheses", "starts"),
    [([], [], [0]), ([[]], [[]], [0, 1]), ([[], [1, 2]], [[], [1, 2], [1]], [0, 1, 3])],
)
def test_with_nothing_to_learn_the_ranking_stays(tune, references, hypotheses, starts, metric):
    features = -np.arange(2 * len(hypotheses), dtype=np.float32).reshape(-1, 2)
    nbest = NBest(Ragged.of(hypotheses), features, np.array(starts))
    initial = np.array([3, 1], np.float32)
    result = tune(
        lambda _: nbest, Ragged.of(references), initial, metric=metric, rounds=3, seed=0, threads=1
    )
    assert (result.weights > 0).all()
    assert len(result.rounds) <= 2
    assert all(np.isfinite([one.bleu, one.ter, one.objective]).all() for one in result.rounds)


def test_the_setting_chooses_the_optimiser_for_a_decoder(sample_model):
    model, pairs = Model.load(sample_model), sample("dev")[:40]
    vocabulary, words = OpenVocabulary(model.vocabulary), model.tokeniser.words
    mt, pe, sources = (
        vocabulary.encode([words(pair[side]) for pair in pairs]) for side in range(3)
    )
    chunks = [HeldOut(model.knowledge, vocabulary, mt, sources, pe)]
    results = [
        Tuner(chunks, TuningSettings(rounds=2, optimiser=optimiser), 1, 1).decoder(
            "phrase", model.systems.search, dict(DECODER_FEATURES)
        )
        for optimiser in ("risk", "mert", "mira")
    ]
    assert len({tuple(tuned.weights.values()) for tuned in results}) == 3
    for tuned in results:
        assert min(one.ter for one in tuned.rounds) < tuned.rounds[0].ter
