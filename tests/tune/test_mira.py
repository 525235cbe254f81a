import numpy as np
import pytest
from small_models import sample
from tuning_task import INITIAL, Task

from ape.model.held_out import HeldOut
from ape.model.loaded import Model
from ape.model.settings import TuningSettings
from ape.model.tuning import Tuner
from ape.search.features import DECODER_FEATURES
from ape.text.open_vocabulary import OpenVocabulary
from ape.tune.mira import mira_step, tune

FEATURES = np.array([[1, 0], [0, 1], [-5, -5]], np.float32)


def test_a_step_gives_hope_just_its_margin_unless_it_is_capped():
    weights, gains = np.array([1.0, 0.5]), np.array([0.0, 2.0, 1.0])
    scores = FEATURES @ (weights + mira_step(FEATURES, gains, weights, 10))
    assert scores[1] - scores[0] == pytest.approx(2)
    assert mira_step(FEATURES, gains, weights, 0.01).tolist() == [-0.01, 0.01]


def test_there_is_no_step_once_the_margin_holds():
    assert not mira_step(FEATURES, np.array([0.0, 2.0, 1.0]), np.array([0.0, 3.0]), 10).any()


@pytest.mark.parametrize("metric", ["bleu", "ter", "mix"])
def test_tuned_weights_do_nearly_as_well_as_the_true_ones_on_unseen_segments(metric):
    dev, unseen = Task(0), Task(1)
    result = tune(dev.decode, dev.references, INITIAL, metric=metric, rounds=5, seed=1, threads=1)
    assert result.rounds[0].ter > 20
    assert result.rounds[result.best_round].ter == dev.ter(result.weights)
    assert unseen.ter(result.weights) < unseen.ter(np.array([1, 0, 0, 0])) + 0.5


def test_the_setting_chooses_mira_for_a_decoder(sample_model):
    model, pairs = Model.load(sample_model), sample("dev")[:40]
    vocabulary, words = OpenVocabulary(model.vocabulary), model.tokeniser.words
    mt, pe, sources = (
        vocabulary.encode([words(pair[side]) for pair in pairs]) for side in range(3)
    )
    chunks = [HeldOut(model.knowledge, vocabulary, mt, sources, pe)]
    by_mert, by_mira = (
        Tuner(chunks, TuningSettings(rounds=2, optimiser=optimiser), 1, 1).decoder(
            "phrase", model.systems.search, dict(DECODER_FEATURES)
        )
        for optimiser in ("mert", "mira")
    )
    assert by_mira.weights != by_mert.weights
    assert min(one.ter for one in by_mira.rounds) < by_mira.rounds[0].ter
