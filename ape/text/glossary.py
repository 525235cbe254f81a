"""Terms that are always used, and terms that are never touched. All of it works on the text."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

import regex

from ape.text import casing
from ape.text.agreement import fitted_article
from ape.text.code_spans import MARKUP
from ape.text.edits import Edit, apply_edits
from ape.text.spacing import LAYOUT, would_fuse
from ape.text.term_search import APOSTROPHES, SearchedText, Span, TermIndex, overlaps
from ape.text.termbase import Termbase, TermUse

# The native `enum Lock`.
LOCKED, JOINED = 1, 2

# The characters before a term that can bear on it.
_CONTEXT = 40
_SPACES_AFTER, _SPACES_BEFORE = regex.compile(r"\p{Zs}*"), regex.compile(r"(?r)\p{Zs}*")
_SENTENCE_START = regex.compile(
    rf"(?r)(?:\A|(?<!\b\p{{L}})[.!?]\s)[\s{MARKUP}\p{{P}}--[,;)]]*\Z", regex.V1
)
_OPENING, _CLOSING = regex.compile(r"[\p{Ps}?!¿¡:;]"), regex.compile(r"\p{Pe}")


class TermFlag(NamedTuple):
    """A term that a segment gets wrong, and that ape could not put right.

    `start` and `end` are the wrong term's place in the text, and None for a missing one.
    """

    message: str
    start: int | None = None
    end: int | None = None


class Glossed(NamedTuple):
    """`text` is the MT with `edits` made. `kept` are the spans of `text` that must stay."""

    text: str
    edits: list[Edit]
    kept: list[Span]


class Glossary:
    """A glossary's rows, which outrank those of a termbase. A term that is written in stays."""

    def __init__(
        self,
        entries: Iterable[tuple[str, str]] = (),
        language: str | None = None,
        termbase: Termbase | None = None,
    ) -> None:
        rows = {_composed(term): _composed(wanted) for term, wanted in entries}
        # That a replacement is a term too keeps サーバー from becoming サーバーー.
        kept = [(wanted.strip(), wanted.strip()) for wanted in rows.values()]
        self._index = TermIndex([*rows.items(), *kept], language)
        self._language, self._termbase = language, termbase
        self._forced: Sequence[Span] = ()

    def __bool__(self) -> bool:
        return bool(self._index or self._termbase or self._forced)

    def forcing(self, spans: Sequence[Span]) -> "Glossary":
        """For one segment, in which these spans stay whatever the terms say."""
        forcing = copy(self)
        forcing._forced = spans
        return forcing

    def apply(self, mt: str, source: str | None = None) -> Glossed:
        edits, kept, growth = [], [], 0
        for use, edit in self._placed(mt, source):
            if edit:
                edits.append(edit)
                kept.append((edit.start + growth, edit.start + growth + len(edit.new)))
                growth += len(edit.new) - len(edit.old)
            elif use.span and not use.fault:
                kept.append((use.span[0] + growth, use.span[1] + growth))
        return Glossed(apply_edits(mt, edits), edits, kept)

    def flags(self, text: str, source: str | None = None) -> list[TermFlag]:
        """What is still wrong with the terms of a text that has been corrected."""
        return [
            TermFlag(use.fault, *use.span or ())
            for use, edit in self._placed(text, source)
            if use.fault or edit
        ]

    def _placed(self, text: str, source: str | None) -> Iterator[tuple[TermUse, Edit | None]]:
        """In the order of the text. A use that is right has no fault and no edit."""
        if not self:
            return
        searched = SearchedText(text, self._language)
        uses = [TermUse(span) for span in self._forced]
        uses += [
            use for use in self._uses(searched) if not overlaps(use.span or (0, 0), self._forced)
        ]
        if self._termbase:
            uses += self._termbase.uses(searched, source, [use.span for use in uses if use.span])
        done = 0
        for use in sorted(uses, key=lambda use: use.span or (len(text) + 1, 0)):
            edit = self._edit(text, use, done)
            done = edit.end if edit else use.span[1] if use.span else done
            yield use, edit

    def _uses(self, searched: SearchedText) -> Iterator[TermUse]:
        text, done = searched.text, 0
        for start, end, listed, wanted, bound in self._index.find(searched):
            found, respelling = text[start:end], self._letters(listed) == self._letters(wanted)
            if bound and not respelling:
                continue
            new = found
            if listed != wanted:
                before = searched.prose[max(start - _CONTEXT, 0) : start]
                new = self._dressed(wanted.strip(), listed.strip(), found, before)
                start, end, new = _with_spaces(text, start, end, new, listed, wanted, done)
            done, old = end, text[start:end]
            if _composed(old) == _composed(new):
                yield TermUse((start, end))
            else:
                fault = f"“{old}” should be “{new}”."
                yield TermUse((start, end), fault, new, "glossary")

    def _dressed(self, wanted: str, listed: str, found: str, before: str) -> str:
        """The replacement with the capitals and apostrophes of its place."""
        language = self._language
        marks = [{mark for mark in APOSTROPHES if mark in text} for text in (listed, wanted, found)]
        if marks[0] == marks[1] and len(marks[0]) == len(marks[2]) == 1:
            wanted = wanted.replace(marks[0].pop(), marks[2].pop())
        # A row such as wifi → Wi-Fi is there to fix the capitals.
        if (
            self._letters(listed) == self._letters(wanted)
            and listed.islower()
            and not wanted.islower()
        ):
            return wanted
        wanted = casing.match_case(wanted, found, language, listed)
        if casing.is_capitalised(found, language) and _SENTENCE_START.search(before):
            return casing.capitalise(wanted, language)
        return wanted

    def _letters(self, term: str) -> str:
        """What a mere respelling keeps. The Japanese long-vowel mark is a matter of spelling."""
        return "".join(filter(str.isalnum, casing.lower(term, self._language))).replace("ー", "")

    def _edit(self, text: str, use: TermUse, done: int) -> Edit | None:
        if use.span is None or use.replacement is None:
            return None
        (start, end), new = use.span, use.replacement
        article = fitted_article(text[done:start], text[start:end], new, self._language)
        if article is None or LAYOUT.search(text, start, end):
            return None
        start, new = start - article[0], article[1] + new
        # A word that replaces a sign, as in `R&D` or `10%`, must not fuse with its neighbours.
        before = " " * would_fuse(text[max(start - 1, 0) : start], new[:1])
        after = " " * would_fuse(new[-1:], text[end : end + 1])
        return Edit(start, end, text[start:end], before + new + after, 1.0, (use.origin,))


def locks_for(kept: Sequence[Span], tokens: Sequence[Span]) -> list[int]:
    """A lock for each token that a kept span touches, or no list at all."""
    locks = [0] * len(tokens) if kept else []
    starts, ends = [start for start, _ in tokens], [end for _, end in tokens]
    for start, end in kept:
        first = bisect_right(ends, start)
        for token in range(first, bisect_left(starts, end)):
            locks[token] = max(locks[token], JOINED if token > first else LOCKED)
    return locks


def _with_spaces(
    text: str, start: int, end: int, new: str, listed: str, wanted: str, done: int
) -> tuple[int, int, str]:
    """A row with a space at its edge sets the space on that side: `?` → ` ?`."""
    first, last = (
        _SPACES_BEFORE.match(text, done, start).start(),
        _SPACES_AFTER.match(text, end).end(),
    )
    before, after = text[max(first - 1, 0) : first], text[last : last + 1]
    # A mark with a letter on its other side, as in `a:b`, is no punctuation.
    leads = (listed[0].isspace() or wanted[0].isspace()) and not text[end : end + 1].isalnum()
    trails = (listed[-1].isspace() or wanted[-1].isspace()) and not text[
        start - 1 : start
    ].isalnum()
    if leads and before.strip() and not _OPENING.match(before):
        start, new = first, wanted.removesuffix(wanted.lstrip()) + new
    if trails and after.strip() and not _CLOSING.match(after):
        end, new = last, new + wanted.removeprefix(wanted.rstrip())
    return start, end, new


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
