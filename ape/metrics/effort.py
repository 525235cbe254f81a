"""The translator's work: edit distances to the post-edit, on the text as it is typed.

Nothing is normalised. Unlike TER, words see a no-break space, and characters see every space.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

from ape.metrics.statistics import Scores, Statistics, ratio

_IDEOGRAPHIC = r"\p{Han}\p{Hiragana}\p{Katakana}"
_WORD = regex.compile(rf"[\w--[{_IDEOGRAPHIC}]]+|[^ ]", regex.V1)
# Shorter words are mostly function words, whose loss costs no more than their keystrokes.
SHORTEST_CONTENT_WORD = 5

# The columns of `effort_statistics`.
WORDS_BEFORE, WORDS_AFTER, CHARACTERS_BEFORE, CHARACTERS_AFTER, OMITTED = range(5)


class EffortSaved(NamedTuple):
    """Savings are in percent of the MT's distance. Segments are better or worse by words."""

    words_saved: float
    characters_saved: float
    better: int
    worse: int
    omitted: int

    @classmethod
    def of(cls, statistics: Statistics) -> "EffortSaved":
        sums = statistics.sum(axis=0, keepdims=True)
        before, after = statistics[:, WORDS_BEFORE], statistics[:, WORDS_AFTER]
        return cls(
            words_saved=float(words_saved(sums)[0]),
            characters_saved=float(characters_saved(sums)[0]),
            better=int((after < before).sum()),
            worse=int((after > before).sum()),
            omitted=int(sums[0, OMITTED]),
        )


def typed_words(text: str) -> list[str]:
    """Runs of letters and digits, and singly all else but spaces, Chinese and Japanese too."""
    words: list[str] = _WORD.findall(text)
    return words


def word_distance(first: str, second: str) -> int:
    return Levenshtein.distance(typed_words(first), typed_words(second))


def character_distance(first: str, second: str) -> int:
    return Levenshtein.distance(first, second)


def omitted_words(mt: str, output: str, post_edit: str) -> list[str]:
    """Content words that the post-editor kept, and the output drops with no word in their place."""
    old, new, kept = (typed_words(text.casefold()) for text in (mt, output, post_edit))
    lost = {
        word
        for word in set(old).intersection(kept).difference(new)
        if word.isalpha() and len(word) >= SHORTEST_CONTENT_WORD
    }
    if not lost:
        return []
    omitted = []
    for _, begin, end, new_begin, new_end in SequenceMatcher(None, old, new, False).get_opcodes():
        if not any(map(str.isalpha, new[new_begin:new_end])):
            omitted += [word for word in old[begin:end] if word in lost]
    return omitted


def effort_statistics(
    mt: Sequence[str], outputs: Sequence[str], post_edits: Sequence[str]
) -> Statistics:
    """A row for each segment: both distances before and after the correction, and omissions."""
    rows = []
    for raw, output, post_edit in zip(mt, outputs, post_edits, strict=True):
        words, characters = word_distance(raw, post_edit), character_distance(raw, post_edit)
        if output == raw:
            rows.append((words, words, characters, characters, 0))
        else:
            left = word_distance(output, post_edit), character_distance(output, post_edit)
            omitted = len(omitted_words(raw, output, post_edit))
            rows.append((words, left[0], characters, left[1], omitted))
    return np.array(rows, np.int32).reshape(-1, 5)


def words_saved(statistics: Statistics) -> Scores:
    return percent_saved(statistics[:, [WORDS_BEFORE, WORDS_AFTER]])


def characters_saved(statistics: Statistics) -> Scores:
    return percent_saved(statistics[:, [CHARACTERS_BEFORE, CHARACTERS_AFTER]])


def percent_saved(distances: Statistics) -> Scores:
    """Of rows (before, after). Harm to a perfect MT is counted against 1, so that it shows."""
    before, after = distances.T
    return 100 * ratio(before - after, np.maximum(before, 1))
