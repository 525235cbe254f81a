"""The decoders' features, in the order of the native `enum Feature`, with their first weights."""

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[np.float32]

SEARCH_FEATURES = {"word_lm": 0.5, "class_lm": 0.2, "unknown_words": 0.0, "distortion": 0.5}
_RULE_FEATURES = {
    "words": 1.2,
    "rules": -0.2,
    "gap_rules": 0.0,
    "gap_length": 0.2,
    "phrase_forward": 0.4,
    "phrase_backward": 0.2,
    "lexical_forward": 0.1,
    "lexical_backward": 0.1,
}
EDIT_FEATURES = {
    "insertions": -0.3,
    "deletions": -0.3,
    "substitutions": -0.3,
    "rarity": -0.3,
    "changing_rules": -0.1,
}
SOURCE_FEATURES = {
    "source_phrase": 0.2,
    "source_forward": 0.1,
    "source_backward": 0.2,
    "source_only": -0.1,
}
DECODER_FEATURES = SEARCH_FEATURES | _RULE_FEATURES | EDIT_FEATURES | SOURCE_FEATURES
EXTERNAL_FEATURE = {"kenlm": 0.1}


def as_vector(weights: dict[str, float]) -> Weights:
    return np.array(list(weights.values()), np.float32)
