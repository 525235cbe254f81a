"""What the constrained search takes beside the segments."""

from typing import NamedTuple

from ape.ragged import Ragged

# Beside word ids, a pattern holds these symbols of the native `OutputPattern`: any number of any
# words, and one word among the segment's choices.
ANY_WORDS, CHOICE = 0xFFFFFFFF, 0xFFFFFFFE

# The native `enum GuidedFeature`, with weights in log odds. `departures` counts word edits away
# from the guide. `synthetic` is the penalty that keeps synthetic rules below the real ones.
GUIDED_FEATURES = {"departures": -1.0, "synthetic": -1.0}


class Constraints(NamedTuple):
    """A row for each segment. Outputs match the pattern, and otherwise stay near the guide."""

    guides: Ragged
    patterns: Ragged
    # Sorted.
    choices: Ragged
