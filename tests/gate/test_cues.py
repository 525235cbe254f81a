import numpy as np

from ape._native import gate as native
from ape.ragged import Ragged

NAMES = 5


def rows_of(random, count):
    """Two edits, each of which gains only beside its own cue. Neither edit nor cue tells alone."""
    edits, cues = random.integers(2, size=(2, count))
    noise = random.integers(100, 130, size=(count, 6))
    rows = [
        [1 + edit] * NAMES + [10 + cue, *more]
        for edit, cue, more in zip(edits, cues, noise.tolist(), strict=True)
    ]
    return Ragged.of(rows), np.where(edits == cues, 1, -1).astype(np.float32)


def test_a_cue_counts_differently_for_each_edit():
    random = np.random.default_rng(0)
    rows, gains = rows_of(random, 2000)
    groups = np.arange(len(rows), dtype=np.uint32)
    weights, held_out = native.fit_cues([rows], gains, groups, 1)
    new_rows, new_gains = rows_of(random, 200)
    log_odds = native.weigh_cues(weights, new_rows)
    assert ((log_odds[:, 0] > 0) == (new_gains > 0)).all()
    assert ((log_odds[:, 1] > 0) == (new_gains < 0)).all()
    assert ((held_out[:, 0] > 0) == (gains > 0)).all()
    assert (native.fit_cues([rows], gains, groups, 3)[0] == weights).all()


def test_held_out_scores_have_not_seen_their_segment():
    rows = Ragged.of([[1] * NAMES + [10 + k // 20] for k in range(400)])
    gains = np.ones(400, np.float32)
    weights, held_out = native.fit_cues([rows], gains, np.arange(400, dtype=np.uint32) // 20, 1)
    assert np.median(held_out[:, 0]) == 0
    assert native.weigh_cues(weights, rows)[:, 0].min() > 0


def test_rivals_by_distance_on_a_worked_example():
    places = np.array([[0, 1, 3], [0, 2, 3], [0, 3, 4], [0, 5, 5], [0, 9, 9], [1, 1, 3]], np.int32)
    names = Ragged.of([[7], [1], [2], [3], [7], [7]])
    scores = np.array([0.5, 0.25, 0.75, -0.5, 1, 0], np.float32)
    columns = native.compare_with_rivals(places, names, scores)
    assert columns[0].tolist() == [-0.25, 0.25, -0.5, 1, 0.5]
    assert columns[5].tolist() == [-2] * 5


def test_each_name_of_an_edit_has_its_own_scores():
    rows = Ragged.of([[1, 2, 3, 4, 5, 10 + k % 200] for k in range(1000)])
    weights, _ = native.fit_cues(
        [rows], np.ones(1000, np.float32), np.arange(1000, dtype=np.uint32), 1
    )
    unknown_but_third = Ragged.of([[91, 92, 3, 94, 95, 10 + k] for k in range(200)])
    scores = np.median(native.weigh_cues(weights, unknown_but_third), axis=0)
    assert np.sign(scores).tolist() == [0, 0, 0, 0, 1, -1, 0, 0, 0, 0]
