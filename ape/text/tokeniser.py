"""Splits text into tokens. Every token is a substring, so the text can be edited in place."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import chain, islice

import regex

from ape.text.protected import PROTECTED, SPACE

UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}\u30fc"
# Thai, the first of those scripts.
FIRST_UNSPACED = "\u0e00"
MAY_BE_UNSPACED = re.compile("[^\0-\u0dff]")
# Most tokens are a plain word before a space, so patterns try that first.
PLAIN_WORD = r"[A-Za-zÀ-ÖØ-öø-ÿ]++(?![^ ])"
# Inline code of reStructuredText and Markdown. Engines mangle it; whole, it can be put back.
_CODE = (
    r"(?::\p{Latin}[\w:-]{0,20}:`[^`\n\r\t]{1,100}+`|``[^`\n\r\t]{1,100}+``"
    rf"|`[^{SPACE}`]{{1,100}}+`)"
)
_ENTITY = r"&#?\w{2,8};"
# A letter goes with its marks, so that NFD text is split where NFC text is.
_LETTERS = r"(?:\p{Latin}\p{M}*+){1,2}"
_ABBREVIATION = (
    rf"(?:(?:{_LETTERS}\.){{2,}}+"
    r"|(?:\p{Lu}\p{M}*+|etc|bzw|usw|ggf|vgl|ca|vs|Nr|Dra?|Mrs?|Ms|Prof|Sra?|St)\.)(?![\w.])"
)
_CLITIC = r"['’](?:s|t|m|d|re|ve|ll)\b"
_ELISION = rf"{_LETTERS}(?!{_CLITIC})['’](?=\p{{L}})"
# Only a tag, braces or code make a token with white space inside.
_SPANS_SPACES = re.compile("[<{`]")
_SAMPLE = 5000


@cache
def _pattern(split_punctuation: bool, split_characters: bool) -> "regex.Pattern[str]":
    alone = UNSPACED if split_characters else ""
    letter = (
        rf"[\w\p{{M}}\u00ad\u200c\u200d--[{UNSPACED}]]" if alone else r"[\w\p{M}\u00ad\u200c\u200d]"
    )
    if split_punctuation:
        word = rf"{letter}++(?:(?:[-.]|(?<=\d),(?=\d)){letter}++)*+"
        clitic = rf"(?<=[\p{{L}}\p{{M}}]){_CLITIC}"
        rest = [_CODE, _ENTITY, _ABBREVIATION, _ELISION, clitic, word, r"\.{2,}+"]
    else:
        rest = [rf"(?:(?!{PROTECTED})[^{SPACE}{alone}])++"]
    character = rf"[^{SPACE}][\p{{M}}\u200c\u200d]*+"
    tokens = "|".join([PLAIN_WORD, PROTECTED, *rest, character])
    # Otherwise every kind of token would be tried at each space.
    return regex.compile(f"(?! )(?:{tokens})", regex.V1)


@dataclass(frozen=True)
class Tokeniser:
    """Moses-like by default. Either step is off for a corpus in which it has been done already."""

    split_punctuation: bool = True
    split_characters: bool = True

    @classmethod
    def for_corpus(cls, texts: Iterable[str]) -> "Tokeniser":
        sample = "\n".join(islice(texts, _SAMPLE))

        def count(pattern: str) -> int:
            return len(regex.findall(pattern, sample, flags=regex.MULTILINE))

        detached, attached = count(r"\w +[.,，。](?= |$)"), count(r"\w{3}[.,](?= |$)|\w[，。]")
        spaced = count(rf"[{UNSPACED}](?= [{UNSPACED}])")
        unspaced = count(rf"[{UNSPACED}](?=[{UNSPACED}])")
        tokenised = detached >= 10 and detached > 3 * attached
        # Segmented words have two to five characters; Thai spaces only its clauses.
        segmented = spaced >= 10 and 5 * spaced > unspaced
        return cls(not tokenised, not segmented)

    @cached_property
    def _tokens(self) -> "regex.Pattern[str]":
        return _pattern(self.split_punctuation, self.split_characters)

    @cached_property
    def _split_chunk(self) -> Callable[[str], list[str]]:
        return lru_cache(maxsize=1 << 17)(self._tokens.findall)

    def __reduce__(self) -> tuple[type["Tokeniser"], tuple[bool, bool]]:
        return Tokeniser, (self.split_punctuation, self.split_characters)

    def pieces(self, text: str) -> list[str]:
        """The tokens as the text spells them."""
        if _SPANS_SPACES.search(text):
            pieces: list[str] = self._tokens.findall(text)
            return pieces
        return list(chain.from_iterable(map(self._split_chunk, text.split())))

    @staticmethod
    def stretches(text: str) -> list[str]:
        """Parts that are tokenised on their own as they are in the text, where spaces join them."""
        return [text] if _SPANS_SPACES.search(text) else text.split(" ")

    def words(self, text: str) -> list[str]:
        """The tokens in NFC, the form in which models know them."""
        if unicodedata.is_normalized("NFC", text):
            return self.pieces(text)
        return [unicodedata.normalize("NFC", piece) for piece in self.pieces(text)]

    def spans(self, text: str) -> list[tuple[int, int]]:
        """Where each token starts and ends."""
        spans, end = [], 0
        for piece in self.pieces(text):
            start = text.find(piece, end)
            end = start + len(piece)
            spans.append((start, end))
        return spans

    def gaps(self, text: str) -> list[int]:
        """For each token, the code point of the white space just before it, or 0."""
        gaps, end = [], 0
        for piece in self.pieces(text):
            start = text.find(piece, end)
            gaps.append(ord(text[start - 1]) if start > end else 0)
            end = start + len(piece)
        return gaps
