"""One segment on its way through the post-editor: glossary first, then the model's edits."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from difflib import SequenceMatcher

from ape.text.edits import Correction, Edit, apply_edits
from ape.text.glossary import JOINED, Glossary, locks_for
from ape.text.guards import keeps_meaning
from ape.text.rendering import TokenEdit, guarded, render
from ape.text.spacing import Spacing
from ape.text.term_search import overlaps
from ape.text.tokeniser import Tokeniser

_SENTENCE_ENDS = frozenset(".!?。！？")
_REPEAT = ("repeat",)


class Draft:
    def __init__(
        self, mt: str, source: str | None, tokeniser: Tokeniser, glossary: Glossary
    ) -> None:
        self.mt, self.tokeniser = mt, tokeniser
        # A blank source is a missing one, not one that vouches for the loss of every number.
        self.source = source if source and not source.isspace() else None
        # The model works on `text`: the MT with the glossary's terms written in.
        self._glossary = glossary
        self.text, self.term_edits, self._kept = glossary.apply(mt, self.source)
        self.words = tokeniser.words(self.text)
        self.locks = locks_for(self._kept, tokeniser.spans(self.text)) if self._kept else []
        self.token_edits: list[TokenEdit] = []
        # An earlier post-edit overrides the edits above: as a text, or where the MT's own spacing
        # and accents must stay, as words.
        self.remembered: list[Edit] | None = None
        self.remembered_words: list[TokenEdit] | None = None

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
        token_edits = self.token_edits if self.remembered_words is None else self.remembered_words
        if edits is None and token_edits:
            spans = self.tokeniser.spans(self.text)
            edits = render(self.text, self.words, spans, token_edits, spacing)
        corrected = guarded(self.text, self._clear_of_terms(edits or []), self.source)
        return Correction(corrected.text, self._on_the_mt(corrected.edits), self.mt)

    def _clear_of_terms(self, edits: list[Edit]) -> list[Edit]:
        """Without those that touch a term's spaces, which have no locks, or write a wrong term."""
        if not edits or not self._glossary:
            return edits
        starts, ends = [start for start, _ in self._kept], [end for _, end in self._kept]
        edits = [e for e in edits if bisect_right(ends, e.start) == bisect_left(starts, e.end)]
        flags = self._glossary.flags(apply_edits(self.text, edits), self.source)
        wrong = [(flag.start, flag.end) for flag in flags if flag.start is not None and flag.end]
        clear, growth = [], 0
        for edit in edits:
            if not overlaps((edit.start + growth, edit.start + growth + len(edit.new)), wrong):
                clear.append(edit)
            growth += len(edit.new) - len(edit.old)
        return clear

    def _on_the_mt(self, edits: tuple[Edit, ...]) -> tuple[Edit, ...]:
        """The glossary's edits and the model's, which lie between them, as offsets in the MT."""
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
        locks, edits = self.draft.locks, self.draft.token_edits
        if any(locks[edit.begin : edit.end]) or locks[edit.begin : edit.begin + 1] == [JOINED]:
            return
        if edits and edits[-1].end == edit.begin:
            edit = _joined(edits.pop(), edit)
        edits.append(edit)

    def repeat(self, words: list[str], gaps: list[str], confidence: float) -> None:
        """Gives the segment this earlier post-edit, unless the glossary or a guard objects."""
        draft = self.draft
        if self.words is not draft.words or self.locks or draft.term_edits:
            return
        lead = draft.text[: len(draft.text) - len(draft.text.lstrip())]
        body = "".join(gap + word for gap, word in zip(gaps, words, strict=True)).lstrip()
        post_edit = lead + body + draft.text[len(draft.text.rstrip()) :]
        if words == self.words:
            draft.remembered = []
        elif not keeps_meaning(draft.text, post_edit, draft.source):
            return
        elif unicodedata.normalize("NFC", " ".join(draft.text.split())) == draft.text.strip():
            draft.remembered = _edits_between(draft.text, post_edit, confidence)
        else:
            draft.remembered_words = [
                TokenEdit(begin, end, new, confidence, _REPEAT)
                for begin, end, new in _changes(self.words, words)
            ]


def _joined(first: TokenEdit, second: TokenEdit) -> TokenEdit:
    """Edits that touch, as they may where a segment was cut, share a gap and so become one."""
    confidences = [edit.confidence for edit in (first, second) if edit.confidence is not None]
    systems = tuple(dict.fromkeys(first.systems + second.systems))
    words = first.words + second.words
    return TokenEdit(first.begin, second.end, words, min(confidences, default=None), systems)


def _changes(old: list[str], new: list[str]) -> list[tuple[int, int, list[str]]]:
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [
        (begin, end, new[new_begin:new_end])
        for kind, begin, end, new_begin, new_end in steps
        if kind != "equal"
    ]


def _edits_between(old: str, new: str, confidence: float) -> list[Edit]:
    before, after = (re.findall(r"\w+|\W", text) for text in (old, new))
    edits = []
    for begin, end, added in _changes(before, after):
        start, removed = sum(map(len, before[:begin])), "".join(before[begin:end])
        edits.append(
            Edit(start, start + len(removed), removed, "".join(added), confidence, _REPEAT)
        )
    return edits
