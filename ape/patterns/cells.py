"""Text as gaps and tokens in turn, as the native `Cell`s. White space is text like any other."""

import struct
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from zlib import crc32

import numpy as np
import regex
from numpy.typing import NDArray
from rapidfuzz.distance import Prefix

from ape.metrics.effort import typed_words
from ape.ragged import Ragged
from ape.text.casing import lower
from ape.text.code_spans import MARKUP, VALUE, find_code, masked
from ape.text.edits import Edit
from ape.text.spacing import LAYOUT
from ape.text.tokeniser import MAY_BE_UNSPACED, PLAIN_WORD, UNSPACED
from ape.text.word_boundaries import WordBoundaries


class CellKind(IntEnum):
    GAP = 0
    LAYOUT = 1
    MARK = 2
    NUMBER = 3
    WORD = 4
    CODE = 5


_CELL = struct.Struct("<3I4H4B")
CELL_WIDTH = _CELL.size // 4
_RUN = rf"[[{UNSPACED}]&&[\p{{L}}\p{{M}}]]"
_LETTER = rf"[\p{{L}}--[{UNSPACED}]]"
_PART = rf"[{_LETTER}\p{{M}}\u00ad\u200c\u200d]"
# A word takes in hyphens, digits, and an accelerator as in `Op&en`. `z.B.` is one too.
_TOKEN = regex.compile(
    rf"(?! )({PLAIN_WORD}|(?:{_LETTER}{{1,2}}\.){{2,8}}+(?!\w)"
    rf"|{_LETTER}[{_PART}\d]*+(?:(?:-|&(?=\p{{Ll}})){_PART}[{_PART}\d]*+)*+|\d++|{_RUN}++"
    rf"|{VALUE}++|{MARKUP}++|\.{{2,}}+|\*++|[^\s\x1c-\x1f]\p{{M}}*+)",
    regex.V1,
)
_UNSPACED = regex.compile(_RUN, regex.V1)
_QUOTE = regex.compile(r"[\p{Quotation_Mark}*]")
_TERMINAL = regex.compile(r"\p{Sentence_Terminal}|[¿¡]")
_WORD = regex.compile(rf"(?! )(?:{PLAIN_WORD}|{_RUN}|[\w--{_RUN}]++)", regex.V1)
_APOSTROPHES = "'’ʼ"
# What a token is there for. The same mark in another role has another record.
_CODE, _APOSTROPHE, _LONE = "code", "apostrophe", "lone"


class Cells:
    """`pieces` joined give the text without the white space at its edges."""

    def __init__(self, text: str, language: str | None) -> None:
        self.text, self._language = text, language
        body = text.strip()
        # A link's brackets are the same marks whether or not an engine has broken the link.
        codes = [code for code in find_code(body) if code.text not in ("[", "]")]
        prose = masked(body, codes) if codes else body
        self.pieces: list[str] = _TOKEN.split(prose)
        if MAY_BE_UNSPACED.search(prose) and _UNSPACED.search(prose):
            self.pieces = _cut_into_words(self.pieces, WordBoundaries(body, prose))
        self._roles = [""] * len(self.pieces)
        # The cell of the other half, by the cell of each half of a pair of quotes.
        self.partners: dict[int, int] = {}
        if _QUOTE.search(prose):
            self._pair_quotes()
        if codes:
            spans = pairwise(accumulate(map(len, self.pieces), initial=0))
            for at, (start, end) in enumerate(spans):
                if (piece := body[start:end]) != self.pieces[at]:
                    self._roles[at], self.pieces[at] = _CODE + self.pieces[at][0], piece

    @cached_property
    def starts(self) -> list[int]:
        """Of each cell in the text, and then the end of the last."""
        lead = len(self.text) - len(self.text.lstrip())
        return list(accumulate(map(len, self.pieces), initial=lead))

    @cached_property
    def records(self) -> list[bytes]:
        return list(map(cell_record, self.pieces, self._roles, [self._language] * len(self._roles)))

    def packed(self, begin: int = 0, end: int | None = None) -> bytes:
        return b"".join(self.records[begin:end])

    def between(self, begin: int, end: int) -> str:
        return "".join(self.pieces[begin:end])

    def replacing(self, at: int, token: str) -> "Cells | None":
        """None if that changes how the text is cut."""
        text = self.text[: self.starts[at]] + token + self.text[self.starts[at + 1] :]
        other = Cells(text, self._language)
        return other if len(other.pieces) == len(self.pieces) else None

    def neighbours(self, begin: int, end: int) -> tuple[str, str]:
        """The nearest tokens outside these cells. At an edge there is none."""
        left, right = begin - 1 - begin % 2, end + 1 - end % 2
        return self.pieces[left] if left > 0 else "", "".join(self.pieces[right : right + 1])

    def changed_by(self, edit: Edit) -> frozenset[int]:
        """An insertion changes its gap."""
        start, end = edit.start, edit.end
        shared = Prefix.similarity(edit.old, edit.new)
        # Of l' → l’, only the apostrophe.
        if (
            0 < shared < min(len(edit.old), len(edit.new))
            and not edit.new[shared - 1 : shared + 1].isalnum()
        ):
            start += shared
        last = len(self.pieces) - 1
        begin = min(max(bisect_right(self.starts, start) - 1, 0), last)
        if start == end:
            return frozenset([begin - (begin % 2 and self.starts[begin] == start)])
        return frozenset(range(begin, min(bisect_left(self.starts, end), last + 1)))

    def difference(self, edited: "Cells", start: int) -> tuple[int, int, int]:
        """Where one edit at `start` begins and ends, and where it ends in the edited cells."""
        old, new, first, kept = self.pieces[1::2], edited.pieces[1::2], 0, 0
        shorter = min(len(old), len(new))
        while first < shorter and old[first] == new[first] and self.starts[2 * first + 2] <= start:
            first += 1
        while first + kept < shorter and old[-1 - kept] == new[-1 - kept]:
            kept += 1
        begin, end, new_end = 2 * first, 2 * (len(old) - kept) + 1, 2 * (len(new) - kept) + 1
        if min(end, new_end) - begin > 1:
            begin += self.pieces[begin] == edited.pieces[begin]
            if self.pieces[end - 1] == edited.pieces[new_end - 1]:
                end, new_end = end - 1, new_end - 1
        return begin, end, new_end

    def opens_sentence(self, at: int) -> bool:
        before = (piece for piece in reversed(self.pieces[max(at - 8, 0) : at]) if piece.strip())
        last = next((piece for piece in before if not _QUOTE.match(piece)), ".")
        return _TERMINAL.match(last) is not None

    def _pair_quotes(self) -> None:
        pieces, opened = self.pieces, list[int]()
        for at in range(1, len(pieces), 2):
            if not _QUOTE.match(mark := pieces[at]):
                continue
            before = pieces[at - 1] or (pieces[at - 2] if at > 1 else " ")
            after = pieces[at + 1] or (pieces[at + 2] if at + 2 < len(pieces) else " ")
            after_word, before_word = (_is_wordlike(side) for side in (before[-1], after[0]))
            if mark in _APOSTROPHES and after_word and before_word:
                self._roles[at] = _APOSTROPHE
                continue
            self._roles[at] = _LONE
            other = pieces[opened[-1]] if opened else None
            fits = other is not None and (other == mark if mark.isascii() else not other.isascii())
            if (
                fits
                and unicodedata.category(mark[0]) != "Ps"
                and (after_word or not before_word or not before.isspace())
            ):
                first = opened.pop()
                depth = sum(pieces[outer][0] != "*" for outer in opened)
                self._roles[first], self._roles[at] = f"opens {depth}", f"closes {depth}"
                self.partners |= {first: at, at: first}
            elif before_word or not after_word or _UNSPACED.match(before[-1]):
                opened.append(at)


def tokens_of(cells: frozenset[int]) -> frozenset[int]:
    """Without the gaps, unless those are all."""
    return frozenset(cell for cell in cells if cell % 2) or cells


def _is_wordlike(character: str) -> bool:
    return character.isalnum() or character == VALUE or unicodedata.category(character)[0] == "M"


def _cut_into_words(pieces: list[str], boundaries: WordBoundaries) -> list[str]:
    cut, start = [], 0
    for piece in pieces:
        done = 0
        if _UNSPACED.match(piece):
            for at in range(1, len(piece)):
                if start + at in boundaries:
                    cut += [piece[done:at], ""]
                    done = at
        cut.append(piece[done:])
        start += len(piece)
    return cut


@lru_cache(maxsize=1 << 15)
def folded(token: str, language: str | None) -> str:
    """The same for a word in any dress."""
    plain = token[0] + token[1:].replace("&", "") if token else ""
    return lower(unicodedata.normalize("NFC", plain), language)


@lru_cache(maxsize=1 << 17)
def cell_record(piece: str, role: str, language: str | None) -> bytes:
    exact = unicodedata.normalize("NFC", piece)
    key = "'" if role == _APOSTROPHE else exact
    broad = narrow = ending = key + role
    if role.startswith(_CODE):
        kind, broad, narrow, ending = CellKind.CODE, role, role, role
    elif not piece.strip():
        kind = CellKind.LAYOUT if LAYOUT.search(piece) else CellKind.GAP
    elif piece.isdecimal():
        kind, broad = CellKind.NUMBER, "digits"
        narrow = ending = f"{min(len(piece), 4)} digits"
    elif piece[0].isalpha() or _UNSPACED.match(piece):
        kind, key = CellKind.WORD, folded(piece, language)
        broad = script_of(piece)
        is_short = len(key) <= 2 and not _UNSPACED.match(piece)
        narrow, ending = f"{broad} {piece[0].isupper()} {is_short}", key[-2:]
    else:
        kind = CellKind.MARK
    letters = 0
    for first, second in pairwise(f" {key} " if kind == CellKind.WORD else ""):
        letters |= 1 << (((ord(first) * 1009 + ord(second)) * 0x9E3779B1 & 0xFFFFFFFF) >> 27)
    return _CELL.pack(
        _hash(exact),
        _hash(key),
        letters,
        *(_hash(name) & 0xFFFF for name in (broad, narrow, ending)),
        min(len(piece), 0xFFFF),
        min(len(typed_words(piece)), 0xFF),
        kind,
        _TERMINAL.match(piece) is not None,
        _hash(role) % 251 + 1 if role else 0,
    )


def script_of(word: str) -> str:
    """As Unicode names its first letter: LATIN, CJK, DEVANAGARI."""
    return unicodedata.name(word[0], "OTHER").partition(" ")[0]


def as_cells(packed: bytes) -> NDArray[np.uint32]:
    return np.frombuffer(packed, np.uint32)


def cell_rows(packed: Sequence[bytes]) -> Ragged:
    return Ragged.from_lengths(as_cells(b"".join(packed)), [len(row) // 4 for row in packed])


def source_rows(sources: Sequence[str | None]) -> Ragged:
    return cell_rows(list(map(packed_source, sources)))


def packed_source(source: str | None) -> bytes:
    hashes = list(map(_hash, _WORD.findall((source or "").lower())))
    return struct.pack(f"<{len(hashes)}I", *hashes)


@lru_cache(maxsize=1 << 16)
def _hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))
