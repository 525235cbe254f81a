"""What a source term has been translated as in a corpus, where that is beyond doubt.

A wording counts if it and the term are each other's best match by Dice's coefficient over segments,
2 |A ∩ B| / (|A| + |B|). Links are not used: they often miss part of a term of several words.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import regex

from ape.ragged import Ragged
from ape.text import casing
from ape.text.tokeniser import UNSPACED, Tokeniser
from ape.text.vocabulary import Vocabulary

_LATEST_PAIRS = 20_000
_READ_PAIRS = 200
# Of the pairs with a wording, the share whose source must have the term.
_LEAST_PRECISION = 0.5
# A word in this share of all segments is a function word, unless it is the term's own.
_FUNCTION_WORD_SHARE = 0.05
_LEAST_DICE, _STRONG_DICE = 0.15, 0.4
# A neighbour is part of a wording from the first share of its uses, and no part below the second.
_ALWAYS, _SELDOM = 0.7, 0.25
_LONGEST_STEP = 3
_SHORT_WORD = 4
_UNSPACED = regex.compile(f"[{UNSPACED}]")

_Phrase = tuple[int, ...]


class _Rendering(NamedTuple):
    text: str
    # The pairs that have it, although their source lacks the term.
    elsewhere: frozenset[int]
    # Words that seldom come without it, and so may be the rest of a longer wording.
    companions: frozenset[int]


class _Side:
    """Segments as ids of lower-case words, and the segments that each word is in."""

    def __init__(self, segments: Ragged) -> None:
        self.segments = segments
        rows = np.repeat(np.arange(len(segments)), segments.lengths)
        self._keys = np.unique(segments.values.astype(np.int64) << 32 | rows)
        self.with_word = lru_cache(maxsize=1 << 12)(self._with_word)

    def _with_word(self, word: int) -> frozenset[int]:
        first, end = np.searchsorted(self._keys, [word << 32, word + 1 << 32])
        return frozenset((self._keys[first:end] & 0xFFFFFFFF).tolist())

    def with_phrase(self, phrase: _Phrase) -> frozenset[int]:
        rows = frozenset.intersection(*map(self.with_word, phrase))
        if len(phrase) == 1:
            return rows
        return frozenset(row for row in rows if self.place(row, phrase) is not None)

    def place(self, row: int, phrase: _Phrase) -> int | None:
        words, size = tuple(self.segments[row]), len(phrase)
        return next((at for at in range(len(words)) if words[at : at + size] == phrase), None)

    def words_in(self, rows: frozenset[int]) -> Counter[int]:
        read = sorted(rows)[-_READ_PAIRS:]
        counts = Counter(word for row in read for word in set(self.segments[row]))
        return Counter({word: count * len(rows) // len(read) for word, count in counts.items()})

    def is_function_word(self, word: int) -> bool:
        return len(self.with_word(word)) > _FUNCTION_WORD_SHARE * len(self.segments)


class CorpusRenderings:
    """Reads nothing until it is first asked."""

    def __init__(
        self,
        sentences: Callable[[str], Ragged],
        words: Sequence[str],
        tokeniser: Tokeniser,
        join: Callable[[list[str]], str],
        language: str | None,
        least_pairs: int = 3,
    ) -> None:
        """`sentences` gives the side `source`, `mt` or `pe`. `join` puts spaces between words."""
        self._sentences, self._words, self._tokeniser = sentences, words, tokeniser
        self._join, self._language, self._least_pairs = join, language, least_pairs
        self._renderings_of = lru_cache(maxsize=1 << 12)(self._find)

    def renderings(self, term: str, source: str, mt: str) -> list[str]:
        """In lower case. One that may be something else in this segment is left out."""
        phrase, sources = self._encode(term), self._sides["source"]
        others = set(self._encode(source)).difference(phrase)

        def has_rival(rendering: _Rendering) -> bool:
            return any(
                len(shared := rows & rendering.elsewhere) > 1
                and len(shared) > _LEAST_DICE * len(rows)
                for rows in map(sources.with_word, others)
            )

        return [
            found.text
            for found in self._renderings_of(phrase)
            if found.companions.isdisjoint(self._encode(mt)) and not has_rival(found)
        ]

    def words_before(self, word: str) -> Counter[str]:
        """In the post-edits."""
        side, phrase = self._sides["pe"], self._encode(word)
        rows = sorted(side.with_phrase(phrase))[-_READ_PAIRS:] if phrase else []
        before = [side.segments[row][at - 1] for row in rows if (at := side.place(row, phrase))]
        return Counter(self._folded[0].decode(before))

    @cached_property
    def _folded(self) -> tuple[Vocabulary, Ragged]:
        vocabulary = Vocabulary()
        return vocabulary, vocabulary.encode([[self._fold(word) for word in self._words]])

    @cached_property
    def _sides(self) -> dict[str, _Side]:
        sides = {name: self._sentences(name) for name in ("source", "mt", "pe")}
        # Pairs without a source would count against every rendering.
        usable = sides["source" if len(sides["source"].values) else "pe"].lengths
        latest = np.flatnonzero(usable)[-_LATEST_PAIRS:]
        ids = self._folded[1].values
        return {name: _Side(side.take(latest).mapped(ids)) for name, side in sides.items()}

    def _fold(self, word: str) -> str:
        return casing.lower(word, self._language)

    def _encode(self, text: str) -> _Phrase:
        ids = self._folded[0].ids
        return tuple(ids.get(self._fold(word), len(ids)) for word in self._tokeniser.words(text))

    def _find(self, term: _Phrase) -> list[_Rendering]:
        rows = self._sides["source"].with_phrase(term) if term else frozenset()
        found: dict[str, _Rendering] = {}
        for side in (self._sides["mt"], self._sides["pe"]):
            for phrase in self._phrases(term, rows, side):
                text = self._join(self._folded[0].decode(phrase))
                its_rows = side.with_phrase(phrase)
                companions = self._companions(phrase, term, its_rows & rows, side)
                found.setdefault(text, _Rendering(text, its_rows - rows, companions))
        # One that holds another is a compound, which says more than the term.
        parts = [*found, self._join(self._folded[0].decode(term))] if found else []
        return [
            rendering
            for text, rendering in found.items()
            if not any(part in text and part != text for part in parts)
        ]

    def _companions(
        self, phrase: _Phrase, term: _Phrase, rows: frozenset[int], side: _Side
    ) -> frozenset[int]:
        return frozenset(
            word
            for word, count in side.words_in(rows).items()
            if word not in phrase
            and count > max(1, _LEAST_PRECISION * len(side.with_word(word)))
            and self._best_rival(term, rows & side.with_word(word), side.with_word(word))
            < _STRONG_DICE
        )

    def _phrases(self, term: _Phrase, rows: frozenset[int], side: _Side) -> Iterator[_Phrase]:
        """The likeliest first. Each takes its pairs away from the next."""
        left, seen = rows, side.words_in(rows)
        while len(left) >= self._least_pairs:
            counts = side.words_in(left)
            common = [
                word for word, n in counts.items() if n >= self._least_pairs and self._is_word(word)
            ]
            if not common:
                return
            seed = max(common, key=lambda word: (_dice(left, side.with_word(word)), -word))
            if _dice(rows, side.with_word(seed)) < _LEAST_DICE:
                return
            its_rows, left = left & side.with_word(seed), left - side.with_word(seed)
            phrase = self._grown((seed,), term, its_rows, side)
            if phrase is None or self._is_inflected(seed, seen):
                continue
            everywhere = side.with_phrase(phrase)
            dice, shared = _dice(rows, everywhere), rows & everywhere
            precise = len(shared) >= max(self._least_pairs, _LEAST_PRECISION * len(everywhere))
            if not precise or self._best_rival(term, shared, everywhere) >= dice:
                continue
            if self._is_whole(phrase, term, shared, side) and not self._is_part(term, shared):
                yield phrase

    def _is_whole(self, phrase: _Phrase, term: _Phrase, rows: frozenset[int], side: _Side) -> bool:
        """Whether no word of the term is, as a rule, translated outside the wording."""
        if len(phrase) == 1 and self._is_character(phrase[0]):
            return False
        usual = self._usual_words(rows, side)
        return not any(self._translates(word, term, side) for word in usual if word not in phrase)

    def _is_part(self, term: _Phrase, rows: frozenset[int]) -> bool:
        """Whether the term is mostly part of one longer expression in these pairs."""
        sources, read = self._sides["source"], sorted(rows)[-_READ_PAIRS:]
        neighbours: Counter[int] = Counter()
        for row in read:
            words, first = sources.segments[row], sources.place(row, term) or 0
            neighbours.update({*words[max(first - 1, 0) : first], *words[first + len(term) :][:1]})
        return any(
            count > _ALWAYS * len(read) and len(self._folded[0].words[word]) > _SHORT_WORD
            for word, count in neighbours.items()
        )

    def _grown(
        self, phrase: _Phrase, term: _Phrase, rows: frozenset[int], side: _Side
    ) -> _Phrase | None:
        """With the neighbours that no other source word accounts for. None if that is unclear."""
        longer: dict[tuple[_Phrase, int], set[int]] = {}
        read = sorted(rows)[-_READ_PAIRS:]
        for row in read:
            words, first = tuple(side.segments[row]), side.place(row, phrase) or 0
            end = first + len(phrase)
            for places in (range(first - 1, -1, -1), range(end, len(words))):
                for at in places[:_LONGEST_STEP]:
                    if not self._is_word(words[at]) and self._folded[0].words[words[at]] != "-":
                        break
                    if self._is_content_word(words[at], term, side):
                        wider = words[min(at, first) : max(at + 1, end)]
                        longer.setdefault((wider, words[at]), set()).add(row)
                        break
        for (wider, word), some in sorted(longer.items(), key=lambda item: -len(item[1])):
            if len(some) < max(2, _SELDOM * len(read)):
                break
            if self._best_rival(term, frozenset(some), side.with_word(word)) < _STRONG_DICE:
                usual = len(some) >= _ALWAYS * len(read)
                return self._grown(wider, term, frozenset(some), side) if usual else None
        return phrase

    def _best_rival(self, term: _Phrase, rows: frozenset[int], target: frozenset[int]) -> float:
        """How well another source word, which most of these pairs have, matches a target."""
        sources = self._sides["source"]
        usual = self._usual_words(rows, sources)
        rivals = [sources.with_word(word) for word in usual if word not in term]
        return max((_dice(rival, target) for rival in rivals), default=0)

    def _usual_words(self, rows: frozenset[int], side: _Side) -> list[int]:
        counts = side.words_in(rows).items()
        return [word for word, count in counts if 2 * count > len(rows) and self._is_word(word)]

    def _is_content_word(self, word: int, term: _Phrase, side: _Side) -> bool:
        if self._is_character(word) or self._translates(word, term, side):
            return True
        return self._is_word(word) and not side.is_function_word(word)

    def _translates(self, word: int, term: _Phrase, side: _Side) -> bool:
        parts = map(self._sides["source"].with_word, term)
        return any(_dice(rows, side.with_word(word)) > _STRONG_DICE for rows in parts)

    def _is_character(self, word: int) -> bool:
        """Scripts without spaces are cut into characters, which are parts of words."""
        text = self._folded[0].words[word]
        return self._tokeniser.split_characters and _UNSPACED.match(text) is not None

    def _is_inflected(self, word: int, others: Counter[int]) -> bool:
        """Whether the same term also gave another form of the word, which is not simply longer."""
        text, *forms = self._folded[0].decode([word, *others])
        stem = text[: max(4, len(text) - 2)]
        return any(form.startswith(stem) and not form.startswith(text) for form in forms)

    def _is_word(self, word: int) -> bool:
        return self._folded[0].words[word][0].isalpha()


def _dice(first: frozenset[int], second: frozenset[int]) -> float:
    return 2 * len(first & second) / (len(first) + len(second) or 1)
