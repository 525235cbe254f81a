"""Sentences as ids of a model's vocabulary, with further ids for the words that it lacks."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.text.traits import word_traits
from ape.text.vocabulary import Vocabulary


class OpenVocabulary:
    """Lasts for one batch, so that the model's own vocabulary never grows."""

    def __init__(self, known: Vocabulary) -> None:
        self._known = known
        self._unknown = Vocabulary()
        self._traits = word_traits([])

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        words = list(chain.from_iterable(sentences))
        ids = np.fromiter(map(self._known.ids.get, words, repeat(-1)), np.int64, len(words))
        missing = np.flatnonzero(ids < 0)
        unknown = self._unknown.encode([[words[at] for at in missing.tolist()]])
        ids[missing] = unknown.values + len(self._known)
        return Ragged.from_lengths(ids.astype(np.uint32), list(map(len, sentences)))

    def decode(self, ids: Iterable[int]) -> list[str]:
        known, unknown, size = self._known.words, self._unknown.words, len(self._known)
        return [known[word] if word < size else unknown[word - size] for word in ids]

    def unknown_traits(self) -> NDArray[np.uint32]:
        if len(self._traits) < len(self._unknown):
            self._traits = word_traits(self._unknown.words)
        return self._traits
