"""One segment on its way through the post-editor: glossary first, then the model's edits."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from ape.text.broken_placeholders import restored_placeholders
from ape.text.edits import Correction, Edit, apply_edits
from ape.text.glossary import JOINED, Glossary, locks_for
from ape.text.guards import Guards
from ape.text.rendering import TokenEdit, render
from ape.text.spacing import Spacing
from ape.text.term_search import overlaps
from ape.text.tokeniser import Tokeniser

_SENTENCE_ENDS = frozenset(".!?。！？")


class Draft:
    def __init__(
        self,
        mt: str,
        source: str | None,
        tokeniser: Tokeniser,
        glossary: Glossary,
        languages: tuple[str | None, str | None] = (None, None),
        restores: bool = False,
        alts: Sequence[str] = (),
    ) -> None:
        """`languages` are the target's and the source's. `restores` mends broken placeholders."""
        self.mt, self.tokeniser = mt, tokeniser
        self._glossary, self._languages = glossary, languages
        # Other engines' versions.
        self.alts = alts
        # A blank source is a missing one, not one that vouches for the loss of every number.
        self.source = source if source and not source.isspace() else None
        # The model works on `text`: the MT with the glossary's terms and placeholders written in.
        self.text, self.term_edits, self._kept = glossary.apply(mt, self.source)
        restored = restored_placeholders(mt, self.source) if restores else []
        if self.term_edits or restored:
            self._fix(
                Guards(mt, self.source, *languages).kept(
                    [edit] for edit in (*self.term_edits, *restored)
                )
            )
        self.words = tokeniser.words(self.text)
        self.locks = locks_for(self._kept, tokeniser.spans(self.text)) if self._kept else []
        self.token_edits: list[TokenEdit] = []

    def _fix(self, edits: list[Edit]) -> None:
        """These take the place of the glossary's own edits."""
        written, changed = set(_spans_after(self.term_edits)), [edit[:2] for edit in edits]
        # A term that was right already moves as an edit of itself would.
        right = [Edit(*span, "", "", None, ()) for span in self._kept if span not in written]
        unchanged = [
            Edit(start, end, self.mt[start:end], self.mt[start:end], None, ())
            for start, end, *_, systems in self._on_the_mt(right)
            if not systems and not overlaps((start, end), changed)
        ]
        self.text, self.term_edits = apply_edits(self.mt, edits), edits
        self._kept = _spans_after(sorted([*edits, *unchanged], key=lambda edit: edit[:2]))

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

    def rendered(self, spacing: Spacing) -> list[Edit]:
        """The token edits, as edits of `text`."""
        if not self.token_edits:
            return []
        spans = self.tokeniser.spans(self.text)
        return render(self.text, self.words, spans, self.token_edits, spacing)

    def vetted(self, groups: Sequence[Sequence[Edit]]) -> list[Edit]:
        """The edits that the guards and the terms allow, of groups that are given best first."""
        if not groups:
            return []
        guards = Guards(self.text, self.source, *self._languages)
        edits = [edit for group in groups for edit in group]
        # A lost capital is mended with all edits in view, since one may delete and the next insert.
        mended = {edit.start: edit for edit in guards.capitalised(edits)}
        if len(mended) == len(edits):
            groups = [[mended.get(edit.start, edit) for edit in group] for group in groups]
        made = guards.kept(groups)
        while self._kept or self._glossary:
            wrong = set(made).difference(self._clear_of_terms(made))
            if not wrong:
                break
            groups = [group for group in groups if wrong.isdisjoint(group)]
            made = guards.kept(groups)
        return made

    def correction(self, edits: list[Edit]) -> Correction:
        """With these edits of `text`, which have been vetted."""
        return Correction(apply_edits(self.text, edits), self._on_the_mt(edits), self.mt)

    def _clear_of_terms(self, edits: list[Edit]) -> list[Edit]:
        """Without those that touch a term's spaces, which have no locks, or write a wrong term."""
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

    def _on_the_mt(self, edits: list[Edit]) -> tuple[Edit, ...]:
        """The glossary's edits and the model's, which lie between them, as offsets in the MT."""
        if not self.term_edits:
            return tuple(edits)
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


def _spans_after(edits: list[Edit]) -> list[tuple[int, int]]:
    """Where their new text stands once all are made."""
    spans, growth = [], 0
    for edit in edits:
        spans.append((edit.start + growth, edit.start + growth + len(edit.new)))
        growth += len(edit.new) - len(edit.old)
    return spans


def _joined(first: TokenEdit, second: TokenEdit) -> TokenEdit:
    """Edits that touch, as they may where a segment was cut, share a gap and so become one."""
    confidences = [edit.confidence for edit in (first, second) if edit.confidence is not None]
    systems = tuple(dict.fromkeys(first.systems + second.systems))
    words = first.words + second.words
    return TokenEdit(first.begin, second.end, words, min(confidences, default=None), systems)
