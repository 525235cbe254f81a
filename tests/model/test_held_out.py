import pytest
from small_models import aligned_corpus, as_pairs

from ape.model.counts import Counted, corpus_traits
from ape.model.settings import RuleSettings
from ape.ragged import Ragged
from ape.search.batch import Search
from ape.search.features import DECODER_FEATURES, as_vector

NAMES = [a + b for a in "bcdfghjk" for b in "aeiou"]


@pytest.mark.parametrize("most", [1000, 9])
def test_a_jackknifed_segment_is_unknown_to_all_that_decodes_it(most):
    rows = [(f"das {name}mt alt", f"das {name}pe neu", f"the {name}src new") for name in NAMES]
    corpus = aligned_corpus(as_pairs(rows))
    counted = Counted(corpus, {"traits": corpus_traits(corpus)}, RuleSettings(), 5)
    weights, seen = as_vector(DECODER_FEATURES), []
    for fold in counted.jackknifed(most, 1, 1):
        own = list(fold.mt)
        seen += own
        found = fold.knowledge.occurrences(corpus.pairs.mt, 5).lengths.tolist()
        assert found == [int(mt not in own) for mt in corpus.pairs.mt]
        lists = fold.batch().decode("hiero", weights, Search(50, 0), 50)
        assert {pe[1] for pe in fold.pe}.isdisjoint(lists.hypotheses.values.tolist())
        assert [best[-1] for best in lists.best] == [pe[-1] for pe in fold.pe]
        # Nor has the language model seen the post-edit's own word.
        blank = Ragged.blank(len(own))
        copied = type(fold)(fold.knowledge, fold.vocabulary, fold.pe, blank, fold.pe).batch()
        features = copied.decode("phrase", weights, Search(5, 0), 1).features
        assert set(features[:, list(DECODER_FEATURES).index("unknown_words")]) == {1}
    assert len(seen) == len(set(map(tuple, seen))) == min(most, len(rows))
