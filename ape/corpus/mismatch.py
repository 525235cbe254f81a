"""Warns of a corpus whose sides do not belong together: shifted, or in different languages.

Both are judged on short windows spread over the corpus, so the cost does not grow with its size.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from statistics import StatisticsError, correlation, fmean
from typing import NamedTuple

from ape.corpus.pair import Pair
from ape.errors import ApeWarning

_WINDOWS = 200
_OFFSETS = (1, -1, 2, -2, 3, -3)
_FEWEST_LINES = 4
# Dice coefficients of character trigrams: about 0.1 for unrelated lines, 0.7 for post-edits.
UNRELATED = 0.3
# A log likelihood ratio for each character.
_LANGUAGE_MARGIN = 0.5


class Shift(NamedTuple):
    """From `position` on, line i of one side belongs to line i + `offset` of the other."""

    position: int
    offset: int


_Fit = Callable[[Sequence[str], Sequence[str]], float]


def warn_of_mismatch(pairs: Sequence[Pair], names: dict[str, str]) -> None:
    """`names` says what to call the sides "mt", "pe" and "src"."""
    mts, pes = [pair.mt for pair in pairs], [pair.pe for pair in pairs]
    other, shift = "mt", find_shift(mts, pes)
    if not shift and pairs and pairs[0].source is not None:
        other, shift = "src", find_source_shift([pair.source or "" for pair in pairs], pes)
    if shift:
        lines = "1 line" if abs(shift.offset) == 1 else f"{abs(shift.offset)} lines"
        message = (
            f"From about line {pairs[shift.position].line}, {names['pe']} is shifted {lines} "
            f"{'down' if shift.offset > 0 else 'up'} against {names[other]}. Look there for a line "
            "that is missing, added or broken in two."
        )
        warnings.warn(message, ApeWarning, stacklevel=2)
    if found := _different_languages(mts, pes):
        position, mt_language, pe_language = found
        message = (
            f"From about line {pairs[position].line}, the languages differ: {names['mt']} looks "
            f"like '{mt_language}' and {names['pe']} like '{pe_language}'. Check that the source "
            "has not taken the place of either."
        )
        warnings.warn(message, ApeWarning, stacklevel=2)


def find_shift(mts: Sequence[str], pes: Sequence[str]) -> Shift | None:
    return _find_shift(mts, pes, likeness, 8, UNRELATED, 0.25)


def find_source_shift(sources: Sequence[str], pes: Sequence[str]) -> Shift | None:
    """Across languages only the lengths agree, so it takes more lines to tell."""
    if len(sources) < 20:
        return None
    return _find_shift(sources, pes, _length_agreement, 30, 0.5, 0.6)


def _find_shift(
    first: Sequence[str], second: Sequence[str], fit: _Fit, width: int, poor: float, lead: float
) -> Shift | None:
    count = min(len(first), len(second))

    def fit_at(start: int, offset: int, size: int = width) -> float:
        start, stop = max(start, -offset), min(start + size, len(first), len(second) - offset)
        if stop - start < min(size, width, count) // 2 + 1:
            return 0.0
        return fit(first[start:stop], second[start + offset : stop + offset])

    previous = 0
    for start in _window_starts(count, width):
        if (aligned := fit_at(start, 0)) < poor:
            best, offset = max((fit_at(start, offset), offset) for offset in _OFFSETS)
            if best > max(aligned, 0.25) + lead:
                break
        previous = start
    else:
        return None
    while start - previous > width:
        middle = (previous + start) // 2
        if fit_at(middle, offset) > fit_at(middle, 0):
            start = middle
        else:
            previous = middle
    low, high = max(0, previous - width), min(count, start + width)

    def fit_if_shifted_at(position: int) -> float:
        rows = [(i, i + offset if i >= position else i) for i in range(low, high)]
        rows = [(i, j) for i, j in rows if 0 <= j < len(second)]
        return fit([first[i] for i, _ in rows], [second[j] for _, j in rows])

    return Shift(max(range(low, high), key=fit_if_shifted_at), offset)


def _window_starts(count: int, width: int) -> list[int]:
    if count < _FEWEST_LINES:
        return []
    last = max(0, count - width)
    return [*range(0, last, max(width // 2, count // _WINDOWS)), last]


def likeness(first: Sequence[str], second: Sequence[str]) -> float:
    def dice(one: set[str], other: set[str]) -> float:
        return 2 * len(one & other) / (len(one) + len(other))

    return fmean(map(dice, map(_trigrams, first), map(_trigrams, second)))


def _trigrams(text: str) -> set[str]:
    text = f"  {text[:100].lower()} "
    return {text[i : i + 3] for i in range(len(text) - 2)}


def _length_agreement(first: Sequence[str], second: Sequence[str]) -> float:
    try:
        return correlation(*([math.sqrt(len(text)) for text in side] for side in (first, second)))
    except StatisticsError:
        return 0.0


def _different_languages(mts: Sequence[str], pes: Sequence[str]) -> tuple[int, str, str] | None:
    suspects = []
    for start in _window_starts(len(mts), 8):
        rows = [i for i in range(start, min(start + 8, len(mts))) if mts[i] and pes[i]]
        sides = [mts[i] for i in rows], [pes[i] for i in rows]
        if len(rows) >= _FEWEST_LINES and likeness(*sides) < UNRELATED:
            suspects.append((start, sides))
    if not suspects:
        return None
    from ape.corpus.cleaning.language_scores import LanguageScorer

    scorer = LanguageScorer()
    for start, sides in suspects:
        mt, pe = (scorer.scores(side).sum(axis=0) for side in sides)
        mt_language, pe_language = int(mt.argmax()), int(pe.argmax())
        margins = mt[mt_language] - mt[pe_language], pe[pe_language] - pe[mt_language]
        sizes = [max(100, sum(min(len(text), 300) for text in side)) for side in sides]
        if all(m > _LANGUAGE_MARGIN * size for m, size in zip(margins, sizes, strict=True)):
            return start, scorer.languages[mt_language], scorer.languages[pe_language]
    return None
