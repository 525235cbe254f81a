"""A changed segment as pieces of text, each kept, removed or added."""

import unicodedata
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Literal, NamedTuple

import regex

from ape.text.tokeniser import Tokeniser

_UNSEEN = regex.compile(
    r"([\s\p{Cc}\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff])"
)
_QUOTES = regex.compile(r"\p{Quotation_Mark}+")
_EDGE_SPACE = regex.compile(r"(?<=^ *) | (?= *$)")
_NAMES = {
    " ": " ",
    "\t": "<tab>",
    "\n": "<line break>",
    "\u00a0": "<no-break space>",
    "\u202f": "<narrow no-break space>",
}
_MARKS = {" ": "·", "\t": "→", "\n": "↵", "\r": "↵", "\u00a0": "°", "\u202f": "˚", "\u3000": "□"}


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


def marked_spaces(text: str, changed: bool) -> list[tuple[str, str, str]]:
    """Stretches of the text, and for a character that cannot be seen, a mark and its name."""
    # A single space that comes or goes with a word is no news.
    spaces_too = changed and (text.isspace() or "  " in text)
    return [
        (part, _MARKS.get(part, "¤"), unicodedata.name(part, f"U+{ord(part):04X}"))
        if place % 2 and (spaces_too or part != " ")
        else (part, "", "")
        for place, part in enumerate(_UNSEEN.split(text))
        if part
    ]


def visible(text: str, spaces: bool = False) -> str:
    """Plain text in which what cannot be seen is named. `spaces` also names those at its ends."""
    named = _UNSEEN.sub(lambda one: _NAMES.get(one[0], f"<U+{ord(one[0]):04X}>"), text)
    return str(_EDGE_SPACE.sub("<space>", named) if spaces else named)


def quoted(text: str) -> str:
    if text in ("", " "):
        return "a space" if text else "nothing"
    if _QUOTES.fullmatch(text):
        return text
    return f"“{visible(text, spaces=text.isspace())}”"
