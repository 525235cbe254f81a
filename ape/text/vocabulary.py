"""Words and their integer ids. No string is reserved."""

from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from ape.ragged import Ragged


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
