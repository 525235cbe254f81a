"""What all contexts need of the trained model. It is worked out when the first one learns."""

import json
from hashlib import blake2b

import numpy as np

from ape._native import adapt as native
from ape._native.text import BOUNDARY
from ape.adapt.features import with_learnt_features
from ape.adapt.updates import LAYOUT
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import DECODERS

# The model's own language model has all the text. A sample keeps loading fast.
_SAMPLED_WORDS = 100_000
_SWEEPS = 3
_MOST_REPEATS = 1000


class Background:
    def __init__(self, model: Model) -> None:
        self.model = model
        tuned = model.systems.weights
        self.weights = {
            name: with_learnt_features(tuned[name]) for name in DECODERS if name in tuned
        }
        # Tells one training's model from another's, wherever its folder is.
        facts = [LAYOUT, tuned, len(model.vocabulary), len(model.arrays["pe.text"])]
        self.identity = blake2b(json.dumps(facts).encode(), digest_size=8).hexdigest()
        self.seating = native.BackgroundSeating(_sample(model), len(model.vocabulary), _SWEEPS)

    def was_trained_on(self, mt: list[int], pe: list[int]) -> bool:
        memory = self.model.memory
        pairs = memory.pairs_with([BOUNDARY, *mt, BOUNDARY], _MOST_REPEATS)
        return any(memory.words("pe", pair) == pe for pair in pairs)


def _sample(model: Model) -> Ragged:
    """Evenly spread post-edits."""
    text, starts = model.arrays["pe.text"], model.arrays["pe.starts"].astype(np.int64)
    rows = np.arange(0, len(starts) - 1, len(text) // _SAMPLED_WORDS + 1)
    # In the text, a boundary stands before each sentence.
    taken = Ragged(text, starts + np.arange(len(starts))).take(rows)
    return Ragged.from_lengths(np.delete(taken.values, taken.starts[:-1]), taken.lengths - 1)
