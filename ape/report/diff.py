"""A changed segment as pieces of text, each kept, removed or added."""

from difflib import SequenceMatcher
from itertools import pairwise
from typing import Literal, NamedTuple

from ape.text.tokeniser import Tokeniser


class DiffPiece(NamedTuple):
    kind: Literal["kept", "removed", "added"]
    text: str


def _chunks(text: str) -> list[str]:
    """Tokens and the gaps between them: joined, they are the text."""
    cuts = [0, *(cut for span in Tokeniser().spans(text) for cut in span), len(text)]
    return [text[start:end] for start, end in pairwise(cuts) if start < end]


def word_diff(before: str, after: str) -> list[DiffPiece]:
    """Without the added pieces they spell `before`, and without the removed ones `after`."""
    old, new = _chunks(before), _chunks(after)
    # As junk, a space extends a match but cannot be one, so a changed phrase stays in one piece.
    matcher = SequenceMatcher(str.isspace, old, new)
    pieces: list[DiffPiece] = []
    for operation, i, i_end, j, j_end in matcher.get_opcodes():
        if operation == "equal":
            pieces.append(DiffPiece("kept", "".join(old[i:i_end])))
        else:
            pieces.append(DiffPiece("removed", "".join(old[i:i_end])))
            pieces.append(DiffPiece("added", "".join(new[j:j_end])))
    return [piece for piece in pieces if piece.text]
