"""One segment on its way through the post-editor: glossary first, then the model's edits."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from ape.text.edits import Correction, Edit, apply_edits
from ape.text.glossary import JOINED, Glossary, locks_for
from ape.text.guards import keeps_meaning
from ape.text.rendering import TokenEdit, guarded, render
from ape.text.spacing import Spacing
from ape.text.tokeniser import Tokeniser

_SENTENCE_ENDS = frozenset(".!?。！？")
_GLOSSARY = ("glossary",)


class Draft:
    def __init__(
        self, mt: str, source: str | None, tokeniser: Tokeniser, glossary: Glossary
    ) -> None:
        self.mt, self.source, self.tokeniser = mt, source, tokeniser
        # The model works on `text`: the MT with the glossary's terms written in.
        self.text, self.words = mt, tokeniser.words(mt)
        self.term_edits: list[Edit] = []
        matches = glossary.matches(self.words)
        if any(match.replacement for match in matches):
            spans = tokeniser.spans(mt)
            for begin, end, new in matches:
                start, stop = spans[begin][0], spans[end - 1][1]
                if new:
                    self.term_edits.append(Edit(start, stop, mt[start:stop], new, 1.0, _GLOSSARY))
            self.text = apply_edits(mt, self.term_edits)
            self.words = tokeniser.words(self.text)
            matches = glossary.matches(self.words)
        self.locks = locks_for(matches, len(self.words))
        self.token_edits: list[TokenEdit] = []
        self.remembered: list[Edit] | None = None

    def pieces(self, longest: int, with_source: bool) -> list["Piece"]:
        """A long segment is cut at sentence ends where it has any, and goes without its source."""
        words = self.words
        if len(words) <= longest:
            source = self.tokeniser.words(self.source) if self.source and with_source else []
            return [Piece(self, 0, words, source if len(source) <= 2 * longest else [], self.locks)]
        pieces, begin = [], 0
        while begin < len(words):
            end = min(begin + longest // 2, len(words))
            ends = (
                at for at in range(end, begin + longest // 8, -1) if words[at - 1] in _SENTENCE_ENDS
            )
            end = end if end == len(words) else next(ends, end)
            pieces.append(Piece(self, begin, words[begin:end], [], self.locks[begin:end]))
            begin = end
        return pieces

    def correction(self, spacing: Spacing) -> Correction:
        edits = self.remembered
        if edits is None and self.token_edits:
            edits = render(
                self.text, self.words, self.tokeniser.spans(self.text), self.token_edits, spacing
            )
        corrected = guarded(self.text, edits or [], self.source)
        if not self.term_edits:
            return corrected
        return Correction(corrected.text, self._on_the_mt(corrected.edits), self.mt)

    def _on_the_mt(self, edits: tuple[Edit, ...]) -> tuple[Edit, ...]:
        """The glossary's edits and the model's, which lie between them, with offsets into the MT."""
        merged, terms, growth = [], self.term_edits[::-1], 0
        for edit in edits:
            while terms and terms[-1].start + growth < edit.start:
                merged.append(terms.pop())
                growth += len(merged[-1].new) - len(merged[-1].old)
            merged.append(edit._replace(start=edit.start - growth, end=edit.end - growth))
        return (*merged, *terms[::-1])


@dataclass(frozen=True, slots=True)
class Piece:
    """As much of a draft as is decoded at once."""

    draft: Draft
    offset: int
    words: list[str]
    source_words: list[str]
    locks: list[int]

    def add(self, edit: TokenEdit) -> None:
        if self.offset:
            edit = edit._replace(begin=edit.begin + self.offset, end=edit.end + self.offset)
        locks = self.draft.locks
        if not locks or not (
            any(locks[edit.begin : edit.end]) or locks[edit.begin : edit.begin + 1] == [JOINED]
        ):
            self.draft.token_edits.append(edit)

    def repeat(self, words: list[str], gaps: list[str], confidence: float) -> None:
        """Gives the segment this earlier post-edit, unless the glossary or a guard objects."""
        draft = self.draft
        if self.words is not draft.words or self.locks:
            return
        lead = draft.text[: len(draft.text) - len(draft.text.lstrip())]
        body = "".join(gap + word for gap, word in zip(gaps, words, strict=True)).lstrip()
        post_edit = lead + body + draft.text[len(draft.text.rstrip()) :]
        if words == self.words:
            draft.remembered = []
        elif keeps_meaning(draft.text, post_edit, draft.source):
            draft.remembered = _edits_between(draft.text, post_edit, confidence)


def _edits_between(old: str, new: str, confidence: float) -> list[Edit]:
    before, after = (re.findall(r"\w+|\W", text) for text in (old, new))
    edits = []
    for kind, begin, end, new_begin, new_end in SequenceMatcher(
        None, before, after, False
    ).get_opcodes():
        if kind != "equal":
            start, removed = sum(map(len, before[:begin])), "".join(before[begin:end])
            added = "".join(after[new_begin:new_end])
            edits.append(Edit(start, start + len(removed), removed, added, confidence, ("repeat",)))
    return edits
