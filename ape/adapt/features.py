"""The features that learning adds to the decoders', in the order of the native `LearntFeature`."""

from ape.search.features import DECODER_FEATURES

# First weights, as multiples of the tuned weight of the word language model.
LEARNT_FEATURES = {
    "support": 0.5,
    "learnt_share": 2.0,
    "sample_size": 0.0,
    "pair_count": 0.0,
    "singleton_input": 0.0,
    "singleton_pair": 0.0,
    "kept_share": 0.5,
    "learnt_lm": 0.0,
    "learnt_lm_gain": 0.7,
    "learnt_unknown": 0.0,
}


def with_learnt_features(tuned: dict[str, float]) -> dict[str, float]:
    """An external language model's weight stays the last."""
    unit = abs(tuned["word_lm"])
    learnt = {name: multiple * unit for name, multiple in LEARNT_FEATURES.items()}
    return {name: tuned[name] for name in DECODER_FEATURES} | learnt | tuned
