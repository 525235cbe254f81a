"""Words and their integer ids. No string is reserved."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.text.traits import word_traits


class _Numbering(dict[str, int]):
    def __init__(self, words: list[str]) -> None:
        super().__init__(zip(words, range(len(words)), strict=True))
        self.words = words

    def __missing__(self, word: str) -> int:
        self[word] = number = len(self.words)
        self.words.append(word)
        return number


class Vocabulary:
    """Numbers words from 0 in order of first sight. One vocabulary serves all sides of a corpus."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self.words = list(words)
        self.ids = _Numbering(self.words)

    def __len__(self) -> int:
        return len(self.words)

    def encode(self, sentences: Iterable[Sequence[str]]) -> Ragged:
        """The sentences as ids; new words join the vocabulary."""
        ids, lengths = array("I"), array("q")
        number = self.ids.__getitem__
        for sentence in sentences:
            ids.extend(map(number, sentence))
            lengths.append(len(sentence))
        return Ragged.from_lengths(np.array(ids, np.uint32), lengths)

    def decode(self, ids: Iterable[int]) -> list[str]:
        return list(map(self.words.__getitem__, ids))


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
