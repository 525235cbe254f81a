import numpy as np

from ape.corpus.pair import Pair
from ape.corpus.split import Side, Split, pair_keys, side_keys


def keys(count, start=0):
    return side_keys([Pair(f"Satz {n}", "", None, n) for n in range(start, start + count)])


def sides(count):
    return Split.for_corpus(keys(count), None, None).sides(keys(count))


def test_a_twentieth_each_is_held_out():
    counts = np.bincount(sides(10_000))
    assert 430 < counts[Side.DEV] < 570
    assert 430 < counts[Side.TEST] < 570


def test_a_segment_stays_on_its_side_when_more_data_arrives():
    assert (sides(10_000)[:1000] == sides(1000)).all()


def test_a_large_corpus_holds_out_a_subset():
    large, small = sides(50_000), sides(10_000)
    assert 1000 < (large == Side.DEV).sum() < 2000
    assert (large[:10_000][large[:10_000] != small] == Side.TRAIN).all()


def test_spacing_accents_and_post_edits_do_not_change_the_side():
    pairs = [Pair("un café", "a", None, 1), Pair(" un  cafe\u0301", "b", "c", 2)]
    assert len(set(side_keys(pairs)[:, 0])) == 1
    assert len(set(pair_keys(side_keys(pairs)))) == 2


def test_a_repeat_shares_its_post_edit_or_its_source_with_a_given_pair():
    given = side_keys([Pair("a", "b", "s", 1), Pair("c", "d", None, 2)])
    rows = [("a", "b", "x"), ("a", "x", "s"), ("a", "x", "y"), ("c", "x", None), ("x", "b", "s")]
    found = Split(0, 0, given).sides(side_keys([Pair(*row, 1) for row in rows]))
    assert found.tolist() == [Side.REPEAT] * 2 + [Side.TRAIN] * 3


def test_a_given_set_is_not_split_off_and_its_repeats_are_marked():
    found = Split.for_corpus(keys(1000), keys(20, start=990), None).sides(keys(1000))
    assert np.flatnonzero(found == Side.REPEAT).tolist() == list(range(990, 1000))
    assert Side.DEV not in found
    assert Side.TEST in found


def test_the_only_pair_is_always_trained_on():
    for number in range(100):
        one = keys(1, start=number)
        assert Split.for_corpus(one, None, None).sides(one).tolist() == [Side.TRAIN]
