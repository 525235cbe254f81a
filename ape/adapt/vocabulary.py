"""Ids for the words that only learnt pairs have. They follow the model's and stay fixed."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.text.open_vocabulary import OpenVocabulary
from ape.text.traits import word_traits
from ape.text.vocabulary import Vocabulary


class LearntWords(OpenVocabulary):
    """Lasts as long as its context, so it works out the traits of each word only once."""

    def unknown_traits(self) -> NDArray[np.uint32]:
        if new := self._unknown.words[len(self._traits) :]:
            self._traits = np.concatenate([self._traits, word_traits(new)])
        return self._traits

    def for_batch(self) -> OpenVocabulary:
        """It leaves these words as they are, and is valid until more are learnt."""
        return _BatchWords(self._known, self._unknown, self.unknown_traits())


class _BatchWords(OpenVocabulary):
    def __init__(self, known: Vocabulary, learnt: Vocabulary, traits: NDArray[np.uint32]) -> None:
        super().__init__(known)
        self._learnt, self._learnt_traits = OpenVocabulary(learnt), traits

    def encode(self, sentences: Sequence[Sequence[str]]) -> Ragged:
        ids = super().encode(sentences)
        beyond = ids.values >= len(self._known)
        if beyond.any():
            numbers = self._learnt.encode([self._unknown.words]).values
            ids.values[beyond] = numbers[ids.values[beyond] - len(self._known)] + len(self._known)
        return ids

    def decode(self, ids: Iterable[int]) -> list[str]:
        known, size = self._known.words, len(self._known)
        return [
            known[word] if word < size else self._learnt.decode([word - size])[0] for word in ids
        ]

    def unknown_traits(self) -> NDArray[np.uint32]:
        further = self._learnt.unknown_traits()
        if len(self._traits) < len(self._learnt_traits) + len(further):
            self._traits = np.concatenate([self._learnt_traits, further])
        return self._traits
