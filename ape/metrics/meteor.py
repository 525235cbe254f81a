"""METEOR (Banerjee and Lavie 2005): words matched exactly, then by stem, then as synonyms."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ape._native import metrics as native
from ape.metrics.statistics import Scores, Statistics, ratio
from ape.metrics.stems import snowball_language, stemmer_for
from ape.metrics.thesaurus import Thesaurus
from ape.ragged import Ragged

_ALPHA, _BETA, _GAMMA = 0.9, 3, 0.5
_NEXT_ON_BOTH_SIDES = 1 << 16 | 1


class WordMatcher:
    """Matches sentences of ids into `words`, one word to one, whatever their letter case."""

    def __init__(self, words: list[str], lang: str, thesaurus: Path | None = None) -> None:
        self._words = words
        self._stem = stemmer_for(lang)
        self._thesaurus = Thesaurus(thesaurus, self._stem) if thesaurus else None
        self.signature = (
            f"variant:banerjee-lavie-2005|alpha:{_ALPHA}|beta:{_BETA}|gamma:{_GAMMA}|case:lc"
            f"|stem:{snowball_language(lang) or 'no'}|syn:{thesaurus.name if thesaurus else 'no'}"
        )

    def links(self, hypotheses: Ragged, references: Ragged, threads: int = 1) -> Ragged:
        """Sorted `i << 16 | j` for each pair. Of equal words, those that cross least are linked."""
        links = Ragged.from_lengths(np.zeros(0, np.uint32), np.zeros(len(hypotheses), np.int64))
        for form in (str, self._stem) if self._stem else (str,):
            keys = self._keys(self._unmatched(hypotheses, references, links), form)
            links = native.match_keys(hypotheses, references, links, keys, threads)
        if self._thesaurus:
            senses: list[list[int]] = [[]] * len(self._words)
            for word in self._unmatched(hypotheses, references, links):
                senses[word] = self._thesaurus.senses(self._words[word].lower())
            links = native.match_senses(hypotheses, references, links, Ragged.of(senses), threads)
        return links

    def statistics(self, hypotheses: Ragged, references: Ragged) -> Statistics:
        """Columns: matches, chunks, words, reference words."""
        links = self.links(hypotheses, references)
        rows = _row_numbers(links)
        continued = (np.diff(links.values) == _NEXT_ON_BOTH_SIDES) & (np.diff(rows) == 0)
        chunks = links.lengths - np.bincount(rows[1:][continued], minlength=len(links))
        columns = [links.lengths, chunks, hypotheses.lengths, references.lengths]
        return np.column_stack(columns).astype(np.int32)

    def _keys(self, words: list[int], form: Callable[[str], str]) -> NDArray[np.uint32]:
        """The first of `words` with the same form; for any other word, itself."""
        first: dict[str, int] = {}
        keys = np.arange(len(self._words), dtype=np.uint32)
        keys[words] = [first.setdefault(form(self._words[word].lower()), word) for word in words]
        return keys

    def _unmatched(self, hypotheses: Ragged, references: Ragged, links: Ragged) -> list[int]:
        """The words that lack a link in a pair whose other side has such a word too."""
        rows = _row_numbers(links)
        open_pairs = links.lengths < np.minimum(hypotheses.lengths, references.lengths)
        found = np.zeros(len(self._words), bool)
        for side, places in ((hypotheses, links.values >> 16), (references, links.values & 0xFFFF)):
            free = np.repeat(open_pairs, side.lengths)
            free[side.starts[rows] + places] = False
            found[side.values[free]] = True
        words: list[int] = np.flatnonzero(found).tolist()
        return words


def _row_numbers(links: Ragged) -> NDArray[np.int64]:
    return np.repeat(np.arange(len(links)), links.lengths)


def meteor_scores(statistics: Statistics) -> Scores:
    """100 · PR / (αP + (1 - α)R) · (1 - γ (chunks / matches)^β)."""
    matches, chunks, words, reference_words = statistics.T
    mean = ratio(matches, _ALPHA * reference_words + (1 - _ALPHA) * words)
    return 100 * mean * (1 - _GAMMA * ratio(chunks, matches) ** _BETA)
