"""The corrections that post-editors made most often, for the training report."""

import numpy as np

from ape._native.text import diff
from ape._native.tune import hash_rows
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
    hashes = hash_rows(new, hash_rows(old, np.zeros(len(old), np.uint64)))
    _, firsts, counts = np.unique(hashes, return_index=True, return_counts=True)

    def text(words: list[int]) -> str:
        return model.spacing.join(model.vocabulary.decode(words))

    ranks = np.lexsort((firsts, -counts))[:_LISTED]
    return [(text(old[firsts[k]]), text(new[firsts[k]]), int(counts[k])) for k in ranks]
