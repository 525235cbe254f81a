"""Each search against an enumeration of all its derivations, which shares only the n-gram model."""

import math
from collections import defaultdict
from functools import cache
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from toy_counts import Toy, listed, random_rows

from ape._native import lm
from ape.combine.network import Networks, Votes, first_network_weights
from ape.search.batch import Search
from ape.search.features import DECODER_FEATURES, as_vector
from ape.text.traits import word_classes

EXHAUSTIVE = 1_000_000
WEIGHTS = {"word_lm": 0.7, "class_lm": 0.3, "distortion": 0.2, "words": 1.1, "rules": -0.4}
# What the corpus of `moves` teaches, with gaps as numbers.
GAP_RULES = [
    (("hat", 0, "gesehen"), ("has", "seen", 0)),
    ((0, "gesehen"), ("seen", 0)),
    ((0, "de", 1), (1, "'s", 0)),
    ((0, "de"), ("'s", 0)),
    (("de", 0), (0, "'s")),
]


@pytest.fixture(scope="module")
def toy():
    return Toy(random_rows(Random(5), 30))


@pytest.fixture(scope="module")
def moves():
    """No filler occurs twice, so only the rules in GAP_RULES are seen twice."""
    fillers = ("".join(letters) for letters in product("bcdfg", "aeiou", "klmn"))
    rows = []
    for size in (1, 2, 3, 4, 5, 6, 7):
        inside = " ".join(next(fillers) for _ in range(size))
        links = [(0, 0), (size + 1, 1), *((at + 1, at + 2) for at in range(size))]
        rows.append((f"hat {inside} gesehen", f"has seen {inside}", links))
        owned, owner = next(fillers), next(fillers)
        rows.append((f"{owned} de {owner}", f"{owner} 's {owned}", [(0, 2), (1, 1), (2, 0)]))
    return Toy(rows)


def fluency(toy, batch, texts):
    """For each text, its weighted scores under both language models."""
    words = batch.vocabulary.encode(texts)
    classes = word_classes(np.vstack([toy.arrays["traits"], batch.vocabulary.unknown_traits()]))
    total = 0
    for name, text in (("word_lm", words), ("class_lm", words.mapped(classes))):
        costs = lm.word_costs(toy.arrays[f"{name}.unigrams"], toy.arrays[f"{name}.ngrams"], text)
        total -= WEIGHTS[name] * np.array([sum(row) for row in costs])
    return total * math.log(10) / lm.COSTS_PER_LOG10


def phrase_options(toy):
    table = defaultdict(set)
    for mt, pe in toy.phrase_pairs():
        table[mt].add(pe)
    return lambda words: table[words] | ({words} if len(words) == 1 else set())


def phrase_derivations(options, words, limit, covered=frozenset(), last_end=0):
    """(text, score without the words). As in Moses, the first open word must stay in reach."""
    if len(covered) == len(words):
        yield (), 0
        return
    first_open = min(set(range(len(words))) - covered)
    for begin in range(first_open, len(words)):
        for end in range(begin + 1, len(words) + 1):
            jump, span = abs(begin - last_end), set(range(begin, end))
            if span & covered or jump > limit or (begin > first_open and end - first_open > limit):
                continue
            if outputs := options(words[begin:end]):
                price = WEIGHTS["rules"] - WEIGHTS["distortion"] * jump
                for rest, score in phrase_derivations(options, words, limit, covered | span, end):
                    yield from ((output + rest, score + price) for output in outputs)


def chart_derivations(options, words):
    def fillers(pattern, words):
        if not pattern or not words:
            yield from [[]] * (pattern == words)
        elif isinstance(pattern[0], int):
            for cut in range(1, len(words) + 1):
                yield from ([words[:cut], *rest] for rest in fillers(pattern[1:], words[cut:]))
        elif pattern[0] == words[0]:
            yield from fillers(pattern[1:], words[1:])

    @cache
    def derive(words):
        found = {(output, 1) for output in options(words)}
        for cut in range(1, len(words)):
            found |= {
                (a + b, m + n) for a, m in derive(words[:cut]) for b, n in derive(words[cut:])
            }
        for pattern, output in GAP_RULES:
            for gaps in fillers(pattern, words):
                for parts in product(*map(derive, gaps)):
                    pieces = (parts[s][0] if isinstance(s, int) else (s,) for s in output)
                    found.add((sum(pieces, ()), 1 + sum(rules for _, rules in parts)))
        return found

    return [(text, rules * WEIGHTS["rules"]) for text, rules in derive(words) or [((), 0)]]


def assert_lists_all(toy, batch, lists, weights, derivations):
    best = defaultdict(lambda: -math.inf)
    for text, score in derivations:
        best[text] = max(best[text], score + WEIGHTS["words"] * len(text))
    expected = dict(zip(best, fluency(toy, batch, list(best)) + list(best.values()), strict=True))
    found = [(text, float(features @ weights)) for text, features in listed(batch, lists)]
    assert len(found) == len(expected)
    assert dict(found) == pytest.approx(expected, abs=1e-3)
    assert all(a >= b - 1e-3 for (_, a), (_, b) in pairwise(found))


@pytest.mark.parametrize("limit", [0, 2, 3, 6])
@pytest.mark.parametrize("text", ["", "a", "b a c", "f new d e", "c c new b"])
def test_phrase_search_lists_every_text_with_its_best_score(toy, text, limit):
    words, weights = tuple(text.split()), as_vector(dict.fromkeys(DECODER_FEATURES, 0) | WEIGHTS)
    batch = toy.batch([words])
    lists = batch.decode("phrase", weights, Search(EXHAUSTIVE, limit), EXHAUSTIVE)
    derivations = phrase_derivations(phrase_options(toy), words, limit)
    assert_lists_all(toy, batch, lists, weights, derivations)


@pytest.mark.parametrize(
    "text", ["", "hat one two gesehen", "one two de three four", "one de gesehen", "hat de gesehen"]
)
def test_chart_search_lists_every_text_with_its_best_score(moves, text):
    words, weights = tuple(text.split()), as_vector(dict.fromkeys(DECODER_FEATURES, 0) | WEIGHTS)
    batch = moves.batch([words])
    lists = batch.decode("hiero", weights, Search(EXHAUSTIVE, 0), EXHAUSTIVE)
    assert_lists_all(moves, batch, lists, weights, chart_derivations(phrase_options(moves), words))


def networks_of(toy, mt, outputs):
    batch = toy.batch([mt.split()], " ".join(outputs).split())
    votes = [Votes.of_outputs(batch.vocabulary.encode([output.split()])) for output in outputs]
    names = first_network_weights(["mt", *map(str, range(len(outputs)))], True)
    return batch, Networks(batch, votes), dict.fromkeys(names, 0)


def test_a_network_lists_every_path_with_its_score(toy):
    batch, networks, weights = networks_of(toy, "a b c d", ["A b c", "a b x c d", "a b c d"])
    # Each arc with the systems that vote for it; the MT is number 0.
    slots = [
        {("a",): (0, 2, 3), ("A",): (1,)},
        {("b",): (0, 1, 2, 3)},
        {(): (0, 1, 3), ("x",): (2,)},
        {("c",): (0, 1, 2, 3)},
        {("d",): (0, 2, 3), (): (1,)},
    ]
    trust = {"votes_mt": 0.1, "votes_0": 0.9, "votes_1": 0.5, "votes_2": -0.2}
    shared = {name: WEIGHTS[name] for name in ("word_lm", "class_lm", "words")}
    weights = as_vector(weights | shared | trust | {"empty_arcs": -0.3})
    derivations = [
        (
            sum((words for words, _ in path), ()),
            sum([*trust.values()][k] for _, voters in path for k in voters)
            - 0.3 * sum(not words for words, _ in path),
        )
        for path in product(*(slot.items() for slot in slots))
    ]
    assert_lists_all(toy, batch, networks.decode(weights, 100), weights, derivations)


@pytest.mark.parametrize(
    ("outputs", "expected"),
    [
        (["d e f a b c", "d e f a b C", "D e f a b c"], "d e f a b c"),
        (["d e f a b c", "a b c d e F", "A b c d e f"], "a b c d e f"),
    ],
)
def test_the_output_nearest_to_all_others_sets_the_word_order(toy, outputs, expected):
    batch, networks, weights = networks_of(toy, "a b c d e f", outputs)
    lists = networks.decode(as_vector(weights | {"votes_mt": 1}), 1)
    assert listed(batch, lists)[0][0] == tuple(expected.split())


def test_a_majority_can_make_a_text_that_no_system_made(toy):
    batch, networks, weights = networks_of(
        toy, "a b c d e", ["A b C d e", "A b c d E", "a b C d E"]
    )
    votes = {"votes_0": 1, "votes_1": 1, "votes_2": 1}
    assert listed(batch, networks.decode(as_vector(weights | votes), 1))[0][0] == tuple("AbCdE")


@pytest.mark.parametrize(("decoder", "limit"), [("phrase", 0), ("phrase", 4), ("hiero", 0)])
def test_pruned_search_nearly_always_finds_the_best(toy, decoder, limit):
    random, weights = Random(6), as_vector(DECODER_FEATURES)
    batch = toy.batch([random.choices("abcdef", k=random.randint(1, 6)) for _ in range(60)])

    def best_scores(beam):
        return batch.decode(decoder, weights, Search(beam, limit), 1).scores(weights)

    exhaustive, usual, greedy = map(best_scores, (EXHAUSTIVE, 20, 1))
    assert (np.maximum(usual, greedy) <= exhaustive + 1e-3).all()
    assert np.isclose(greedy, exhaustive).mean() < 0.95 <= np.isclose(usual, exhaustive).mean()


@pytest.mark.parametrize(("decoder", "limit"), [("phrase", 0), ("phrase", 4), ("hiero", 0)])
def test_pruned_lists_are_distinct_and_sorted_under_any_weights(toy, decoder, limit):
    random = Random(7)
    batch = toy.batch([random.choices("abcdefg", k=size) for size in range(25)])
    for _ in range(5):
        weights = as_vector({name: random.uniform(-1, 1) for name in DECODER_FEATURES})
        lists, best = (batch.decode(decoder, weights, Search(5, limit), n) for n in (30, 1))
        assert lists.scores(weights)[lists.starts[:-1]] == pytest.approx(
            best.scores(weights), abs=1e-3
        )
        for segment in range(len(batch.mt)):
            texts, features = zip(*listed(batch, lists, segment), strict=True)
            assert len(set(texts)) == len(texts) <= 30
            assert (np.diff(np.array(features) @ weights) < 1e-3).all()


def test_hiero_makes_a_move_beyond_the_reach_of_phrases(moves):
    inside = ("one", "two", "three", "four", "five", "six", "seven", "eight")
    batch, weights = moves.batch([("hat", *inside, "gesehen")]), as_vector(DECODER_FEATURES)
    wanted = ("has", "seen", *inside)
    assert listed(batch, batch.decode("hiero", weights, Search(20, 0), 1))[0][0] == wanted
    # Even when paid for it, with the paper's distortion limit, phrases cannot bring the verb there.
    paid = as_vector(DECODER_FEATURES | {"distortion": 0, "word_lm": 10})
    lists = listed(batch, batch.decode("phrase", paid, Search(5000, 6), 2000))
    assert len(lists) == 2000
    assert all(text[:2] != wanted[:2] for text, _ in lists)


@pytest.mark.parametrize("decoder", ["phrase", "hiero"])
def test_unknown_words_are_copied(toy, decoder):
    batch = toy.batch([["a", "Zürich", "b", "c", "窗"]])
    lists = listed(batch, batch.decode(decoder, as_vector(DECODER_FEATURES), Search(20, 0), 20))
    assert len(lists) > 1
    for text, features in lists:
        assert text.count("Zürich") == text.count("窗") == 1
        assert features[list(DECODER_FEATURES).index("unknown_words")] == 2
