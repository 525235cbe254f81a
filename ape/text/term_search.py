"""Finds listed terms in running text, whatever its capitals, apostrophes, hyphens and spaces."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Generic, NamedTuple, TypeVar

import regex

from ape.text import casing
from ape.text.code_spans import find_code, masked
from ape.text.tokeniser import UNSPACED
from ape.text.word_boundaries import WordBoundaries

Value = TypeVar("Value")
Span = tuple[int, int]

APOSTROPHES = "'’ʼ"
_MARK = r"\p{M}\u00ad\u200c\u200d"
_LETTER = rf"[\p{{L}}--[{UNSPACED}{APOSTROPHES}]]"
_UNIT = regex.compile(rf"{_LETTER}[{_LETTER}{_MARK}]*+|\d++(?:[.,]\d++)*+|\S[{_MARK}]*+", regex.V1)
# Soft hyphens and the optional vowel signs of Arabic and Hebrew do not make another word.
_PLAIN = str.maketrans("’ʼ\u2010\u2011ς", "''--σ", "\u00ad\u0640") | dict.fromkeys(
    [*range(0x5B0, 0x5BE), 0x5C1, 0x5C2, *range(0x64B, 0x653)]
)
_PART = rf"[{_LETTER}\d\p{{M}}]"
_JOINED = regex.compile(rf"(?<={_PART})[_&]{_PART}|(?<={_PART}[_&]){_PART}", regex.V1)
_HYPHENATED = regex.compile(
    rf"(?<={_PART})[-\u2010\u2011]{_PART}|(?<={_PART}[-\u2010\u2011]){_PART}", regex.V1
)
_KATAKANA = r"[\p{Katakana}\u30fc]"
_KATAKANA_COMPOUND = regex.compile(rf"(?<={_KATAKANA}{{3}}){_KATAKANA}{{3}}")
_TURKISH_ENDING = regex.compile(rf"[{APOSTROPHES}]\p{{L}}")
_LONGEST_ACRONYM = 3


class Occurrence(NamedTuple, Generic[Value]):
    """text[start:end] is the term `listed`. A `bound` one is in a compound or has an ending."""

    start: int
    end: int
    listed: str
    value: Value
    bound: bool


class SearchedText:
    """A text, with what all searches in it share."""

    def __init__(self, text: str, language: str | None) -> None:
        self.text, self.language = text, language
        self.keys = [_key(unit, language) for unit in _UNIT.findall(text)]

    @cached_property
    def spans(self) -> list[Span]:
        return [unit.span() for unit in _UNIT.finditer(self.text)]

    @cached_property
    def prose(self) -> str:
        """The text at its own length, with code masked."""
        return masked(self.text, find_code(self.text))

    @cached_property
    def _cuts(self) -> tuple[set[int], WordBoundaries]:
        in_code = {at for code in find_code(self.text) for at in range(code.start + 1, code.end)}
        return in_code, WordBoundaries(self.text, self.prose)

    def is_term(self, start: int, end: int) -> bool:
        """Whether the span cuts no code and no word, though it may be part of a compound."""
        in_code, boundaries = self._cuts
        if start in in_code or end in in_code or end not in boundaries:
            return False
        edges = ((start, self.text[start]), (end, self.text[end - 1]))
        if any(inside.isalnum() and _JOINED.match(self.prose, at) for at, inside in edges):
            return False
        return start in boundaries or _KATAKANA_COMPOUND.match(self.text, start) is not None

    def is_bound(self, start: int, end: int) -> bool:
        if start not in self._cuts[1]:
            return True
        edges = ((start, self.text[start]), (end, self.text[end - 1]))
        if any(inside.isalnum() and _HYPHENATED.match(self.text, at) for at, inside in edges):
            return True
        turkish = casing.primary_language(self.language) in ("tr", "az")
        return turkish and _TURKISH_ENDING.match(self.text, end) is not None


class TermIndex(Generic[Value]):
    """A term matches with more capitals than it is listed with, but not with fewer."""

    def __init__(self, terms: Iterable[tuple[str, Value]], language: str | None) -> None:
        """Of terms that match the same text, the one spelt as the text wins, then the first."""
        self._language = language
        self._terms: dict[tuple[str, ...], list[tuple[str, Value]]] = {}
        self._lengths: dict[str, set[int]] = {}
        dotted = casing.lower("I", language) != "i"
        for term, value in terms:
            # In capitals ß is SS and Greek has no accents. Turkish text has Internet for İnternet.
            others = (
                ()
                if term.isascii() and not dotted
                else (casing.upper(term), casing.capitalise(term))
            )
            spellings = map(_UNIT.findall, (term, *others))
            for keys in {tuple(_key(unit, language) for unit in units) for units in spellings}:
                if keys:
                    self._terms.setdefault(keys, []).append((term, value))
                    self._lengths.setdefault(keys[0], set()).add(len(keys))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def find(self, searched: SearchedText) -> Iterator[Occurrence[Value]]:
        """From the left, the longest first, without overlaps."""
        keys, done = searched.keys, 0
        for first, key in enumerate(keys):
            if first < done or key not in self._lengths:
                continue
            for length in sorted(self._lengths[key], reverse=True):
                if first + length <= len(keys) and (found := self._at(searched, first, length)):
                    yield found
                    done = first + length
                    break

    def _at(self, searched: SearchedText, first: int, length: int) -> Occurrence[Value] | None:
        terms = self._terms.get(tuple(searched.keys[first : first + length]))
        if terms is None:
            return None
        start, end = searched.spans[first][0], searched.spans[first + length - 1][1]
        found = unicodedata.normalize("NFC", searched.text[start:end])
        fitting = [entry for entry in terms if self._fits(entry[0].strip(), found, searched.text)]
        if not fitting or not searched.is_term(start, end):
            return None
        listed, value = min(fitting, key=lambda entry: _bare(entry[0]) != _bare(found))
        return Occurrence(start, end, listed, value, searched.is_bound(start, end))

    def _fits(self, listed: str, found: str, text: str) -> bool:
        if listed == found:
            return True
        # A space beside a mark may be missing, but `e - mail` is not `e-mail`.
        if not _spaced_units(found) <= _spaced_units(listed):
            return False
        listed, found = _bare(listed), _bare(found)
        if casing.is_upper(found, self._language) and not casing.is_upper(listed, self._language):
            # Among small letters, IT and US are other words than `it` and `us`.
            return len(found) > _LONGEST_ACRONYM or casing.is_upper(text, self._language)
        same = any(_key(listed, one) == _key(found, one) for one in (self._language, None))
        return same and not any(
            mine.isupper() and theirs.islower() for mine, theirs in zip(listed, found, strict=False)
        )


def overlaps(span: Span, others: Iterable[Span]) -> bool:
    return any(span[0] < end and start < span[1] for start, end in others)


@lru_cache(maxsize=1 << 16)
def _key(unit: str, language: str | None) -> str:
    return casing.lower(unicodedata.normalize("NFC", unit), language).translate(_PLAIN)


def _bare(text: str) -> str:
    return "".join(text.split()).translate(_PLAIN)


def _spaced_units(text: str) -> set[int]:
    units = enumerate(_UNIT.finditer(text))
    return {number for number, unit in units if number and text[unit.start() - 1].isspace()}
