"""What a user has fixed of the output: pieces of text, and free stretches between them."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ape.errors import ApeError
from ape.search.nbest import Span
from ape.text.tokeniser import Tokeniser

Words = tuple[str, ...]


class Fixed(NamedTuple):
    """Text that comes back byte for byte, with its words and where they stand in it."""

    text: str
    words: Words
    spans: tuple[Span, ...]

    @classmethod
    def of(cls, text: str, tokeniser: Tokeniser) -> "Fixed":
        return cls(text, tuple(tokeniser.words(text)), tuple(tokeniser.spans(text)))


@dataclass(frozen=True)
class Template:
    """None among the parts is a free stretch."""

    parts: tuple[Fixed | None, ...]
    # Only in a prefix: its last word may go on.
    half_typed: bool = False

    @classmethod
    def of_words(cls, words: Words) -> "Template":
        """Exactly these, for finding their derivation. It has no text to write."""
        return cls((Fixed("", words, ()),))

    @classmethod
    def of_prefix(cls, prefix: str, tokeniser: Tokeniser, whole: Iterable[str]) -> "Template":
        """`whole` are the segment's words. Half of one, such as of a tag, may look like several."""
        fixed = Fixed.of(prefix, tokeniser)
        compound = [word for word in whole if not word.isalnum()]
        longest = max(map(len, compound), default=0)
        for at, (start, _) in enumerate(fixed.spans):
            if len(prefix) - start > 2 * longest:
                continue
            tail = unicodedata.normalize("NFC", prefix[start:])
            if any(word.startswith(tail) for word in compound):
                spans = (*fixed.spans[:at], (start, len(prefix)))
                return cls((Fixed(prefix, (*fixed.words[:at], tail), spans), None), True)
        return cls((fixed, None), bool(fixed.spans) and fixed.spans[-1][1] == len(prefix))

    @classmethod
    def of_feedback(
        cls,
        text: str,
        validated: Sequence[Span],
        deleted: Sequence[Span],
        typed: Span | None,
        tokeniser: Tokeniser,
    ) -> "Template":
        """A word is marked if any of its characters is. The typed word outranks a deletion."""
        typed_spans = [typed] if typed else []
        for start, end in (*validated, *deleted, *typed_spans):
            if not 0 <= start <= end <= len(text):
                raise ApeError(
                    f"The span {start}-{end} is not within a text of {len(text)} characters."
                )
        spans = tokeniser.spans(text)
        if not spans:
            return ANYTHING

        def marked(marks: Sequence[Span]) -> set[int]:
            return {
                at
                for at, (first, last) in enumerate(spans)
                if any(max(start, first) < min(end, last) for start, end in marks)
            }

        new = marked(typed_spans)
        gone = marked(deleted) - new
        kept = (marked(validated) - gone) | new
        free: set[int] = set()
        for is_kept, run in groupby(range(len(spans)), kept.__contains__):
            # A rewritten stretch could bring a deleted word back, so one with a deletion stays.
            if not is_kept and gone.isdisjoint(stretch := set(run)):
                free |= stretch

        parts: list[Fixed | None] = []
        last_typed = max(new, default=len(spans))
        for (is_free, is_gone, _), run in groupby(
            range(len(spans)), lambda at: (at in free, at in gone, at > last_typed)
        ):
            places = list(run)
            if not is_free and not is_gone:
                start = spans[places[0]][0] if places[0] else 0
                end = spans[places[-1]][1] if places[-1] + 1 < len(spans) else len(text)
                parts.append(Fixed.of(text[start:end], tokeniser))
            # More words may have to follow the typed one, unless the user deleted what did.
            follows_typed = places[-1] == last_typed and last_typed + 1 not in gone
            if (is_free or follows_typed) and parts[-1:] != [None]:
                parts.append(None)
        return cls(tuple(parts))

    @property
    def words(self) -> list[str]:
        return [word for part in self.parts if part for word in part.words]

    def split(self, words: Words) -> list[Words] | None:
        """The words that go to each part, if they fit. A part takes the first place that it can."""
        # Fixed parts with no free stretch between them are placed together.
        runs = [list(run) for _, run in groupby(self.parts, lambda part: part is None)]
        shares: list[Words] = []
        at = 0
        for number, run in enumerate(runs):
            if run[0] is None:
                continue
            wanted = tuple(word for part in run if part for word in part.words)
            latest = len(words) - len(wanted)
            earliest = max(at, latest) if number == len(runs) - 1 else at
            places = range(earliest, (latest if number else min(latest, 0)) + 1)
            found = (p for p in places if self._fits(wanted, words[p : p + len(wanted)]))
            if (place := next(found, None)) is None:
                return None
            if number:
                shares.append(words[at:place])
            at = place
            for part in filter(None, run):
                shares.append(words[at : at + len(part.words)])
                at += len(part.words)
        if self.parts[-1:] == (None,):
            return [*shares, words[at:]]
        return shares if at == len(words) else None

    def _fits(self, wanted: Words, words: Words) -> bool:
        if self.half_typed:
            return wanted[:-1] == words[:-1] and words[-1].startswith(wanted[-1])
        return wanted == words


ANYTHING = Template((None,))
