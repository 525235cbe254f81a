"""What the native core knows of each word's spelling: the rows of its `struct Traits`."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from enum import IntEnum
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ape.text.protected import digit_groups, is_protected, is_tag

_ACCENTS = re.compile("[\u0300-\u036f]")
_STEM_LENGTH = 4
_ENDING_LENGTH = 2


class Shape(IntEnum):
    LOWER = 0
    TITLE = 1
    UPPER = 2
    NUMBER = 3
    CODE = 4
    PUNCTUATION = 5
    PLACEHOLDER = 6
    TAG = 7


def shape_of(word: str) -> Shape:
    if not word.isalpha():
        if is_protected(word):
            return Shape.TAG if is_tag(word) else Shape.PLACEHOLDER
        if not any(map(str.isalpha, word)):
            return Shape.NUMBER if any(map(str.isdigit, word)) else Shape.PUNCTUATION
        if re.search(r"[\d_`/\\=]|\w\.\w\w", word):
            return Shape.CODE
    if word[0].isupper():
        return Shape.UPPER if word.isupper() else Shape.TITLE
    return Shape.LOWER


def word_traits(words: Sequence[str], frequent: Collection[int] = ()) -> NDArray[np.uint32]:
    """A frequent word is a class of its own; any other goes by its shape and ending.

    Such classes need no training, so a word never seen before has one too.
    """
    rows, folded_words = [], []
    for number, word in enumerate(words):
        shape = shape_of(word)
        lowered = word.lower()
        folded = (
            lowered if word.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", lowered))
        )
        if number in frequent or shape == Shape.PUNCTUATION:
            word_class = _hash(word)
        else:
            ending = lowered[-_ENDING_LENGTH if lowered[-1] < "\u2e80" else -1 :]
            word_class = _hash(f"{shape:d} {ending if shape <= Shape.TITLE else ''}")
        if shape >= Shape.PLACEHOLDER:
            guard = _hash(word)
        else:
            guard = 0 if word.isalpha() else sum(_hash(f"#{group}") for group in digit_groups(word))
        class_and_shape = word_class & 0xFFFF | shape << 16
        rows.append(
            (class_and_shape, _hash(folded), _hash(folded[:_STEM_LENGTH]), guard & 0xFFFFFFFF)
        )
        folded_words.append(folded)
    hashed = np.array(rows, np.uint32).reshape(-1, 4)
    return np.column_stack([hashed, _letter_pairs(folded_words)])


def word_classes(traits: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return traits[:, 0] & np.uint32(0xFFFF)


def _hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


def _letter_pairs(words: list[str]) -> NDArray[np.uint32]:
    """For each word, one of 32 bits for each pair of neighbouring letters or of letter and edge."""
    if not words:
        return np.zeros(0, np.uint32)
    joined = f" {' '.join(words)} ".encode("utf-32-le", "surrogatepass")
    letters = np.frombuffer(joined, np.uint32)
    pairs = (letters[:-1] * np.uint32(1009) + letters[1:]) * np.uint32(0x9E3779B1)
    lengths = np.fromiter(map(len, words), np.int64) + 1
    bits = np.uint32(1) << (pairs >> np.uint32(27))
    return np.bitwise_or.reduceat(bits, np.cumsum(lengths) - lengths)
