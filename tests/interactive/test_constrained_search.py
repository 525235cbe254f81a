import random
import re
from itertools import pairwise

import numpy as np
import pytest
from small_models import sample

from ape.interactive.preferences import first_weights
from ape.ragged import Ragged
from ape.search.batch import ANY_WORDS, CHOICE, GUIDED_FEATURES, Batch, Constraints, Search
from ape.search.features import as_vector
from ape.search.nbest import Derivation, Derivations, NBest, Rule
from ape.text.vocabulary import OpenVocabulary


def batch_of(model, pairs):
    vocabulary, words = OpenVocabulary(model.vocabulary), model.tokeniser.words
    mt = vocabulary.encode([words(pair.mt) for pair in pairs])
    sources = vocabulary.encode([words(pair.source) for pair in pairs])
    return Batch(model.knowledge, vocabulary, mt, sources, Ragged.blank(len(pairs)))


def fond_of_gaps(weights):
    """The sample is too small for tuning to favour rules with gaps."""
    return weights | {"gap_rules": 5.0}


def constrained(batch, weights, patterns, count=1, beam=20, choices=None, guides=None):
    choices = Ragged.of(choices or [[]] * len(patterns))
    guides = batch.mt if guides is None else guides
    return batch.decode_constrained(
        as_vector(weights), beam, count, Constraints(guides, Ragged.of(patterns), choices)
    )


def matches(pattern, words):
    expression = "".join(r"(\d+ )*" if word == ANY_WORDS else f"{word} " for word in pattern)
    return re.fullmatch(expression, "".join(f"{word} " for word in words))


def with_free_stretches(words, chance):
    return [ANY_WORDS if chance.random() < 0.4 else word for word in words]


def assert_tiles(spans, whole):
    edges = [whole[0], *(edge for span in sorted(spans) for edge in span), whole[1]]
    assert edges[::2] == edges[1::2]


def assert_derivations_fit(batch, lists):
    """Returns how many rules had gaps."""
    with_gaps = 0
    for row, segment in enumerate(lists.segments):
        derivation, mt, output = lists.derivations[row], batch.mt[segment], lists.hypotheses[row]
        assert_tiles([rule.input for rule in derivation.rules], (0, len(mt)))
        assert_tiles([rule.output for rule in derivation.rules], (0, len(output)))
        for rule in derivation.all_rules():
            inputs, outputs = range(*rule.input), range(*rule.output)
            assert all((i in inputs) == (j in outputs) for i, j in derivation.links)
            if not rule.gaps and mt[slice(*rule.input)] == output[slice(*rule.output)]:
                assert set(zip(inputs, outputs, strict=True)) <= set(derivation.links)
            with_gaps += bool(rule.gaps)
            for gap in rule.gaps:
                assert rule.input[0] <= gap[0].input[0] < gap[-1].input[1] <= rule.input[1]
                assert rule.output[0] <= gap[0].output[0] <= gap[-1].output[1] <= rule.output[1]
                for left, right in pairwise(gap):
                    assert (left.input[1], left.output[1]) == (right.input[0], right.output[0])
    return with_gaps


@pytest.mark.parametrize(("decoder", "distortion"), [("phrase", 0), ("phrase", 4), ("hiero", 0)])
def test_derivations_account_for_every_word_and_change_nothing(model, decoder, distortion):
    batch = batch_of(model, sample("test")[:30])
    arguments = (
        decoder,
        as_vector(fond_of_gaps(model.systems.weights[decoder])),
        Search(20, distortion),
        20,
    )
    plain, derived = batch.decode(*arguments), batch.decode(*arguments, derive=True)
    assert plain.derivations is None
    assert list(plain.hypotheses) == list(derived.hypotheses)
    assert (assert_derivations_fit(batch, derived) > 0) == (decoder == "hiero")
    assert_derivations_fit(batch, derived.reranked(-arguments[1]).top(2))
    assert NBest.join([derived, derived]).derivations[len(plain.features)] == derived.derivations[0]


def test_a_derivation_nests_its_gaps_in_input_order():
    # "X1 de X2" -> "X2 X1" over five words, with two rules in its first gap.
    rules = [[0, 4, 0, 3, 0], [3, 4, 0, 1, 2], [0, 1, 1, 2, 1], [1, 2, 2, 3, 1], [4, 5, 3, 4, 0]]
    links = ((0, 1), (1, 2), (3, 0), (4, 3))
    packed = Ragged.of([[i << 16 | j for i, j in links]])
    derivation = Derivations(Ragged.of([np.ravel(rules)]), packed, Ragged.blank(1))[0]
    gaps = ((Rule((0, 1), (1, 2), ()), Rule((1, 2), (2, 3), ())), (Rule((3, 4), (0, 1), ()),))
    assert derivation == Derivation((Rule((0, 4), (0, 3), gaps), Rule((4, 5), (3, 4), ())), links)


def test_no_output_of_the_free_search_that_matches_is_better(model):
    batch, chance = batch_of(model, sample("test")[:40]), random.Random(1)
    weights = fond_of_gaps(first_weights(model)) | {"departures": 0.0}
    own = as_vector(weights)[: -len(GUIDED_FEATURES)]
    free = batch.decode("hiero", own, Search(100, 0), 200)
    rows = [range(*ends) for ends in pairwise(free.starts)]
    patterns = [with_free_stretches(free.hypotheses[chance.choice(some)], chance) for some in rows]
    found = constrained(batch, weights, patterns, beam=400)
    oracle = np.array(
        [
            max(free.scores(own)[row] for row in some if matches(pattern, free.hypotheses[row]))
            for some, pattern in zip(rows, patterns, strict=True)
        ]
    )
    scores, is_real = found.scores(as_vector(weights)), found.features[:, -1] == 0
    assert (scores >= oracle - 1e-2).all()
    assert is_real.sum() >= 20
    assert assert_derivations_fit(batch, found) >= 5
    assert np.isclose(scores, oracle, atol=1e-2)[is_real].mean() > 0.9


def test_any_pattern_is_met_even_with_the_smallest_beam(model):
    batch, chance = batch_of(model, sample("test")[:60]), random.Random(2)
    patterns = [
        with_free_stretches(chance.choices([*mt, 0, 7, 500], k=chance.randrange(12)), chance)
        for mt in batch.mt
    ]
    for beam in (1, 20):
        lists = constrained(batch, first_weights(model), patterns, 5, beam)
        assert (np.diff(lists.starts) > 0).all()
        keyed = [
            (s, tuple(words)) for s, words in zip(lists.segments, lists.hypotheses, strict=True)
        ]
        assert len(set(keyed)) == len(keyed)
        assert all(matches(patterns[segment], words) for segment, words in keyed)
        assert_derivations_fit(batch, lists)
        scores = lists.scores(as_vector(first_weights(model)))
        assert (np.diff(scores)[np.diff(lists.segments) == 0] < 1e-2).all()


def test_a_heavy_departure_weight_gives_the_guide(model):
    pairs = sample("test")[:30]
    known = [[w for w in model.tokeniser.words(p.pe) if w in model.vocabulary.ids] for p in pairs]
    batch, guides = batch_of(model, pairs), OpenVocabulary(model.vocabulary).encode(known)
    weights = first_weights(model) | {"departures": -1000.0}
    lists = constrained(batch, weights, [[ANY_WORDS]] * len(pairs), guides=guides)
    assert list(lists.best) == list(guides)


@pytest.mark.parametrize(
    ("patterns", "choices"),
    [([[CHOICE]], [[]]), ([[CHOICE]], [[2, 1]]), ([[1] * 1001], [[]]), ([[1], [1]], [[]])],
)
def test_bad_constraints_are_refused(model, patterns, choices):
    with pytest.raises(ValueError, match=r"slot|sorted|too long|unequal"):
        constrained(
            batch_of(model, sample("test")[:1]), first_weights(model), patterns, choices=choices
        )
