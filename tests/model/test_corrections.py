from small_models import as_pairs, train

from ape.model.examples import frequent_corrections
from ape.model.loaded import Model


def test_every_pair_counts_and_word_order_tells_corrections_apart(tmp_path):
    rows = [(f"wir sehen {n} x y hier", f"wir sehen {n} a b hier") for n in "cdefg"]
    rows += [(f"ihr seht {n} y x dort", f"ihr seht {n} a b dort") for n in "cde"]
    rows += [("das ist gut", "das ist sehr gut")]
    model = Model.load(train(tmp_path, as_pairs(rows)))
    assert frequent_corrections(model) == [("x y", "a b", 5), ("y x", "a b", 3), ("", "sehr", 1)]
