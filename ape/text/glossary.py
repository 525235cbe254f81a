"""Terms that are always used, and terms that are never touched."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ape.text.tokeniser import Tokeniser

# The native `enum Lock`.
LOCKED, JOINED = 1, 2


class Match(NamedTuple):
    """Tokens [begin, end) are a term. `replacement` is None for one that must stay."""

    begin: int
    end: int
    replacement: str | None


class Glossary:
    """Terms match whole tokens, the longest first. A term that is written in also stays."""

    def __init__(self, entries: Iterable[tuple[str, str]], tokeniser: Tokeniser) -> None:
        terms: dict[tuple[str, ...], str | None] = {}
        for term, replacement in entries:
            words, wanted = (tuple(tokeniser.words(text)) for text in (term, replacement))
            terms.setdefault(wanted, None)
            terms[words] = None if words == wanted else unicodedata.normalize("NFC", replacement)
        # At the start of a sentence a lower-case term is capitalised.
        for words, wanted_text in list(terms.items()):
            if words and words[0].islower():
                terms.setdefault(
                    (_capitalised(words[0]), *words[1:]), wanted_text and _capitalised(wanted_text)
                )
        self._by_first_word: dict[str, list[tuple[list[str], str | None]]] = defaultdict(list)
        for words in sorted(filter(None, terms), key=len, reverse=True):
            self._by_first_word[words[0]].append((list(words), terms[words]))

    def matches(self, words: list[str]) -> list[Match]:
        found: list[Match] = []
        if self._by_first_word.keys().isdisjoint(words):
            return found
        for begin, word in enumerate(words):
            if found and begin < found[-1].end:
                continue
            for term, replacement in self._by_first_word.get(word, ()):
                if words[begin : begin + len(term)] == term:
                    found.append(Match(begin, begin + len(term), replacement))
                    break
        return found


def locks_for(matches: list[Match], size: int) -> list[int]:
    """A lock for each token, or none at all."""
    locks = [0] * size if matches else []
    for begin, end, _ in matches:
        locks[begin:end] = [LOCKED] + [JOINED] * (end - begin - 1)
    return locks


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
