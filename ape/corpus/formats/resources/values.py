"""A value in a format's own escaping: what it says, and how a new text is spelt in its place.

What an edit leaves alone keeps its spelling. A new spelling counts only if it reads back right.
"""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import groupby
from typing import NamedTuple

import regex

from ape.corpus.document import Segment, Slot, UnwritableError
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import Inline, InlinePiece
from ape.corpus.limits import limits_in_notes
from ape.text.protected import TAG

Pieces = list[InlinePiece]
Escape = Callable[[str], str]
Meaning = Callable[[re.Match[str]], str | InlinePiece]

_TAG = regex.compile(TAG)
_LONGEST_TAG = 80
# Texts are compared word by word and then, where they differ, with spaces and signs apart.
# Each step has a most of tokens, beyond which its time would show.
_STEPS = ((re.compile(r"\S+\s*|\s+"), 5000), (re.compile(r"\w+|\W"), 400))
# Paths, file names, dotted keys, selectors and constants.
_IDENTIFIER = re.compile(
    r"[a-z0-9@~_-]++(?:[./\\:][\w@*-]++)++/?|(?:[./#:$]|\.\./)[\w./-]++|[A-Za-z0-9]*+(?:_[A-Za-z0-9]++){2,}",
    re.ASCII,
)
_SETTING = re.compile(
    r"(?:^|[._-])(?:id|key|icon|url|href|src|path|route|slug|class|layout|locale)$", re.IGNORECASE
)
# What libraries put into messages and a model does not know for a placeholder: i18next's nesting,
# Vue's links, Chrome's names, and the counts of Qt and Apple.
_REFERENCE = re.compile(
    r"\$t\([^()]*+(?:\([^()]*+\)[^()]*+)*+\)|@(?:\.\w+)?:(?:[\w-]++(?:\.[\w-]++)*+|\([\w.-]++\))"
    r"|\$\w++\$|%L?n\b|%(?:\d++\$)?#@\w++@|%arg\b"
)


class Syntax(NamedTuple):
    """`read` takes a spelling apart. `escapes` are the ways to spell new text, the plainest first.

    `is_valid` may refuse a spelling that `read` takes for right.
    """

    read: Callable[[str], Pieces]
    escapes: Sequence[Escape]
    is_valid: Callable[[str], bool] = lambda _: True

    def text(self, raw: str) -> str:
        return "".join(piece.shown for piece in self.read(raw))

    def spell(self, raw: str, text: str) -> str:
        runs = list(Inline(self.read(raw)).runs(text, markup_only=True))
        for keeping in (True, False):
            for escape in self.escapes:
                new = "".join(
                    (respell(old, run, escape) if keeping else escape(run)) + markup
                    for old, run, markup in runs
                )
                if self.text(new) == text and self.is_valid(new):
                    return new
        raise UnwritableError("not be read back the same from a file of this format")

    def slot(self, key: str, line: int, start: int, raw: str, notes: tuple[str, ...] = ()) -> Slot:
        """For the value `raw`, which stands at `start` of a decoded text."""
        text = self.text(raw)
        return Slot(
            Segment(key, line, None, text),
            start,
            start + len(raw),
            partial(self.spell, raw),
            locked=is_code(key, text),
            notes=notes,
            limits=limits_in_notes(notes, text),
        )


def is_code(key: str, text: str) -> bool:
    """Files of messages hold some settings too."""
    if " " in text or not text.isascii():
        return False
    return bool(_IDENTIFIER.fullmatch(text) or (text.islower() and _SETTING.search(key)))


def literal(text: str) -> Pieces:
    return [InlinePiece(text, text, False)]


def markup(raw: str) -> InlinePiece:
    """A tag stands for itself. Other code is shown in a tag, the same in all versions of a file."""
    if len(raw) <= _LONGEST_TAG and _TAG.fullmatch(raw) and "\n" not in raw and "\r" not in raw:
        return InlinePiece(raw, raw)
    tag = re.match(r"<(/?)([A-Za-z][\w:.-]*)", raw) if _TAG.fullmatch(raw) else None
    if tag is None:
        return code(raw)
    label = "" if tag[1] else f' n="{zlib.crc32(raw.encode()):x}"'
    return InlinePiece(f"<{tag[1]}{tag[2]}{label}{'/' * raw.endswith('/>')}>", raw)


def code(raw: str, shown: str | None = None) -> InlinePiece:
    label = " ".join(re.sub('[<>"]', " ", raw if shown is None else shown).split())
    if len(label) > _LONGEST_TAG:
        label = f"{label[: _LONGEST_TAG // 2]}… {zlib.crc32(label.encode('utf-8', 'replace')):x}"
    return InlinePiece(f'<ph c="{label}"/>', raw)


def unescaped(pieces: Pieces, escape: re.Pattern[str], meaning: Meaning) -> Pieces:
    """Reads one more layer of escaping. `meaning` gives what a match says, or its markup."""
    if len(pieces) == 1 and not escape.search(pieces[0].shown):
        return pieces
    read: Pieces = []
    for is_markup, group in groupby(pieces, key=lambda piece: piece.is_markup):
        if is_markup:
            read += group
            continue
        stretch = list(group)
        cursor, position = _PieceCursor(stretch), 0
        for match in escape.finditer("".join(piece.shown for piece in stretch)):
            read += cursor.take(match.start() - position)
            read += cursor.take_hidden()
            raw = "".join(piece.raw for piece in cursor.take(len(match[0])))
            said, position = meaning(match), match.end()
            read.append(
                InlinePiece(said, raw, False) if isinstance(said, str) else said._replace(raw=raw)
            )
        read += cursor.rest()
    return read


def with_references(pieces: Pieces) -> Pieces:
    return unescaped(pieces, _REFERENCE, lambda match: code(match[0]))


def respell(old: Pieces, new: str, escape: Escape) -> str:
    """Pieces that say nothing, such as a line's continuation, outlive the text around them."""
    if len(old) == 1 and old[0].shown == old[0].raw and escape(old[0].raw) == old[0].raw:
        return escape(new)
    cursor = _PieceCursor(old)
    raws = [piece.raw for piece in cursor.take_hidden()]
    for length, replacement in _differences("".join(piece.shown for piece in old), new):
        if replacement is None:
            raws += (piece.raw for piece in cursor.take(length))
            continue
        if length:
            raws += (piece.raw for piece in cursor.take_hidden())
        raws.append(escape(replacement))
        raws += (piece.raw for piece in cursor.take(length) if not piece.shown)
    return "".join([*raws, *(piece.raw for piece in cursor.rest())])


def _differences(old: str, new: str, step: int = 0) -> Iterator[tuple[int, str | None]]:
    """Lengths that add up to `old`, each with its replacement, or None if it stays."""
    if step == len(_STEPS):
        yield len(old), new
        return
    token, most = _STEPS[step]
    first, second = token.findall(old), token.findall(new)
    if old == new or max(len(first), len(second)) > most:
        yield len(old), None if old == new else new
        return
    # The space after a word, which may be a line's end, stays after its replacement.
    tail = first.pop() if first and second and first[-1] == second[-1] else ""
    second = second[:-1] if tail else second
    matcher = SequenceMatcher(None, first, second, autojunk=step == 0)
    for operation, i, i_end, j, j_end in matcher.get_opcodes():
        removed = "".join(first[i:i_end])
        if operation == "equal":
            yield len(removed), None
        else:
            yield from _differences(removed, "".join(second[j:j_end]), step + 1)
    yield len(tail), None


class _PieceCursor:
    """Hands out pieces by the length of what they say."""

    def __init__(self, pieces: Pieces) -> None:
        self._pieces, self._index, self._offset = pieces, 0, 0

    def take_hidden(self) -> Pieces:
        start = self._index
        while self._index < len(self._pieces) and not self._pieces[self._index].shown:
            self._index += 1
        return self._pieces[start : self._index]

    def take(self, length: int) -> Pieces:
        taken = []
        while length > 0 and self._index < len(self._pieces):
            piece = self._pieces[self._index]
            shown = piece.shown[self._offset : self._offset + length]
            # An escape that is cut in two stays with its first part.
            raw = shown if piece.raw == piece.shown else "" if self._offset else piece.raw
            taken.append(InlinePiece(shown, raw, False))
            length, self._offset = length - len(shown), self._offset + len(shown)
            if self._offset == len(piece.shown):
                self._index, self._offset = self._index + 1, 0
        return taken

    def rest(self) -> Pieces:
        left = self._pieces[self._index :]
        return (
            self.take(sum(len(piece.shown) for piece in left) - self._offset) + self.take_hidden()
        )


# UTF-16 escapes come in pairs, for a character beyond its first plane.
UNICODE_ESCAPE = (
    r"(?:\\[uU][dD][89abAB]\w\w(?=\\[uU][dD][c-fC-F][0-9a-fA-F]{2}))?\\[uU][0-9a-fA-F]{4}"
)


def unicode_meaning(escape: str) -> str | InlinePiece:
    """Half a pair is no text, so it is kept as code."""
    try:
        return bytes.fromhex(re.sub(r"\\[uU]", "", escape)).decode("utf-16-be")
    except ValueError:
        return code(escape)


def backslash_escape(table: dict[str, str], encoding: Encoding, prefix: str = "\\u") -> Escape:
    """Spells characters by the table, and as UTF-16 if they are controls or cannot be encoded."""

    def spelt(match: re.Match[str]) -> str:
        character = match[0]
        if character in table:
            return table[character]
        if character > "\x9f" and character not in "\u2028\u2029" and encoding.can_hold(character):
            return character
        units = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return "".join(prefix + unit for unit in units)

    return partial(re.compile(f"[^ -~]|[{re.escape(''.join(table))}]").sub, spelt)
