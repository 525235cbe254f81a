"""Apple's .strings files: `"key" = "value";`, with comments as in C."""

import re

from ape.corpus.document import Document, InputFile, LineCounter, text_document
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.values import (
    UNICODE_ESCAPE,
    Pieces,
    Syntax,
    backslash_escape,
    code,
    literal,
    unescaped,
    unicode_meaning,
    with_references,
)
from ape.errors import ApeError

_COMMENT = r"/\*.*?\*/|//[^\r\n]*+"
_GAP = rf"(?:[\s\x1a\ufeff]++|(?>{_COMMENT}))*+"
_STRING = r"""(?:"(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+'|[\w$/:.-]++)"""
_ENTRY = re.compile(
    rf"(?P<before>{_GAP})(?:\Z|(?P<key>{_STRING}){_GAP}(?:={_GAP}(?P<value>{_STRING}){_GAP})?;"
    r"|(?P<fault>.))",
    re.DOTALL,
)
_ESCAPE = re.compile(rf"{UNICODE_ESCAPE}|\\[0-7]{{1,3}}|\\U[0-9a-fA-F]{{1,3}}|\\.|\r\n", re.DOTALL)
_MEANINGS = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))


def open_document(file: InputFile) -> Document:
    if file.data.lstrip().startswith((b"bplist", b"<?xml")):
        raise ApeError(f"{file.name}: this is a compiled .strings file. Use the project's own.")
    text, encoding = file.decode()
    table = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}
    syntax = Syntax(_read, [backslash_escape(table, encoding, "\\U")])
    line_of = LineCounter(text)
    slots = []
    for entry in _ENTRY.finditer(text):
        if entry["fault"]:
            raise ApeError(
                f"{file.name}, line {line_of(entry.end())}: this is not an entry of the form "
                '"key" = "value"; Mend its quotes and its semicolon.'
            )
        if (entry["value"] or "").startswith('"'):
            comments = re.findall(_COMMENT, entry["before"], re.DOTALL)[-1:]
            notes = tuple(" ".join(comment.strip("/*").split()) for comment in comments)
            key, start = syntax.text(entry["key"].strip("\"'")), entry.start("value") + 1
            slots.append(syntax.slot(key, line_of(start), start, entry["value"][1:-1], notes))
    return text_document(file, text, encoding, slots)


def _read(raw: str) -> Pieces:
    return with_references(unescaped(literal(raw), _ESCAPE, _meaning))


def _meaning(escape: re.Match[str]) -> str | InlinePiece:
    found = escape[0]
    if found[1] in "uU" and len(found) > 2:
        return unicode_meaning(found) if len(found) > 5 else chr(int(found[2:], 16))
    if found[1] in "01234567":
        # Beyond ASCII, an octal escape is in NeXTSTEP's own character set.
        return chr(number) if (number := int(found[1:], 8)) < 128 else code(found)
    return _MEANINGS.get(found[1], found[1])
