"""The features that learning adds to the decoders', in the order of the native `LearntFeature`."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ape.search.features import DECODER_FEATURES

# First weights, in the log odds to which the tuned ones are scaled.
LEARNT_FEATURES = {
    "support": -0.2,
    "learnt_share": 1.0,
    "sample_size": 0.0,
    "pair_count": 0.0,
    "singleton_input": 0.0,
    "singleton_pair": 0.0,
    "kept_share": 0.0,
    "learnt_lm": 0.0,
    "learnt_lm_gain": 0.05,
    "learnt_unknown": 0.0,
}
# These vary some ten times as much as the counts, and would take over every MIRA step.
_LOGARITHMS = ("_lm", "_lm_gain", "_forward", "_backward", "source_phrase", "kenlm")


def feature_scales(names: Iterable[str]) -> NDArray[np.float32]:
    return np.array([10 if name.endswith(_LOGARITHMS) else 1 for name in names], np.float32)


def with_learnt_features(tuned: dict[str, float]) -> dict[str, float]:
    """An external language model's weight stays the last."""
    return {name: tuned[name] for name in DECODER_FEATURES} | LEARNT_FEATURES | tuned
