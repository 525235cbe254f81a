"""The words that a half-typed one may become."""

import re
import sys
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from ape.text.protected import is_protected
from ape.text.vocabulary import Vocabulary

_DIGIT = re.compile(r"\d")


class WordList:
    """Leaves out numbers, placeholders and addresses: those must come from the segment itself."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._words = sorted(
            word
            for word in vocabulary.words
            if word.isalpha() or not (_DIGIT.search(word) or is_protected(word))
        )
        self._ids = np.fromiter(map(vocabulary.ids.__getitem__, self._words), np.uint32)

    def starting_with(self, letters: str) -> NDArray[np.uint32]:
        first = bisect_left(self._words, letters)
        return self._ids[first : bisect_left(self._words, letters + chr(sys.maxunicode), first)]
