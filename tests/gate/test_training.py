from dataclasses import replace
from random import Random

import pytest
from small_models import as_pairs, train

from ape.model.loaded import Model
from ape.model.store import read_model
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.vocabulary import OpenVocabulary

WORDS = ["open", "close", "the", "new", "old", "file", "menu", "page", "and", "then", "your"]


def pairs(seed, count, with_term):
    """Only the first `with_term` need a correction."""
    random, rows = Random(seed), []
    for number in range(count):
        before, after = (" ".join(random.choices(WORDS, k=3)) for _ in range(2))
        old, new = ("folder", "directory") if number < with_term else ("window", "window")
        rows.append((f"{before} {old} {after}", f"{before} {new} {after}"))
    return as_pairs(rows)


def final_facts(model):
    return read_model(model).facts["final"]


@pytest.mark.parametrize(("mended_on_dev", "pairs_behind_gate"), [(1, 330), (40, 300)])
def test_a_gate_is_kept_unless_dev_needs_a_second_look(tmp_path, mended_on_dev, pairs_behind_gate):
    corpus, dev = pairs(1, 330, 150), pairs(2, 500, mended_on_dev)
    first = train(tmp_path / "first", corpus[:300], dev)
    grown = train(tmp_path / "grown", corpus, dev, earlier=first)
    for facts in map(final_facts, (first, grown)):
        assert facts["dev"]["better"] == mended_on_dev
        assert facts["policy"]["uses_gate"]
    assert final_facts(grown)["fit"]["pairs"] == pairs_behind_gate


def test_training_pairs_cannot_stand_in_for_a_gain_on_dev(tmp_path):
    model = train(tmp_path, pairs(1, 300, 150), pairs(2, 500, 0))
    assert not final_facts(model)["policy"]["uses_gate"]


def test_edits_that_are_spared_the_examination_would_not_have_been_made(tmp_path):
    model = Model.load(train(tmp_path, pairs(1, 300, 150), pairs(2, 500, 250)))
    gate, vocabulary = model.gate, OpenVocabulary(model.vocabulary)
    mt = vocabulary.encode([pair.mt.split() for pair in pairs(3, 80, 40)])
    batch = Batch(model.knowledge, vocabulary, mt, Ragged.blank(80), Ragged.blank(80))
    some, every = (gate.gains(batch, least)[1] for least in (gate.policy.least_balance, None))
    assert len(some) < len(every) / 2
    thorough = replace(gate, policy=replace(gate.policy, least_balance=None))
    made = list(gate.edits(batch, None))
    assert len(made) == 40
    assert made == list(thorough.edits(batch, None))
