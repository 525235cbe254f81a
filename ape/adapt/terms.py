"""Tells a change of terms from an edit that chance has made twice in a row."""

import numpy as np
from numpy.typing import NDArray

from ape.adapt.learnt_edits import LearntEdits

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
