"""The corrections that post-editors made most often, for the training report."""

from collections import Counter

import numpy as np

from ape._native.text import diff
from ape.model.loaded import Model
from ape.ragged import Ragged

_SAMPLE = 20_000
_LISTED = 30


def frequent_corrections(model: Model) -> list[tuple[str, str, int]]:
    """(before, after, times) in an evenly spread sample of the training pairs."""
    count = len(model.arrays["origins"])
    pairs = range(0, count, count // _SAMPLE + 1)
    mt, pe = ([model.memory.words(side, pair) for pair in pairs] for side in ("mt", "pe"))
    places, outputs = diff(
        Ragged.of(mt), Ragged.of(pe), model.arrays["traits"], np.zeros(0, np.uint32)
    )
    made = Counter(
        (tuple(mt[segment][begin:end]), tuple(output))
        for (segment, begin, end), output in zip(places.tolist(), outputs, strict=True)
    )
    return [
        (
            model.spacing.join(model.vocabulary.decode(old)),
            model.spacing.join(model.vocabulary.decode(new)),
            times,
        )
        for (old, new), times in made.most_common(_LISTED)
    ]
