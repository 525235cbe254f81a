"""Turns edits on tokens into edits on the original string."""

from collections.abc import Sequence
from typing import NamedTuple

from ape.text.edits import Correction, Edit, apply_edits
from ape.text.guards import keeps_meaning
from ape.text.spacing import Spacing, edges_at


class TokenEdit(NamedTuple):
    """Tokens [begin, end) become `words`."""

    begin: int
    end: int
    words: list[str]
    confidence: float | None
    systems: tuple[str, ...]


def render(
    mt: str,
    words: list[str],
    spans: Sequence[tuple[int, int]],
    token_edits: Sequence[TokenEdit],
    spacing: Spacing,
) -> list[Edit]:
    """The token edits must be in order. Where two touch, the gap between them is the first's."""
    corrected = list(words)
    for begin, end, new_words, _, _ in reversed(token_edits):
        corrected[begin:end] = new_words

    def gap(new: int, old: int) -> str:
        """What stands before corrected[new], where the text had words[old]."""
        left, right = edges_at(corrected, new - 1)[1], edges_at(corrected, new)[0]
        if not 0 < old < len(words):
            return spacing.between(left, right)
        original = mt[spans[old - 1][1] : spans[old][0]]
        if left == edges_at(words, old - 1)[1] and right == edges_at(words, old)[0]:
            return original
        usual = spacing.between(left, right)
        return original if original and usual == " " else usual

    edits, shift, done = [], 0, 0
    for begin, end, new_words, confidence, systems in token_edits:
        first = begin + shift
        after = first + len(new_words)
        shift += len(new_words) - (end - begin)
        # The stretch between the neighbours that stay, or to the edge of the text proper.
        start = spans[begin - 1][1] if begin else spans[0][0]
        stop = spans[end][0] if end < len(words) else spans[-1][1]
        pieces = []
        for position in range(first, after + 1):
            if 0 < position < len(corrected) and (position > first or start >= done):
                pieces.append(
                    gap(
                        position,
                        begin
                        if position == first
                        else end
                        if position == after and end > begin
                        else 0,
                    )
                )
            pieces += corrected[position : min(position + 1, after)]
        start = max(start, done)
        done = stop = max(stop, start)
        edits.append(_without_shared_space(mt, start, stop, "".join(pieces), confidence, systems))
    return [edit for edit in edits if edit.old != edit.new]


def guarded(mt: str, edits: Sequence[Edit], source: str | None) -> Correction:
    """The correction, less any edit that would change a number, placeholder or tag."""
    text = apply_edits(mt, edits)
    if edits and not keeps_meaning(mt, text, source):
        kept: list[Edit] = []
        for edit in edits:
            if keeps_meaning(mt, apply_edits(mt, [*kept, edit]), source):
                kept.append(edit)
        edits, text = kept, apply_edits(mt, kept)
    return Correction(text, tuple(edits), mt)


def _without_shared_space(
    mt: str, start: int, end: int, new: str, confidence: float | None, systems: tuple[str, ...]
) -> Edit:
    while start < end and new[:1] == mt[start] and new[0].isspace():
        start, new = start + 1, new[1:]
    while start < end and new[-1:] == mt[end - 1] and new[-1].isspace():
        end, new = end - 1, new[:-1]
    return Edit(start, end, mt[start:end], new, confidence, systems)
