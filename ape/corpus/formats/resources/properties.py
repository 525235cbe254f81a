"""Java's .properties files, as java.util.Properties and MessageFormat read them."""

import re
from functools import partial

from ape.corpus.document import Document, InputFile, LineCounter, text_document
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.values import (
    UNICODE_ESCAPE,
    Escape,
    Pieces,
    Syntax,
    backslash_escape,
    literal,
    unescaped,
    unicode_meaning,
    with_references,
)

_CONTINUATION = r"\\(?:\r\n?|\n)[ \t\f]*+"
_BLANKS = rf"(?:[ \t\f]|{_CONTINUATION})*+"
_LINE = re.compile(
    rf"[ \t\f]*+(?:[#!](?P<comment>[^\r\n]*+)|(?P<key>(?:[^\\=: \t\f\r\n]++|{_CONTINUATION}|\\.)*+)"
    rf"{_BLANKS}(?:[=:]{_BLANKS})?(?P<value>(?:[^\\\r\n]++|{_CONTINUATION}|\\.)*+)\\?)(?:\r\n?|\n|\Z)"
)
_ESCAPE = re.compile(rf"(?!\\U){UNICODE_ESCAPE}|{_CONTINUATION}|\\.|^[ \t\f=:]")
_MEANINGS = {"t": "\t", "n": "\n", "f": "\f", "r": "\r", "\n": "", "\r": ""}
_DOUBLED = re.compile("''")
_LONE_APOSTROPHE = re.compile(r"(?<!')'(?!['{}])(?<![{}]')")


def open_document(file: InputFile) -> Document:
    # Java reads a bundle as UTF-8 and, failing that, as ISO 8859-1.
    text, encoding = file.decode("iso-8859-1")
    # Escapes are right in both, so a file of ASCII stays one.
    table = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t", "\f": "\\f"}
    escape = backslash_escape(table, Encoding("ascii") if text.isascii() else encoding)
    escapes: list[Escape] = [escape, partial(_with_first_sign, escape)]
    plain = Syntax(_read, escapes)
    message = Syntax(_read_message, [partial(_doubling, escape) for escape in escapes])
    line_of = LineCounter(text)
    slots = []
    notes: list[str] = []
    for line in _LINE.finditer(text):
        if line["comment"] is not None:
            notes.append(line["comment"].strip())
            continue
        raw, start = line["value"], line.start("value")
        # A key that stands alone has no separator, after which a value could follow.
        if line["key"] and start > line.end("key"):
            is_message = re.search(r"\{\d|''", raw) and not _LONE_APOSTROPHE.search(raw)
            key, note = plain.text(line["key"]), " ".join(notes).strip()
            syntax = message if is_message else plain
            slots.append(syntax.slot(key, line_of(start), start, raw, (note,) if note else ()))
        notes = []
    return text_document(file, text, encoding, slots)


def _read(raw: str) -> Pieces:
    return with_references(unescaped(literal(raw), _ESCAPE, _meaning))


def _meaning(escape: re.Match[str]) -> str | InlinePiece:
    found = escape[0]
    if found[0] != "\\":
        # At the start of a value this may be read as part of the separator, so it is left there.
        return ""
    if found[1] == "u" and len(found) > 2:
        return unicode_meaning(found)
    return _MEANINGS.get(found[1], found[1])


def _read_message(raw: str) -> Pieces:
    """MessageFormat drops an apostrophe that is not doubled, and the placeholders after it."""
    return unescaped(_read(raw), _DOUBLED, lambda _: "'")


def _doubling(escape: Escape, text: str) -> str:
    return escape(text.replace("'", "''"))


def _with_first_sign(escape: Escape, text: str) -> str:
    return re.sub(r"^[ =:]", r"\\\g<0>", escape(text))
