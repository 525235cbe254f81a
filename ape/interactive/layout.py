"""Writes an output's words as text: the user's parts as they are, the rest like an earlier text."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ape.interactive.template import Fixed, Template, Words
from ape.search.nbest import Span
from ape.text.protected import is_protected
from ape.text.spacing import Spacing, edges_at


class Written(NamedTuple):
    text: str
    words: Words
    spans: tuple[Span, ...]
    # Where the template's fixed parts stand.
    fixed: tuple[Span, ...]


class Layout:
    def __init__(self, example: Fixed, spacing: Spacing) -> None:
        text, words, spans = example
        self._spacing = spacing
        self._protected = [word for word in words if is_protected(word)]
        self._spellings = {w: text[start:end] for w, (start, end) in zip(words, spans, strict=True)}
        self._lead = text[: spans[0][0]] if spans else ""
        self._trail = text[spans[-1][1] :] if spans else ""
        self._gaps: dict[tuple[str, ...], str] = {}
        for at, (left, right) in enumerate(pairwise(spans), 1):
            for junction in _junctions(words, at):
                self._gaps.setdefault(junction, text[left[1] : right[0]])

    def gap(self, words: Words, at: int) -> str:
        """The white space before words[at]."""
        for junction in _junctions(words, at):
            if junction in self._gaps:
                return self._gaps[junction]
        return self._spacing.between(edges_at(words, at - 1)[1], edges_at(words, at)[0])

    def write(self, template: Template, shares: list[Words]) -> Written:
        """`shares` are the words of each part."""
        shares = self._with_protected_words(template, shares)
        words = tuple(word for share in shares for word in share)
        text = ""
        spans: list[Span] = []
        fixed: list[Span] = []

        def gap_before(following: str) -> str:
            if text[-1:].isspace() or following[:1].isspace():
                return ""
            return self.gap(words, len(spans)) if spans else self._lead

        for part, share in zip(template.parts, shares, strict=True):
            if part is None:
                for word in share:
                    spelling = self._spellings.get(word, word)
                    text += gap_before(spelling) + spelling
                    spans.append((len(text) - len(spelling), len(text)))
                continue
            if text and share:
                text += gap_before(part.text)
            fixed.append((len(text), len(text) + len(part.text)))
            spans += [(len(text) + start, len(text) + end) for start, end in part.spans]
            text += part.text
            if template.half_typed:
                text += share[-1][len(part.words[-1]) :]
                spans[-1] = (spans[-1][0], len(text))
        if template.parts[-1:] == (None,) and not text[-1:].isspace():
            text += self._trail
        return Written(text, words, tuple(spans), tuple(fixed))

    def _with_protected_words(self, template: Template, shares: list[Words]) -> list[Words]:
        """Free stretches make up for tags and placeholders that the user has moved or left out."""
        free = [number for number, part in enumerate(template.parts) if part is None]
        found = [[word for word in share if is_protected(word)] for share in shares]
        surplus = Counter(word for some in found for word in some)
        surplus.subtract(self._protected)
        if not free or not any(surplus.values()):
            return shares
        typed = {word for n, some in enumerate(found) if n not in free for word in some}
        mended = [list(share) for share in shares]
        for number in free:
            for word in found[number]:
                if surplus[word] > 0 and word in typed:
                    surplus[word] -= 1
                    mended[number].remove(word)

        # A missing one goes to the first free place after the one that it should follow.
        present = [
            (number, at)
            for number, share in enumerate(mended)
            for at, word in enumerate(share)
            if is_protected(word)
        ]
        after, missing = (0, -1), []
        for word in self._protected:
            if present and mended[present[0][0]][present[0][1]] == word:
                after = present.pop(0)
            elif surplus[word] < 0:
                surplus[word] += 1
                number = next((n for n in free if n >= after[0]), free[-1])
                at = after[1] + 1 if number == after[0] else 0
                missing.append((number, len(mended[number]) if number < after[0] else at, word))
        for number, at, word in reversed(missing):
            mended[number].insert(at, word)
        return [tuple(share) for share in mended]


def _junctions(words: Words, at: int) -> list[tuple[str, ...]]:
    """Names for the place before words[at], the most exact first. Marks keep their spacing."""
    left, right = words[at - 1], words[at]
    edges = (edges_at(words, at - 1)[1], edges_at(words, at)[0])
    junctions: list[tuple[str, ...]] = [(*edges, left, right)]
    if not left.isalnum():
        junctions.append((*edges, left, ""))
    if not right.isalnum():
        junctions.append((*edges, "", right))
    return junctions
