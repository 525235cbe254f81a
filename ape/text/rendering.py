"""Turns edits on tokens into edits on the original string."""

from collections.abc import Sequence
from functools import partial
from operator import add
from typing import NamedTuple

from ape.text.edits import Edit
from ape.text.spacing import LAYOUT, Spacing, edges_at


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
    """The token edits must be in order, with a token between any two."""
    corrected = list(words)
    for begin, end, new_words, _, _ in reversed(token_edits):
        corrected[begin:end] = new_words
    old_edges, new_edges = (partial(edges_at, side, places={}) for side in (words, corrected))

    def old_gap(old: int) -> str:
        return mt[spans[old - 1][1] : spans[old][0]] if 0 < old < len(words) else ""

    def new_gap(new: int, old: int) -> str:
        """What stands before corrected[new], where the text had words[old], or 0 for none."""
        if not 0 < new < len(corrected):
            return ""
        left, right = new_edges(new - 1)[1], new_edges(new)[0]
        usual = spacing.between(left, right)
        if not 0 < old < len(words):
            return usual
        if left == old_edges(old - 1)[1] and right == old_edges(old)[0]:
            return old_gap(old)
        return (old_gap(old) or usual) if usual == " " else usual

    edits, shift, has_layout = [], 0, LAYOUT.search(mt)
    for begin, end, new_words, confidence, systems in token_edits:
        first, size = begin + shift, len(new_words)
        shift += size - (end - begin)
        gaps = [new_gap(first, begin), *(new_gap(first + k, 0) for k in range(1, size))]
        if size:
            gaps.append(new_gap(first + size, end if end > begin else 0))
        if has_layout:
            gaps = _with_layout(gaps, [old_gap(old) for old in range(begin, end + 1)])
        new = "".join(map(add, gaps, [*new_words, ""]))
        # The stretch between the neighbours that stay, or to the edge of the text proper.
        start = spans[begin - 1][1] if begin else spans[0][0]
        stop = spans[end][0] if end < len(words) else spans[-1][1]
        edits.append(without_shared_space(mt, start, stop, new, confidence, systems))
    return [edit for edit in edits if edit.old != edit.new]


def _with_layout(gaps: list[str], old_gaps: list[str]) -> list[str]:
    """The gaps around and between new words, with the old ones' line breaks and tabs."""
    last, layout = len(gaps) - 1, [""] * len(gaps)
    for number, old in enumerate(old_gaps):
        if LAYOUT.search(old):
            # An inserted mark that clings to the word before it stays on that word's line.
            closes = number == len(old_gaps) - 1 and (number > 0 or not gaps[0])
            layout[last if closes else min(number, last)] += old
    return [kept or gap for kept, gap in zip(layout, gaps, strict=True)]


def without_shared_space(
    mt: str, start: int, end: int, new: str, confidence: float | None, systems: tuple[str, ...]
) -> Edit:
    while start < end and new[:1] == mt[start] and new[0].isspace():
        start, new = start + 1, new[1:]
    while start < end and new[-1:] == mt[end - 1] and new[-1].isspace():
        end, new = end - 1, new[:-1]
    return Edit(start, end, mt[start:end], new, confidence, systems)
