import math
from collections import Counter

import numpy as np
import pytest
from small_models import sample

from ape._native import adapt as native
from ape.adapt.adaptation import Adaptation, Background, Methods
from ape.adapt.journal import Entry, Record
from ape.adapt.simulation import RUNS, simulate
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.search.features import DECODER_FEATURES, as_vector
from ape.stages import simulate as stage
from ape.stages.pairs import save_pairs

EDGE = 0xFFFFFFFF
WORDS = 12


def sentences(seed, count):
    generator = np.random.default_rng(seed)
    return [np.minimum(generator.zipf(1.6, 6), WORDS - 1).tolist() for _ in range(count)]


def distribution(model, first, second):
    words = [*range(WORDS), EDGE]
    return [math.exp(model.log_probability(first, second, word)) for word in words]


def test_the_pitman_yor_model_is_a_distribution_and_forgets_exactly():
    model = native.PitmanYorModel(native.BackgroundSeating(Ragged.of(sentences(0, 300)), WORDS, 5))
    contexts = [(EDGE, EDGE), (EDGE, 1), (1, 1), (2, 7), (0, 0)]
    before = [distribution(model, *context) for context in contexts]
    model.push(Ragged.of([*sentences(1, 20), *[[0, 0, 5]] * 3]))
    after = [distribution(model, *context) for context in contexts]
    assert list(map(sum, before + after)) == pytest.approx([1] * 10, abs=1e-5)
    assert after[-1][5] > 5 * before[-1][5]
    for _ in range(23):
        model.pop()
    assert [distribution(model, *context) for context in contexts] == before


def test_the_pitman_yor_model_follows_its_equation_where_the_seating_is_certain():
    model = native.PitmanYorModel(native.BackgroundSeating(Ragged.of([[3]]), WORDS, 2))
    # Word 3 and the end each sit alone, in one restaurant of each order.
    unigram = (1 - 0.65 + (10 + 2 * 0.65) / (WORDS + 1)) / (10 + 2)
    bigram = (1 - 0.75 + (1 + 0.75) * unigram) / (1 + 1)
    trigram = (1 - 0.8 + (0.5 + 0.8) * bigram) / (0.5 + 1)
    assert distribution(model, 7, 7)[3] == pytest.approx(unigram)
    assert distribution(model, 7, EDGE)[3] == pytest.approx(bigram)
    assert distribution(model, EDGE, EDGE)[3] == pytest.approx(trigram)


def test_with_much_text_the_pitman_yor_model_nears_the_relative_frequencies():
    text = sentences(2, 4000)
    model = native.PitmanYorModel(native.BackgroundSeating(Ragged.of(text), WORDS, 3))
    firsts = Counter(sentence[0] for sentence in text)
    expected = [firsts[word] / len(text) for word in range(WORDS + 1)]
    assert distribution(model, EDGE, EDGE) == pytest.approx(expected, abs=0.005)


def lists_for(adaptation, mts, decoder="phrase"):
    vocabulary, blank = adaptation.words.for_batch(), Ragged.blank(len(mts))
    mt = vocabulary.encode([adaptation.model.tokeniser.words(text) for text in mts])
    static = Batch(adaptation.model.knowledge, vocabulary, mt, blank, blank)
    systems = adaptation.systems()
    weights = systems.weights[decoder]
    lists = adaptation.batch(static).decode(decoder, as_vector(weights), systems.search, 30)
    return static, lists, list(weights)


@pytest.mark.parametrize("decoder", ["phrase", "hiero"])
def test_before_any_pair_the_adapted_search_is_the_static_one(sample_model, decoder):
    model = Model.load(sample_model)
    mts = [pair.mt for pair in sample("test")[:40]]
    static, lists, _ = lists_for(Adaptation(Background(model)), mts, decoder)
    weights = as_vector(model.systems.weights[decoder])
    expected = static.decode(decoder, weights, model.systems.search, 1)
    assert list(lists.best) == list(expected.best)
    assert (lists.top(1).features[:, : len(DECODER_FEATURES)] == expected.features).all()


def test_learnt_counts_give_the_rule_features(sample_model):
    adaptation = Adaptation(Background(Model.load(sample_model)), Methods(language_model=False))
    outputs = ["quimbo"] * 3 + ["zorbo", "plin"]
    adaptation.add(
        [Record(Entry(id_, "zorbo", output, None), "", b"") for id_, output in enumerate(outputs)]
    )
    static, lists, names = lists_for(adaptation, ["zorbo"])
    rows = {
        static.vocabulary.decode(words)[0]: dict(zip(names, features, strict=True))
        for words, features in zip(lists.hypotheses, lists.features.tolist(), strict=True)
    }
    assert rows.keys() == set(outputs)
    assert [rows[word]["support"] for word in ("quimbo", "plin", "zorbo")] == [1, 1, 0]
    assert [rows[word]["singleton_pair"] for word in ("quimbo", "plin")] == [0, 1]
    # Three of five, discounted by a half and backed off to three links of five and one.
    expected = (3 - 0.5 + 3 / 6) / (5 + 1)
    assert math.exp(rows["quimbo"]["phrase_forward"]) == pytest.approx(expected, abs=1e-3)


def test_simulated_post_editing_gains_where_the_translators_have_new_habits(model):
    folder = model.parent
    pairs = [
        pair._replace(mt=f"Zorbo : {pair.mt}", pe=f"Quimbo : {pair.pe}", source=None)
        for pair in sample("test")[:30]
    ]
    save_pairs(folder / "test", pairs)
    stage.simulate(folder, folder, 1, folder)
    rows = [
        line.strip("| ").split(" | ") for line in (folder / "learning.md").read_text().splitlines()
    ]
    assert rows[0][-1] == "TER 25-30"
    ter = {row[0]: float(row[2]) for row in rows[2:]}
    assert list(ter) == ["raw MT", *RUNS]
    assert max(ter["G"], ter["G+L+M"]) < ter["static"] - 3
    assert ter["final, learning"] < ter["final, static"] - 3
    # No output has seen its own post-edit.
    assert "Quimbo" not in next(simulate(Model.load(model), "final, learning", pairs))
