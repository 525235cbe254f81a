"""The corrections that post-editors made most often, for the training report."""

import numpy as np
from numpy.typing import NDArray

from ape._native.text import diff
from ape.model.loaded import Model
from ape.ragged import Ragged

_LISTED = 30


def frequent_corrections(model: Model) -> list[tuple[str, str, int]]:
    """(before, after, times) over all training pairs."""
    mt, pe = model.memory.sentences("mt"), model.memory.sentences("pe")
    places, new = diff(mt, pe, model.arrays["traits"], np.zeros(0, np.uint32))
    cuts = (places[:, 1:] + mt.starts[places[:, :1]]).ravel()
    stretches = Ragged(mt.values, np.concatenate([[0], cuts, mt.starts[-1:]]))
    old = stretches.take(np.arange(1, len(stretches), 2))
    _, firsts, counts = np.unique(
        _hashes(old) * 3 + _hashes(new), return_index=True, return_counts=True
    )

    def text(words: list[int]) -> str:
        return model.spacing.join(model.vocabulary.decode(words))

    ranks = np.lexsort((firsts, -counts))[:_LISTED]
    return [(text(old[firsts[k]]), text(new[firsts[k]]), int(counts[k])) for k in ranks]


def _hashes(rows: Ragged) -> NDArray[np.uint64]:
    offsets = np.arange(len(rows.values)) - np.repeat(rows.starts[:-1], rows.lengths)
    mixed = ((offsets + 1) << 32 | rows.values).astype(np.uint64)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(31)
    sums = np.concatenate([np.zeros(1, np.uint64), np.cumsum(mixed)])
    return np.diff(sums[rows.starts])
