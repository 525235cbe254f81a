import json
from dataclasses import replace

import numpy as np
import pytest
from small_models import sample

from ape.errors import ApeError, ApeWarning
from ape.interactive.assistant import Assistant
from ape.interactive.preferences import Preferences, first_weights
from ape.interactive.retuning import AdaGrad, Choices, LoggedEdit, retune, wanted_distribution
from ape.model.systems import Systems
from ape.search.features import as_vector


def test_the_wanted_distribution_follows_the_formula():
    odds = np.array([0.5 / np.log(3), 0.9 / np.log(2), 0, 0.5 / np.log(3)])
    assert wanted_distribution(np.array([0.5, 0.1, 1.4, 0.5])) == pytest.approx(odds / odds.sum())
    assert not wanted_distribution(np.array([1.0, 2.0])).any()


def test_the_gradient_is_that_of_the_loss():
    chance = np.random.default_rng(0)
    fired = chance.integers(0, 6, (2, 30))
    choices = Choices(chance.normal(size=(6, 4)), *fired, chance.uniform(0, 1.2, 6))
    weights = chance.normal(size=10)

    def loss(at):
        return choices.loss(at[:4], at[4:])

    numeric = [(loss(weights + h)[0] - loss(weights - h)[0]) / 2e-6 for h in 1e-6 * np.eye(10)]
    assert np.concatenate(loss(weights)[1:]) == pytest.approx(numeric, abs=1e-6)
    assert np.abs(numeric).min() > 1e-4


def test_adagrad_finds_the_lasso_solution():
    optimiser, goal = AdaGrad(np.zeros(3), 1.0, 0.5), np.array([2.0, -1.0, 0.3])
    for _ in range(300):
        optimiser.step(optimiser.weights - goal)
    assert optimiser.weights.tolist() == [pytest.approx(1.5), pytest.approx(-0.5), 0]


def test_a_habit_of_the_user_is_learnt(corrector):
    """This user wants the MT left alone, whatever the model says."""
    pairs = sample("test")
    result = retune(corrector, [LoggedEdit(p.mt, p.source, p.mt, p.mt) for p in pairs])
    assert (result.records, result.held_out) == (100, 20)
    assert result.after < 0.8 * result.before
    assert len(result.preferences.link_features) > 0
    session = Assistant(corrector, result.preferences).open(pairs[0].mt, pairs[0].source)
    assert session.complete("").text == session.first


def test_weights_that_do_not_help_are_not_kept(corrector):
    pairs = sample("test")[:50]
    outputs = corrector.correct([p.mt for p in pairs], [p.source for p in pairs])
    records = [
        LoggedEdit(p.mt, p.source, o.text, o.text) for p, o in zip(pairs, outputs, strict=True)
    ]
    result = retune(corrector, records)
    assert (result.preferences, result.before) == (None, 0)
    with pytest.raises(ApeError, match="has 10"):
        retune(corrector, records[:10] * 9)


def test_preferences_are_stored_for_one_model(model, tmp_path):
    path, weights = tmp_path / "preferences.json", as_vector(first_weights(model))
    assert Preferences.load(path, model) is None
    Preferences(weights / 3, np.array([4, 9], np.uint32), weights[:2]).save(path, model)
    loaded = Preferences.load(path, model)
    assert (loaded.weights == weights / 3).all()
    assert loaded.link_features.tolist() == [4, 9]

    with pytest.raises(ApeError, match="cannot be written"):
        loaded.save(tmp_path / "absent" / "preferences.json", model)

    other = {"hiero": model.systems.weights["hiero"] | {"word_lm": 9.0}}
    with pytest.warns(ApeWarning, match="another model"):
        assert not Preferences.load(
            path, replace(model, systems=Systems(model.systems.search, other))
        )
    stored = json.loads(path.read_text())
    for change, message in ({"weights": [1]}, "damaged"), ({"format_version": 2}, "newer"):
        path.write_text(json.dumps(stored | change))
        with pytest.raises(ApeError, match=message):
            Preferences.load(path, model)
