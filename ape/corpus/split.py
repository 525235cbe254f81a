"""Sends segments to train, dev or test by a hash of their MT, so that they stay on their side."""

import unicodedata
from collections.abc import Iterable, Sequence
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
    # The pair also stands in a dev or test set that was given.
    REPEAT = 3


def text_keys(texts: Iterable[str]) -> Keys:
    """Equal for equal text, whatever its spacing and its Unicode form."""
    plain = (" ".join(unicodedata.normalize("NFC", text).split()) for text in texts)
    encoded = (text.encode("utf-8", "surrogatepass") for text in plain)
    return np.frombuffer(b"".join(blake2b(t, digest_size=8).digest() for t in encoded), "<u8")


def side_keys(pairs: Sequence[Pair]) -> Keys:
    """A row for each pair: the keys of its MT, its post-edit and its source."""
    texts = (text for pair in pairs for text in (pair.mt, pair.pe, pair.source or ""))
    return text_keys(texts).reshape(-1, 3)


def pair_keys(keys: Keys) -> Keys:
    """From `side_keys`: equal for duplicates."""
    return _combined(_combined(keys[:, 0], keys[:, 1]), keys[:, 2])


def _combined(first: Keys, second: Keys) -> Keys:
    return first * np.uint64(0x9E3779B97F4A7C15) + second


def _repeats(keys: Keys, given: Keys) -> NDArray[np.bool_]:
    """The same MT alone is no repeat: a short segment recurs, and is post-edited anew."""
    sourced = given[given[:, 2] != text_keys([""])[0]]
    same_edit = np.isin(_combined(keys[:, 0], keys[:, 1]), _combined(given[:, 0], given[:, 1]))
    same_job = np.isin(_combined(keys[:, 0], keys[:, 2]), _combined(sourced[:, 0], sourced[:, 2]))
    return same_edit | same_job


@dataclass(frozen=True, eq=False)
class Split:
    """Dev takes the lowest hashes and test the highest, so a smaller share gives subsets.

    All keys here are `side_keys`.
    """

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
        fraction = (keys[:, 0] >> np.uint64(11)) / 2.0**53
        sides = np.full(len(keys), Side.TRAIN, np.uint8)
        sides[fraction < self.dev_share] = Side.DEV
        sides[fraction >= 1 - self.test_share] = Side.TEST
        sides[_repeats(keys, self.given)] = Side.REPEAT
        return sides
