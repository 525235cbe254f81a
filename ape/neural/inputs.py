"""From the words of a segment to the numbers that the network reads, in training and in use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer

# What a piece is, beside its pretrained vector. The first piece of a listed word of the MT has the
# role FIRST_LISTED plus the word's place in the list.
SOURCE_PIECE, LATER_PIECE, UNLISTED, FIRST_LISTED = range(4)
_BARE_SPACES = ("▁", "Ġ")


class NetworkInput(NamedTuple):
    pieces: NDArray[np.int64]
    roles: NDArray[np.int64]
    # The first and the last piece of each word of the MT, between two that stand for its ends.
    bounds: NDArray[np.int64]
    # The first piece of each word that can be copied: those of the MT, then those of the source.
    copies: NDArray[np.int64]


class InputMaker:
    """`listed` are the words that the network can write without copying them."""

    def __init__(self, tokenizer: str, listed: Sequence[str], most_pieces: int) -> None:
        self.listed, self.most_pieces = listed, most_pieces
        self.places = {word: place for place, word in enumerate(listed)}
        self.tokenizer = Tokenizer.from_str(tokenizer)
        self.tokenizer.no_padding()
        self.tokenizer.no_truncation()
        # A text that holds "</s>" means those four characters.
        self.tokenizer.encode_special_tokens = True

    def pieces_of(self, words: Sequence[str]) -> list[list[int]]:
        return [self.tokenizer.encode(word, add_special_tokens=False).ids for word in words]

    def input(self, mt: Sequence[str], source: Sequence[str]) -> NetworkInput | None:
        """None if the MT is empty, or the segment too long for the network."""
        encoding = self.tokenizer.encode(_encodable(mt), _encodable(source), is_pretokenized=True)
        # Punctuation, given as a word, gets a space before it that running text does not have.
        kept = np.array([token not in _BARE_SPACES for token in encoding.tokens], np.bool_)
        pieces = np.array(encoding.ids, np.int64)[kept]
        sides = np.array([-1 if side is None else side for side in encoding.sequence_ids])[kept]
        words = np.array([word or 0 for word in encoding.word_ids])[kept]
        own, foreign = np.flatnonzero(sides == 0), np.flatnonzero(sides == 1)
        if not len(own) or len(pieces) > self.most_pieces:
            return None
        # A word without any piece, such as a control character, borrows those of its neighbours.
        firsts = own[0] + np.searchsorted(words[own], np.arange(len(mt)))
        lasts = own[0] + np.searchsorted(words[own], np.arange(len(mt)), "right") - 1
        source_firsts = np.searchsorted(words[foreign], np.arange(len(source)))
        source_firsts += foreign[0] if len(foreign) else 0
        roles = np.where(sides == 0, LATER_PIECE, SOURCE_PIECE)
        end = len(pieces) - 1
        roles[firsts.clip(0, end)] = [FIRST_LISTED + self.places.get(word, -1) for word in mt]
        bounds = np.array([[0, 0], *zip(firsts, lasts, strict=True), [own[-1] + 1] * 2])
        copies = np.concatenate([firsts, source_firsts])
        return NetworkInput(pieces, roles, bounds.clip(0, end), copies.clip(0, end))


def _encodable(words: Sequence[str]) -> list[str]:
    """Bytes that were not valid in their file travel as lone surrogates."""
    return [word.encode("utf-8", "replace").decode() for word in words]


class PieceVectors(NamedTuple):
    """The pretrained embeddings, which are never trained: 8 bits a number, and a scale a row."""

    steps: NDArray[np.int8]
    scales: NDArray[np.float32]

    @classmethod
    def of(cls, table: NDArray[np.float32]) -> "PieceVectors":
        scales = np.maximum(np.abs(table).max(axis=1), 1e-12) / np.float32(127)
        return cls(np.rint(table / scales[:, None]).astype(np.int8), scales)

    def rows(self, pieces: NDArray[np.int64]) -> NDArray[np.float32]:
        vectors: NDArray[np.float32] = self.steps[pieces] * self.scales[pieces, None]
        return vectors
