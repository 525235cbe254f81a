"""The filters, cheapest first. Each sees only the pairs that those before it kept."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.corpus.cleaning import CleanSettings
from ape.corpus.cleaning.language import foreign_lines
from ape.corpus.pair import Pair
from ape.text.tokeniser import Tokeniser

# Gale and Church (1993): the variance of a translation's length, for each character of it.
_LENGTH_VARIANCE = 6.8

# The positions of the pairs to drop, each with what was measured.
Findings = dict[int, str]


class Drop(NamedTuple):
    pair: Pair
    reason: str
    detail: str = ""


def clean(
    pairs: Sequence[Pair], settings: CleanSettings, lang: str, name: str
) -> tuple[list[Pair], list[Drop]]:
    """The pairs to keep and those to drop, both in their order. `name` is for messages."""
    filters: dict[str, Callable[[Sequence[Pair]], Findings]] = {
        "empty": empty,
        "too long": partial(too_long, limit=settings.max_tokens),
    }
    if settings.max_length_deviation is not None:
        filters["length mismatch"] = partial(mismatched, limit=settings.max_length_deviation)
    filters["duplicate"] = duplicates
    if settings.language:
        filters["language"] = partial(foreign, lang=lang, name=name)
    kept = list(pairs)
    dropped: list[Drop] = []
    for reason, find in filters.items():
        if found := find(kept):
            dropped += (Drop(kept[position], reason, found[position]) for position in sorted(found))
            kept = [pair for position, pair in enumerate(kept) if position not in found]
    return kept, sorted(dropped, key=lambda drop: drop.pair.line)


def empty(pairs: Sequence[Pair]) -> Findings:
    return {
        position: "no post-edit" if pair.mt.strip() else "no MT"
        for position, pair in enumerate(pairs)
        if not pair.mt.strip() or not pair.pe.strip()
    }


def too_long(pairs: Sequence[Pair], limit: int) -> Findings:
    words = Tokeniser().words
    # Tokenising is slow, so it is spared where the text has under two bytes for each token allowed.
    counts = (
        (position, len(words(text)))
        for position, pair in enumerate(pairs)
        for text in (pair.mt, pair.pe, pair.source or "")
        if len(text) > limit and len(text.encode(errors="replace")) >= 2 * limit
    )
    return {position: f"{count:,} tokens" for position, count in counts if count > limit}


def length_deviations(mt: NDArray[np.int64], pe: NDArray[np.int64]) -> NDArray[np.float64]:
    """Gale and Church's delta, for lengths in characters. Within one language, c = 1."""
    return np.asarray((pe - mt) / np.sqrt(_LENGTH_VARIANCE * (mt + pe) / 2))


def mismatched(pairs: Sequence[Pair], limit: float) -> Findings:
    mt = np.array([len(pair.mt.strip()) for pair in pairs], np.int64)
    pe = np.array([len(pair.pe.strip()) for pair in pairs], np.int64)
    return {
        position: f"{mt[position]:,} and {pe[position]:,} characters"
        for position in np.flatnonzero(np.abs(length_deviations(mt, pe)) > limit).tolist()
    }


def duplicates(pairs: Sequence[Pair]) -> Findings:
    """The same MT with another post-edit is no duplicate: it shows that the edit is in doubt."""
    first: dict[tuple[str, str, str | None], int] = {}
    return {
        position: f"of line {pairs[earlier].line}"
        for position, pair in enumerate(pairs)
        if (earlier := first.setdefault(pair[:3], position)) != position
    }


def foreign(pairs: Sequence[Pair], lang: str, name: str) -> Findings:
    sides = [
        ("source", [pair.source or "" for pair in pairs], None),
        ("MT", [pair.mt for pair in pairs], lang),
        ("post-edit", [pair.pe for pair in pairs], lang),
    ]
    return {
        position: f"{side} in '{language}'"
        for side, texts, expected in sides
        if any(texts)
        for position, language in foreign_lines(
            texts, expected, f"The {side} side of {name}"
        ).items()
    }
