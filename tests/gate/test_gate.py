from itertools import combinations
from random import Random

import lightgbm
import numpy as np
import pytest

from ape._native.gate import choose_edits
from ape.gate.candidates import Candidates
from ape.gate.evidence import ABSENT, Features
from ape.gate.fitting import Judged, measure_gains
from ape.gate.safety import Outcome, check
from ape.gate.trees import Trees
from ape.ragged import Ragged
from ape.text.edits import WordEdits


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


def test_an_edit_gains_the_ter_edits_that_it_saves():
    mt, pe = Ragged.of([[1, 2, 3, 4], [5, 6]]), Ragged.of([[1, 7, 3, 4], [5, 6, 8, 9]])
    places = np.array([(0, 1, 2), (0, 1, 2), (0, 2, 4), (1, 2, 2)], np.int32)
    edits = WordEdits(places, Ragged.of([[7], [8], [], [8, 9]]))
    assert measure_gains(edits, mt, pe)[:, 0].tolist() == [1, 0, -2, 2]


@pytest.mark.parametrize(
    ("better", "worse", "bleu_change", "reason"),
    [
        (0, 0, 0, "nothing to correct"),
        (10, 12, 0.1, "saved no work"),
        (60, 10, -0.2, "lowered BLEU by 0.20"),
        (32, 30, 0.1, "may be chance"),
        (60, 10, 0.2, None),
    ],
)
def test_a_gain_is_believed_only_if_it_is_clear(better, worse, bleu_change, reason):
    saved = np.repeat(np.array([1, -1, 0], np.int32), [better, worse, 400 - better - worse])
    doubt = Outcome(saved, np.full(400, 10), bleu_change).doubt(1)
    assert doubt is None if reason is None else reason in doubt


def test_a_cost_for_deleting_is_tried_before_giving_up():
    right = list(range(10))
    mt, pe = Ragged.of([[*right[:-1], 99]] * 30 + [right] * 70), Ragged.of([right] * 100)
    places = [(row, 9, 10) for row in range(30)] + [(row, 4, 5) for row in range(30, 100)]
    edits = WordEdits(np.array(places, np.int32), Ragged.of([[9]] * 30 + [[]] * 70))
    judged = Judged.of(bare(edits), mt, pe)
    # No threshold alone parts the good replacements from the bad deletions.
    verdict = check([judged], [np.array([0.22] * 30 + [0.24] * 70, np.float32)], 1)
    assert verdict.doubt is None
    assert verdict.selection.word_bonus > 0
    assert verdict.outcome.saved.tolist() == [1] * 30 + [0] * 70


def last_word_replaced(better, worse):
    """400 segments, of which some are mended and some spoilt by an edit of high predicted gain."""
    right, wrong, count = list(range(10)), [*range(9), 99], better + worse
    mt, pe = Ragged.of([wrong] * better + [right] * (400 - better)), Ragged.of([right] * 400)
    places = np.array([(row, 9, 10) for row in range(count)], np.int32).reshape(-1, 3)
    edits = WordEdits(places, Ragged.of([[9]] * better + [[99]] * worse))
    found = bare(edits)
    return [Judged.of(found, mt, pe)], [np.full(count, 2, np.float32)]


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
