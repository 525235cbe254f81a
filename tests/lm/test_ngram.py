import math
from collections import Counter, defaultdict
from functools import cache
from random import Random

import kenlm
import numpy as np
import pytest
from small_models import aligned_corpus, as_pairs, sample

from ape._native import lm as native
from ape.lm.ngram import arpa_spelling, estimate, write_arpa
from ape.model.settings import LanguageModelSettings
from ape.model.training import train_language_model
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

START, END = object(), object()
RESERVED = ["<s>", "</s>", "<unk>", "<UNK>", "%3Cs%3E", "|||", "\\data\\", '<g id="1">', "a\0b"]


@cache
def corpora():
    random, words = Random(1), Tokeniser().words
    return {
        "sample": [words(pair.pe) for pair in sample("train")[:300]],
        "three sentences": [["a", "b", "c"], ["a", "b"], ["c", "a", "b", "d"]],
        "one sentence 500 times": [["das", "ist", "ein", "Satz", "."]] * 500,
        "short and empty": [[], ["a"], [], ["a"], ["b"]],
        "reserved words": [random.choices(RESERVED, k=random.randint(1, 6)) for _ in range(60)],
    }


@pytest.fixture(scope="module", params=corpora().items(), ids=lambda item: item[0])
def sentences(request):
    return request.param[1]


def queries(sentences):
    """Seen sentences, spliced ones, and ones with an unknown word."""
    random = Random(2)
    some = random.choices(sentences, k=30)
    spliced = [a[:3] + b[1:] for a, b in zip(some, reversed(some), strict=True)]
    return [[], *some, *spliced, *([*one[:2], "unknown", *one[2:]] for one in some)]


class KneserNey:
    """Chen and Goodman (1998), section 3, with KenLM's treatment of sentence starts."""

    def __init__(self, sentences, order):
        raw = Counter(
            tuple(padded[at : at + n])
            for padded in ([START, *sentence, END] for sentence in sentences)
            for n in range(1, order + 1)
            for at in range(len(padded) - n + 1)
        )
        del raw[START,]
        words_before = Counter(ngram[1:] for ngram in raw)
        self.order, self.following = order, defaultdict(dict)
        counts_of_counts = defaultdict(Counter)
        for ngram, count in raw.items():
            adjusted = count if len(ngram) == order or ngram[0] is START else words_before[ngram]
            self.following[ngram[:-1]][ngram[-1]] = adjusted
            counts_of_counts[len(ngram)][adjusted] += 1
        self.discounts = {n: self.own_discounts(counts_of_counts[n]) for n in range(1, order + 1)}

    @staticmethod
    def own_discounts(n):
        if not (n[1] and n[2] and n[3]):
            return None
        y = n[1] / (n[1] + 2 * n[2])
        discounts = [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
        return [0, *discounts] if all(0 < d < k for k, d in enumerate(discounts, 1)) else None

    def probability(self, context, word):
        uniform = 1 / (len(self.following[()]) + 1)
        shorter = self.probability(context[1:], word) if context else uniform
        if not (counts := self.following.get(context)):
            return shorter
        discounts = self.discounts[len(context) + 1] or [0, 0.5, 1, 1.5]
        count, spare = counts.get(word, 0), sum(discounts[min(c, 3)] for c in counts.values())
        return (count - discounts[min(count, 3)] + spare * shorter) / sum(counts.values())

    def log10s(self, sentence):
        padded = (START, *sentence, END)
        return [
            math.log10(self.probability(padded[max(at - self.order + 1, 0) : at], padded[at]))
            for at in range(1, len(padded))
        ]


class Native:
    def __init__(self, sentences, order, threads=1):
        self.vocabulary = Vocabulary()
        self.text = self.vocabulary.encode(sentences)
        self.arrays, self.fallback_orders = estimate("lm", self.text, order, threads)

    def log10s(self, sentences):
        costs = native.word_costs(*self.arrays.values(), self.vocabulary.encode(sentences))
        return [[-cost / native.COSTS_PER_LOG10 for cost in row] for row in costs]


@pytest.mark.parametrize("order", [2, 5, 6])
def test_agrees_with_the_textbook_formula(sentences, order):
    model, oracle, asked = Native(sentences, order), KneserNey(sentences, order), queries(sentences)
    assert model.fallback_orders == [n for n, own in oracle.discounts.items() if own is None]
    for sentence, scores in zip(asked, model.log10s(asked), strict=True):
        # A score sums at most `order` stored costs, each rounded to a step.
        assert scores == pytest.approx(oracle.log10s(sentence), abs=order / native.COSTS_PER_LOG10)


def test_real_text_gives_its_own_discounts():
    assert Native(corpora()["sample"], 3).fallback_orders == []


@pytest.mark.parametrize("order", [2, 5])
def test_kenlm_scores_the_exported_arpa_alike(sentences, order, tmp_path):
    model, asked = Native(sentences, order), queries(sentences)
    write_arpa(tmp_path / "lm.arpa", model.text, model.vocabulary.words, order, 1)
    quiet = kenlm.Config()
    quiet.show_progress, quiet.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    oracle = kenlm.Model(str(tmp_path / "lm.arpa"), quiet)
    for sentence, scores in zip(asked, model.log10s(asked), strict=True):
        text = " ".join(map(arpa_spelling, sentence))
        assert scores == pytest.approx([row[0] for row in oracle.full_scores(text)], abs=1e-4)
        assert sum(scores) == pytest.approx(oracle.score(text), abs=1e-4)


def test_probabilities_sum_to_one(sentences):
    model = Native(sentences, 5)
    words = [*model.vocabulary.words, "unknown"]
    for context in [sentence[:cut] for sentence in queries(sentences)[::12] for cut in (1, 4)]:
        rows = model.log10s([context, *([*context, word] for word in words)])
        assert sum(10 ** row[len(context)] for row in rows) == pytest.approx(1, abs=2e-3)


def test_threads_change_nothing():
    one, three = (Native(corpora()["sample"], 5, threads).arrays for threads in (1, 3))
    assert all(np.array_equal(one[name], three[name]) for name in one)


def test_no_text_at_all_gives_finite_scores():
    assert all(-16 < score < 0 for score in Native([], 5).log10s([["a", "b"]])[0])


def test_fallback_discounts_come_with_a_notice():
    corpus = aligned_corpus(as_pairs([("das ist gut", "das ist schön")] * 500))
    (notice,) = train_language_model(corpus, LanguageModelSettings(), 1).notices
    assert "discounts for order 1, 2, 3, 4, 5" in notice


def test_a_narrowed_table_gives_nearly_the_same_costs(sentences):
    vocabulary = Vocabulary()
    arrays, _ = estimate("lm", vocabulary.encode(sentences), 4, 1)
    unigrams, wide = arrays.values()
    narrow, asked = native.narrowed(wide), vocabulary.encode(queries(sentences))
    exact, rounded = (
        native.word_costs(unigrams, table, asked).values.astype(float) for table in (wide, narrow)
    )
    assert 2 * narrow.nbytes == wide.nbytes
    # Rounding a root moves its square by about that root, and a cost is a sum of up to four.
    assert (np.abs(rounded - exact) <= np.sqrt(4 * exact) + 1).all()
