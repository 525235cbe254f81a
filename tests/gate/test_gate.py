from itertools import combinations
from random import Random

import lightgbm
import numpy as np
import pytest
from rapidfuzz.distance.Levenshtein import distance

from ape._native.gate import choose_edits
from ape.gate.candidates import Candidates
from ape.gate.evidence import ABSENT, Features
from ape.gate.gains import Measured, gains_toward
from ape.gate.safety import calibration_error, check
from ape.gate.trees import Trees
from ape.metrics.ter import ter_edits
from ape.ragged import Ragged
from ape.search.batch import HeldOut
from ape.text.edits import WordEdits
from ape.text.vocabulary import OpenVocabulary, Vocabulary


def test_native_trees_predict_what_lightgbm_does():
    random = np.random.default_rng(1)
    rows = random.normal(size=(1003, 6)).astype(np.float32)
    rows[:, 1] = random.integers(-2, 3, len(rows))
    # Neighbouring single-precision values, between which thresholds have no such value.
    rows[:, 2] = 1 + random.integers(0, 6, len(rows)) * np.finfo(np.float32).eps
    target = rows[:, 0] * rows[:, 1] + (rows[:, 2].view(np.uint32) % 2) + np.sin(rows[:, 3])
    settings = {"use_missing": False, "min_data_in_leaf": 3, "num_threads": 1, "verbose": -1}
    booster = lightgbm.train(settings, lightgbm.Dataset(rows, target, params=settings), 30)
    assert booster.feature_importance()[2] > 0
    trees = Trees.of("abcdef", booster.dump_model()["tree_info"])
    assert list(trees.splits().values()) == booster.feature_importance().tolist()
    for some in (rows, rows[:1], rows[::-1] * np.float32(1.5)):
        native = trees.predict(Features(tuple("abcdef"), some))
        assert native == pytest.approx(booster.predict(some, num_threads=1), abs=1e-4)


def test_features_are_found_by_name_and_a_missing_one_is_absent():
    features = Features.of({"new": [1, 2], "b": [3, 4], "a": [5, 6]}, 2)
    assert features.named(("a", "gone", "b")).tolist() == [[5, ABSENT, 3], [6, ABSENT, 4]]


def bare(edits):
    size = len(edits)
    return Candidates(edits, {}, np.zeros(size, bool), Features.of({}, size), Ragged.blank(size))


def test_the_chosen_edits_are_the_best_set_that_do_not_touch():
    def apart(a, b):
        return a[0] != b[0] or a[2] < b[1] or b[2] < a[1]

    random = Random(2)
    for _ in range(150):
        starts = [(random.randrange(2), random.randrange(6)) for _ in range(random.randrange(9))]
        places = [(segment, at, at + random.randrange(3)) for segment, at in starts]
        values = [random.randint(-2, 8) for _ in places]
        edits = WordEdits(np.array(places, np.int32).reshape(-1, 3), Ragged.blank(len(places)))
        allowed = [
            rows
            for size in range(len(places) + 1)
            for rows in combinations(range(len(places)), size)
            if all(apart(places[a], places[b]) for a, b in combinations(rows, 2))
        ]
        chosen = choose_edits(edits.places, np.array(values, np.float32)).tolist()
        assert tuple(sorted(chosen)) in allowed
        assert chosen == sorted(chosen, key=places.__getitem__)
        assert sum(values[row] for row in chosen) == max(
            sum(values[row] for row in rows) for rows in allowed
        )


WORDS = [*"abcdefghi", "richtig", "falsch", ","]
RIGHT, WRONG, COMMA = 9, 10, 11


def measured(mt, pe, places, outputs):
    edits = WordEdits(np.array(places, np.int32).reshape(-1, 3), Ragged.of(outputs))
    vocabulary, sides = OpenVocabulary(Vocabulary(WORDS)), (Ragged.of(mt), None, Ragged.of(pe))
    return Measured.of(bare(edits), HeldOut(None, vocabulary, *sides))


def test_gains_are_the_distances_that_each_edit_saves():
    random = Random(3)

    def words(least, most):
        return random.choices(range(len(WORDS)), k=random.randint(least, most))

    def typed(ids):
        return "".join(" " * (word != COMMA) + WORDS[word] for word in ids)

    mt, pe = ([words(3, 8) for _ in range(60)] for _ in range(2))
    places = [(row, *sorted(random.choices(range(4), k=2))) for row in range(60) for _ in range(3)]
    outputs = [words(0, 2) for _ in places]
    gains = measured(mt, pe, places, outputs).gains
    for k, ((row, begin, end), output) in enumerate(zip(places, outputs, strict=True)):
        sides = (mt[row], mt[row][:begin] + output + mt[row][end:], pe[row])
        for saved, (before, after, goal) in (
            (gains.words, sides),
            (gains.characters, map(typed, sides)),
        ):
            assert saved[k] == distance(before, goal) - distance(after, goal)


def test_losing_a_content_word_costs_more_than_its_keystrokes():
    # It stands in the wrong place, so deleting it brings the text nearer to the post-edit.
    mt, pe = [[RIGHT, 0, 1, 2, 3]], [[0, 1, 2, 3, RIGHT]]
    gains = measured(mt, pe, [(0, 0, 1)] * 3, [[], [COMMA], [WRONG]]).gains
    assert gains.words.tolist() == [1, 0, 0]
    assert gains.omitted.tolist() == [1, 1, 0]
    assert gains.worth[0] < 0 < gains.words[0]


def last_word_replaced(better, worse, gains=2):
    """400 segments, of which some are mended and some spoilt by an edit."""
    right, wrong, count = [*range(9), RIGHT], [*range(9), WRONG], better + worse
    mt, places = [wrong] * better + [right] * (400 - better), [(row, 9, 10) for row in range(count)]
    found = measured(mt, [right] * 400, places, [[RIGHT]] * better + [[WRONG]] * worse)
    return [found], [np.full(count, gains, np.float32)]


@pytest.mark.parametrize(
    ("better", "worse", "reason"),
    [
        (0, 0, "nothing to correct"),
        (10, 12, "saved no work"),
        (32, 30, "may be chance"),
        (60, 10, None),
    ],
)
def test_a_gain_is_believed_only_if_it_is_clear(better, worse, reason):
    doubt = check(*last_word_replaced(better, worse), 1).doubt
    assert doubt is None if reason is None else reason in doubt


def test_a_threshold_is_not_tested_on_the_segments_that_chose_it():
    # Low predictions are right in the even segments and wrong in the odd ones.
    right, wrong = [*range(9), RIGHT], [*range(9), WRONG]
    rows = [*range(0, 120, 2), *range(1, 40, 2)]
    mt = [wrong if row in rows and row % 2 == 0 else right for row in range(400)]
    outputs = [[WRONG if row % 2 else RIGHT] for row in sorted(rows)]
    found = measured(mt, [right] * 400, [(row, 9, 10) for row in sorted(rows)], outputs)
    verdict = check([found], [np.full(len(rows), 0.22, np.float32)], 1)
    assert (verdict.summary["better"], verdict.summary["worse"]) == (60, 20)
    assert "0 better and 20 worse" in verdict.doubt


def test_the_calibration_error_on_a_worked_example():
    confidences, helped = (
        np.array([0.85] * 4 + [0.25] * 4),
        np.array([1, 1, 1, 0, 1, 0, 0, 0], bool),
    )
    assert calibration_error(confidences, helped) == pytest.approx(0.1 / 2)


@pytest.mark.parametrize(
    ("on_dev", "further", "is_believed"),
    [
        ((12, 10), (60, 20), True),
        ((12, 10), (32, 30), False),
        ((12, 10), (20, 60), False),
        ((10, 12), (60, 20), False),
        ((0, 0), (60, 20), False),
    ],
)
def test_a_second_look_settles_only_a_doubt_of_chance(on_dev, further, is_believed):
    first = check(*last_word_replaced(*on_dev), 1)
    assert first.doubt
    second = first.after_second_look(*last_word_replaced(*further), 1)
    assert second.doubt == (None if is_believed else first.doubt)
    assert second.selection == first.selection


def test_a_second_look_at_no_segments_settles_nothing():
    first = check(*last_word_replaced(12, 10), 1)
    assert first.is_undecided
    assert first.after_second_look([], [], 1).doubt == first.doubt


@pytest.mark.parametrize("size", [0, 1, 63, 64, 65, 128, 190])
def test_gains_are_the_edit_distances_saved_at_any_length(size):
    random, vocabulary = Random(size), OpenVocabulary(Vocabulary(["a", "bb", "ab", "c"]))
    pe = random.choices(range(3), k=size)
    mt = [3, *(word if random.random() < 0.7 else random.randrange(4) for word in pe[2:]), 0]
    begins = random.choices(range(len(mt) + 1), k=60)
    places = [(0, at, min(at + random.randrange(3), len(mt))) for at in begins]
    outputs = [random.choices(range(4), k=random.randrange(4)) for _ in places]
    edits = WordEdits(np.array(places, np.int32), Ragged.of(outputs))
    gains = gains_toward(Ragged.of([mt]), Ragged.of([pe]), edits, vocabulary)

    def saved(form):
        edited = [mt[:a] + new + mt[b:] for (_, a, b), new in zip(places, outputs, strict=True)]
        return [distance(form(mt), form(pe)) - distance(form(one), form(pe)) for one in edited]

    assert gains.words.tolist() == saved(list)
    assert gains.characters.tolist() == saved(
        lambda ids: "".join(f" {word}" for word in vocabulary.decode(ids))
    )


def test_shifts_are_left_out_of_the_gains_once_slow_segments_abound():
    random, vocabulary = Random(1), OpenVocabulary(Vocabulary(map(str, range(40))))
    pe = random.choices(range(40), k=150)
    mt = [word for at in range(0, 150, 10) for word in pe[at + 4 : at + 10] + pe[at : at + 4]]
    places = [(segment, at, at + 3) for segment in range(3) for at in range(0, 150, 15)]
    edits = WordEdits(np.array(places, np.int32), Ragged.blank(len(places)))
    gains = gains_toward(Ragged.of([mt] * 3), Ragged.of([pe] * 3), edits, vocabulary)
    edited = Ragged.of([mt, *(mt[:begin] + mt[end:] for _, begin, end in places[:10])])
    ter = ter_edits(edited, Ragged.of([pe] * 11))
    assert gains.ter[:10].tolist() == (ter[0] - ter[1:]).tolist()
    assert gains.ter[20:].tolist() == gains.words[20:].tolist() != gains.ter[:10].tolist()
    exact = gains_toward(Ragged.of([mt] * 3), Ragged.of([pe] * 3), edits, vocabulary, is_exact=True)
    assert exact.ter.tolist() == gains.ter[:10].tolist() * 3
