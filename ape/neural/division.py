"""Which training pairs the encoder learns from, and which are kept back for the gate."""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_SHARE_KEPT_BACK, _MOST_KEPT_BACK = 0.2, 5000


def divide(
    mts: Sequence[Sequence[str]], sources: Sequence[Sequence[str]], most_taught: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The rows taught, which are the latest, and those kept back. Repeats stay together."""
    texts = (" ".join(source or mt) for mt, source in zip(mts, sources, strict=True))
    keys = np.array([zlib.crc32(text.encode("utf-8", "surrogatepass")) for text in texts])
    is_kept_back = keys < 2**32 * min(_SHARE_KEPT_BACK, _MOST_KEPT_BACK / max(len(keys), 1))
    return np.flatnonzero(~is_kept_back)[-most_taught:], np.flatnonzero(is_kept_back)
