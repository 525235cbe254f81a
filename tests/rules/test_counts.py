from collections import Counter, defaultdict
from random import Random

import numpy as np
import pytest
from small_models import aligned_corpus, as_pairs
from toy_counts import Toy, listed, random_rows

from ape._native.rules import find_links
from ape._native.text import BOUNDARY, suffix_array
from ape.model.counts import aligned_pairs, corpus_traits, count_pairs
from ape.ragged import Ragged
from ape.search.batch import Search
from ape.search.features import DECODER_FEATURES, as_vector

SORTED_DEPTH = 10


@pytest.mark.parametrize("threads", [1, 3])
def test_suffixes_are_sorted(threads):
    random = Random(1)
    sentences = [random.choices([0, 1, 5], k=random.randint(0, 14)) for _ in range(100)]
    text, suffixes, _ = suffix_array(Ragged.of([*sentences, [1] * 40]), threads)
    keys = [-1 if word == BOUNDARY else word for word in text.tolist()]
    assert keys == [-1, *(word for one in [*sentences, [1] * 40] for word in [*one, -1])]
    assert sorted(suffixes) == list(range(len(text)))
    prefixes = [(keys[at:] + [-1] * SORTED_DEPTH)[:SORTED_DEPTH] for at in suffixes.tolist()]
    assert prefixes == sorted(prefixes)


def test_phrases_of_any_length_are_found_where_a_scan_finds_them():
    random = Random(2)
    lines = [" ".join(random.choices("aab", k=random.randint(1, 30))) for _ in range(80)]
    toy = Toy([(line, line, []) for line in lines])
    text = toy.arrays["mt.text"].tolist()
    phrases = [text[at : at + random.randint(1, 14)] for at in random.sample(range(len(text)), 150)]
    phrases += [[0, 7], [9], [1] * 12]
    found = toy.knowledge.occurrences(Ragged.of(phrases), len(text))
    for phrase, places in zip(phrases, found, strict=True):
        scanned = [at for at in range(len(text)) if text[at : at + len(phrase)] == phrase]
        assert sorted(places) == scanned


@pytest.mark.parametrize("longest", [2, 7])
def test_rules_and_counts_are_those_of_the_definition(longest):
    toy = Toy(random_rows(Random(3), 60), longest)
    expected = defaultdict(Counter)
    for mt, pe in toy.phrase_pairs(longest):
        expected[mt][pe] += 1
    # With a high price on each rule, a text that one rule can make is made by that rule.
    weights = as_vector(dict.fromkeys(DECODER_FEATURES, 0.0) | {"rules": -10.0})
    batch = toy.batch(list(expected))
    lists = batch.decode("phrase", weights, Search(1000, 0), 100)
    for segment, (mt, counts) in enumerate(expected.items()):
        rules = {}
        for words, row in listed(batch, lists, segment):
            features = dict(zip(DECODER_FEATURES, row, strict=True))
            if features["rules"] == 1 and words != mt:
                rules[words] = round(1 / features["rarity"])
        assert rules == {pe: count for pe, count in counts.items() if pe != mt}


def test_new_pairs_are_linked_by_counts_spelling_and_order():
    nouns = {"house": "casa", "table": "mesa", "door": "puerta", "chair": "silla"}
    colours = {"red": "roja", "white": "blanca", "black": "negra"}
    rows = [
        (f"la {nouns[noun]} {colours[colour]}",) * 2 + (f"the {colour} {noun}",)
        for noun in nouns
        for colour in colours
    ]
    rows += [(new, new, old) for old, new in (nouns | colours).items()] * 2
    corpus = aligned_corpus(as_pairs(rows))
    source = corpus.vocabulary.encode(
        map(str.split, ["Zorp the red door", "the gleaming door", ""])
    )
    mt = corpus.vocabulary.encode(map(str.split, ["la puerta roja Zorp", "la nueva puerta", "la"]))
    arrays = count_pairs(aligned_pairs(corpus, True), corpus_traits(corpus), 1)
    links = [[divmod(link, 1 << 16) for link in row] for row in find_links(arrays, source, mt)]
    assert links == [[(0, 3), (1, 0), (2, 2), (3, 1)], [(0, 0), (1, 1), (2, 2)], []]


def test_links_outside_their_sentences_are_refused():
    with pytest.raises(ValueError, match="a link is out of range"):
        Toy([("a b", "a", [(1, 1)])])


def test_threads_change_no_count():
    corpus = aligned_corpus(as_pairs(row[:2] for row in random_rows(Random(4), 1200)))
    pairs, traits = aligned_pairs(corpus, True), corpus_traits(corpus)
    one, three = (count_pairs(pairs, traits, threads) for threads in (1, 3))
    assert len(one["grammar.rules"]) > 0
    assert all(np.array_equal(one[name], three[name]) for name in one)
