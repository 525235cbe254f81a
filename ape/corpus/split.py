"""Sends segments to train, dev or test by a hash of their MT, so that they stay on their side."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from ape.corpus.pair import Pair

SHARE = 0.05
MOST_HELD_OUT = 2000

Keys = NDArray[np.uint64]


class Side(IntEnum):
    TRAIN = 0
    DEV = 1
    TEST = 2
    # The MT also stands in a dev or test set that was given.
    REPEAT = 3


def text_keys(texts: Iterable[str]) -> Keys:
    """Equal for equal text, whatever its spacing and its Unicode form."""
    return _hashes(" ".join(unicodedata.normalize("NFC", text).split()) for text in texts)


def segment_keys(pairs: Iterable[Pair]) -> Keys:
    """Equal for equal MT, whatever its post-edit."""
    return text_keys(pair.mt for pair in pairs)


def pair_keys(pairs: Iterable[Pair]) -> Keys:
    """Equal for exact duplicates."""
    return _hashes(f"{pair.mt}\0{pair.pe}\0{pair.source or ''}" for pair in pairs)


def _hashes(texts: Iterable[str]) -> Keys:
    encoded = (text.encode("utf-8", "surrogatepass") for text in texts)
    return np.frombuffer(b"".join(blake2b(t, digest_size=8).digest() for t in encoded), "<u8")


@dataclass(frozen=True, eq=False)
class Split:
    """Dev takes the lowest hashes and test the highest, so a smaller share gives subsets."""

    dev_share: float
    test_share: float
    given: Keys

    @classmethod
    def for_corpus(cls, keys: Keys, dev: Keys | None, test: Keys | None) -> "Split":
        """Holds out whichever of dev and test is not given, unless no training pair would stay."""
        share = SHARE
        # By halves, so that the share seldom changes as a corpus grows.
        while share * len(keys) > MOST_HELD_OUT:
            share /= 2
        given = np.concatenate([keys[:0], *(part for part in (dev, test) if part is not None)])
        split = cls(share if dev is None else 0.0, share if test is None else 0.0, given)
        return split if Side.TRAIN in split.sides(keys) else cls(0.0, 0.0, given)

    def sides(self, keys: Keys) -> NDArray[np.uint8]:
        fraction = (keys >> np.uint64(11)) / 2.0**53
        sides = np.full(len(keys), Side.TRAIN, np.uint8)
        sides[fraction < self.dev_share] = Side.DEV
        sides[fraction >= 1 - self.test_share] = Side.TEST
        sides[np.isin(keys, self.given)] = Side.REPEAT
        return sides
