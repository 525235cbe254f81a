"""Chooses among the edits on offer: by predicted gain, except where the post-edits are plain."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape.adapt.online_gate import Assessment, LearntEdits
from ape.gate.choice import Calibration, Policy, Selection
from ape.text.edits import WordEdits

_TERM_STREAK, _OTHER_STREAK = 2, 5
# The share of the training MT from which a word is common.
_COMMON = 1 / 2000
_LONGEST_FUNCTION_WORD = _SHORTEST_STEM = 3
_LONGEST_ENDING = 2


def are_settled(offers: LearntEdits) -> NDArray[np.bool_]:
    """Which edits the latest post-edits have made often enough to overrule all before them."""
    settled = (offers.streaks >= _TERM_STREAK) & (offers.edits.outputs.lengths > 0)
    for row in np.flatnonzero(settled & (offers.streaks < _OTHER_STREAK)).tolist():
        settled[row] = not _depends_on_context(offers, row)
    return settled


def _depends_on_context(offers: LearntEdits, row: int) -> bool:
    made, _, seen = offers.fates[row, 0]
    # It was made before this streak too, but mostly it was not.
    if offers.streaks[row] < made < seen / 2:
        return True
    if not offers.seen_in_training[row]:
        return False
    old, new = " ".join(offers.old_words[row]), " ".join(offers.new_words[row])
    longest = max(len(old), len(new))
    stem = max(longest - _LONGEST_ENDING, _SHORTEST_STEM)
    inflects = old[:stem] == new[:stem]
    # Two or three ideographs are a long word.
    is_short = longest <= _LONGEST_FUNCTION_WORD and max(old + new) < "\u2e80"
    is_common = offers.frequencies[row] >= _COMMON
    return inflects or bool(is_common and (is_short or offers.ever_otherwise[row]))


# For a model whose gate is off. A gain from -1 to 1 is about a chance from 0 to 1.
_UNGATED = Selection(threshold=0.15, trust=0.0), Calibration(slope=2.0, intercept=0.0)
# The threshold was chosen for the gate's trees. The regression's gains are more modest.
_FURTHER_BONUS = 0.1


def choose(
    assessment: Assessment, policy: Policy | None, min_confidence: float | None
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The rows to apply, in text order, and their confidences. `policy` is None without a gate."""
    selection, calibration = (policy.selection, policy.calibration) if policy else _UNGATED
    offers, gains = assessment.offers, assessment.gains
    least = None if min_confidence is None else calibration.gain(min_confidence)
    values = gains.copy()
    if least is None:
        values[~offers.gated] += _FURTHER_BONUS

    def best_of(allowed: NDArray[np.int64]) -> NDArray[np.int64]:
        edits, trusted = offers.edits.take(allowed), offers.trusted[allowed]
        return allowed[selection.rows(edits, trusted, values[allowed], least)]

    allowed = np.flatnonzero(~assessment.undone)
    rows = best_of(allowed)

    # Laplace's rule of succession.
    by_streak = (offers.streaks.astype(np.float64) + 1) / (offers.streaks + 2)
    settled = are_settled(offers) & (by_streak >= (min_confidence or 0))
    if settled.any():
        rows = _with_settled(offers.edits, rows, np.flatnonzero(settled), gains)
        # Other edits may make up for the rest of a long one that was displaced.
        segments, begins, ends = offers.edits.places[allowed].T
        free = np.ones(len(allowed), np.bool_)
        for segment, begin, end in offers.edits.places[rows[settled[rows]]].tolist():
            free &= (segments != segment) | ~_clash(begins, ends, begin, end)
        rows = _with_settled(offers.edits, best_of(allowed[free]), np.flatnonzero(settled), gains)
    confidences = np.maximum(calibration.confidence(gains), by_streak * settled)
    return rows, confidences[rows]


def _with_settled(
    edits: WordEdits,
    chosen: NDArray[np.int64],
    settled: NDArray[np.int64],
    gains: NDArray[np.float32],
) -> NDArray[np.int64]:
    """A settled edit displaces those in its way, unless one of them makes it too."""
    places = edits.places.tolist()
    by_segment: defaultdict[int, list[int]] = defaultdict(list)
    for row in chosen.tolist():
        by_segment[places[row][0]].append(row)
    sizes = np.diff(edits.places[settled, 1:]).ravel() + edits.outputs.lengths[settled]
    fixed: set[int] = set()
    for row in settled[np.lexsort((-gains[settled], -sizes))].tolist():
        segment, begin, end = places[row]
        rows = by_segment[segment]
        rivals = [other for other in rows if _clash(places[other][1], places[other][2], begin, end)]
        if any(_includes(edits, other, row) for other in rivals):
            fixed.update(rivals)
        elif fixed.isdisjoint(rivals):
            rows[:] = [*(other for other in rows if other not in rivals), row]
            fixed.add(row)
    taken = (row for rows in by_segment.values() for row in rows)
    return np.array(sorted(taken, key=places.__getitem__), np.int64)


def _clash(begins: Any, ends: Any, begin: int, end: int) -> Any:
    """An insertion beside an edit may hold the same words again."""
    inserts = begins == ends
    return (begins < end + inserts) & (begin - inserts < ends)


def _includes(edits: WordEdits, outer: int, inner: int) -> bool:
    (_, begin, end), (_, inner_begin, inner_end) = edits.places[[outer, inner]].tolist()
    words, wanted = edits.outputs[outer], edits.outputs[inner]
    has_words = any(words[at : at + len(wanted)] == wanted for at in range(len(words)))
    return begin <= inner_begin and inner_end <= end and has_words
