import gzip
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu.metrics.lib_ter import translation_edit_rate

from ape.metrics.ter import corpus_ter, ter_edits, ter_links, ter_statistics
from ape.ragged import Ragged
from ape.text.vocabulary import Vocabulary

sentences = st.lists(st.integers(0, 5), max_size=14)


def encode(*sides):
    vocabulary = Vocabulary()
    return [vocabulary.encode(text.split() for text in side) for side in sides]


def assert_agrees(pairs):
    hypotheses, references = (Ragged.of(side) for side in zip(*pairs, strict=True))
    expected = [translation_edit_rate(*pair)[0] for pair in pairs]
    assert ter_edits(hypotheses, references).tolist() == expected


@given(st.lists(sentences, min_size=1, max_size=3), sentences)
def test_agrees_with_sacrebleu_on_short_sentences(hypotheses, reference):
    assert_agrees([(hypothesis, reference) for hypothesis in hypotheses])


@pytest.mark.parametrize("length", [63, 64, 65, 128, 129])
def test_agrees_on_both_sides_of_each_word_size(length):
    generator = random.Random(length)
    reference = [generator.randrange(300) for _ in range(length)]
    hypothesis = [*reference[:5], *reference[9:30], *reference[5:9], 999, *reference[31:-2], 998]
    assert_agrees([(hypothesis, reference), (reference, hypothesis)])


def test_agrees_where_the_best_path_leaves_the_beam():
    words, other = list(range(100, 160)), list(range(200, 330))
    pairs = [
        (other[:30] + words[:8], words[:8]),
        (words[:5], words[:5] + other[:55]),
        (words[:2], words[:2] + other),
        ([], words),
        (other[:55] + words[:12], words[:12] + other[60:120]),
        (words[:4] + other[:52], words[:56]),
    ]
    assert_agrees(pairs + [pair[::-1] for pair in pairs])


def test_agrees_where_the_candidates_run_out():
    generator = random.Random(1)
    assert_agrees([tuple([generator.randrange(2) for _ in range(45)] for _ in "hr") for _ in "12"])


def test_agrees_on_real_post_edits(shared):
    sides = [
        gzip.decompress((shared / f"data/it-ende/test.{side}.gz").read_bytes()).decode()
        for side in ("mt", "pe")
    ]
    assert_agrees(list(zip(*encode(*(side.split("\n")[:150] for side in sides)), strict=True)))


def test_links_follow_the_words_through_a_shift():
    pair = encode(["gestern kam sie spät heim extra"], ["kam sie früh heim gestern"])
    links = [divmod(link, 1 << 16) for link in ter_links(*pair)[0]]
    assert links == [(0, 4), (1, 0), (2, 1), (3, 2), (4, 3)]


@given(sentences, sentences)
def test_links_are_one_to_one_and_cost_no_more_than_the_edits(hypothesis, reference):
    pair = Ragged.of([hypothesis]), Ragged.of([reference])
    links = [divmod(link, 1 << 16) for link in ter_links(*pair)[0]]
    assert links == sorted(links)
    assert len({i for i, _ in links}) == len({j for _, j in links}) == len(links)
    unlinked = len(hypothesis) + len(reference) - 2 * len(links)
    shifts = ter_edits(*pair)[0] - unlinked - sum(hypothesis[i] != reference[j] for i, j in links)
    in_order = links == sorted(links, key=lambda link: link[1])
    assert shifts >= (0 if in_order else 1)


def test_threads_change_nothing():
    generator = np.random.default_rng(0)
    pair = [Ragged.of(generator.integers(0, 9, (700, 8)).tolist()) for _ in "hr"]
    assert ter_edits(*pair, threads=3).tolist() == ter_edits(*pair).tolist()
    assert list(ter_links(*pair, threads=3)) == list(ter_links(*pair))


def test_a_corpus_scores_total_edits_over_total_words():
    assert corpus_ter(ter_statistics(*encode(["x", "a b c"], ["y", "a b c"]))) == 25
    assert corpus_ter(ter_statistics(*encode(["x y"], [""]))) == 100
    assert corpus_ter(ter_statistics(*encode([], []))) == 0


def test_unequal_batches_are_refused():
    with pytest.raises(ValueError, match="number of rows"):
        ter_edits(Ragged.of([[1]]), Ragged.of([]))
