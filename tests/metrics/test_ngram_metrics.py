import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import BLEU, CHRF

from ape.metrics.bleu import bleu_statistics, corpus_bleu, sentence_bleu
from ape.metrics.chrf import chrf_scores, chrf_statistics
from ape.metrics.statistics import total
from ape.text.vocabulary import Vocabulary


def corpora(texts):
    pairs = st.lists(st.tuples(texts, texts), min_size=1, max_size=4)
    return pairs.map(lambda pairs: list(zip(*pairs, strict=True)))


@given(corpora(st.text("abc", max_size=12).map(" ".join)))
def test_bleu_agrees_with_sacrebleu(corpus):
    hypotheses, references = corpus
    vocabulary = Vocabulary()
    statistics = bleu_statistics(*(vocabulary.encode(map(str.split, side)) for side in corpus))
    expected = BLEU(tokenize="none").corpus_score(hypotheses, [references])
    assert total(statistics)[0].tolist() == [
        *expected.counts, *expected.totals, expected.sys_len, expected.ref_len
    ]  # fmt: skip
    assert corpus_bleu(statistics) == pytest.approx(expected.score)
    single = BLEU(tokenize="none", effective_order=True)
    assert sentence_bleu(statistics).tolist() == pytest.approx(
        [single.sentence_score(h, [r]).score for h, r in zip(*corpus, strict=True)]
    )


@given(corpora(st.text("aä😀 \u00a0", max_size=16)))
def test_chrf_agrees_with_sacrebleu(corpus):
    hypotheses, references = corpus
    expected = CHRF().corpus_score(hypotheses, [references]).score
    assert chrf_scores(total(chrf_statistics(*corpus)))[0] == pytest.approx(expected)
