"""The statistical aligners count forms rather than words, since most words are rare."""

import unicodedata
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

PREFIX_LETTERS = 5


def form_of(word: str) -> str:
    """Lower case; and for a word of letters alone, its start without accents."""
    word = word.casefold()
    if not word.isalpha():
        return word
    if len(word) < PREFIX_LETTERS or word.isascii():
        return word[:PREFIX_LETTERS]
    letters = unicodedata.normalize("NFD", word[:PREFIX_LETTERS])
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@dataclass(frozen=True, eq=False)
class Forms:
    """Numbers forms by their hashes, so that a model does not depend on any vocabulary's ids."""

    hashes: NDArray[np.uint64]

    @classmethod
    def of(cls, inputs: Ragged, outputs: Ragged, words: list[str]) -> "Forms":
        return cls(np.unique(_hash_forms(inputs, outputs, words)[1]))

    def __len__(self) -> int:
        return len(self.hashes)

    def encode(self, inputs: Ragged, outputs: Ragged, words: list[str]) -> tuple[Ragged, Ragged]:
        """New forms get numbers from `len(self)` up, which tell only whether two are equal."""
        used, hashes = _hash_forms(inputs, outputs, words)
        numbers = np.searchsorted(self.hashes, hashes)
        new = numbers == np.searchsorted(self.hashes, hashes, side="right")
        numbers[new] = len(self) + np.unique(hashes[new], return_inverse=True)[1]
        table = np.zeros(len(words), np.uint32)
        table[used] = numbers
        return inputs.mapped(table), outputs.mapped(table)


def _hash_forms(
    inputs: Ragged, outputs: Ragged, words: list[str]
) -> tuple[NDArray[np.int64], NDArray[np.uint64]]:
    """The ids that occur, and the hash of each one's form."""
    occurs = np.zeros(len(words), bool)
    occurs[inputs.values] = occurs[outputs.values] = True
    used = np.flatnonzero(occurs)
    digests = (
        blake2b(form_of(words[word]).encode(errors="surrogatepass"), digest_size=8).digest()
        for word in used.tolist()
    )
    return used, np.frombuffer(b"".join(digests), "<u8")
