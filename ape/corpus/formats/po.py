"""gettext PO catalogues. Finished entries are learnt from; fuzzy ones, the drafts, are edited."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ape.corpus.document import Document, InputFile, Segment, Slot, check_encodable, text_document
from ape.corpus.encoding import Encoding
from ape.corpus.pair import DumpPairs, Pair
from ape.errors import ApeError

_CHARSET = re.compile(rb'"Content-Type:[^"]*charset=(?!CHARSET)([\w.-]+)')
_STRING = r'"(?:[^"\\\r\n]++|\\.)*+"'
_ITEM = re.compile(
    rf"\s*+(?:(?P<comment>#[^\r\n]*+)|(?P<keyword>msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)"
    rf"\s*+(?P<strings>{_STRING}(?:\s*+{_STRING})*+)|\x1a?\Z|(?P<fault>.))"
)
_ESCAPE = re.compile(r"((?:\\[0-7]{1,3}|\\x[0-9A-Fa-f]{1,2})+)|\\(.)")
_MEANINGS = dict(zip('ntrabfv"\\', '\n\t\r\a\b\f\v"\\', strict=True))
_SPELLINGS = {ord(meaning): f"\\{letter}" for letter, meaning in _MEANINGS.items()}


class _Translation(NamedTuple):
    segment: Segment
    span: tuple[int, int]
    fuzzy: bool


def read_dump(file: InputFile, lang: str | None) -> DumpPairs:
    translations = _translations(file.name, *_decode(file))
    segments = [translation.segment for translation in translations if not translation.fuzzy]
    return DumpPairs([Pair("", s.text, s.source, s.line) for s in segments], has_mt=False)


def open_document(file: InputFile) -> Document:
    text, encoding = _decode(file)
    line_end = "\r\n" if "\r\n" in text else "\n" if "\n" in text else "\r"
    spell = partial(_spell, encoding, line_end)
    translations = _translations(file.name, text, encoding)
    slots = [Slot(found.segment, *found.span, spell) for found in translations if found.fuzzy]
    return text_document(file, text, encoding, slots)


def _decode(file: InputFile) -> tuple[str, Encoding]:
    charset = _CHARSET.search(file.data, 0, 1 << 16)
    return file.decode(charset[1].decode() if charset else None)


def _translations(name: str, text: str, encoding: Encoding) -> Iterator[_Translation]:
    line_end = "\n" if "\n" in text else "\r"
    entry: dict[str, str] = {}
    fuzzy = translated = False
    line, counted = 1, 0
    for item in _ITEM.finditer(text):
        if not item.lastgroup:
            return
        position = item.start(item.lastgroup)
        line, counted = line + text.count(line_end, counted, position), position
        keyword = item["keyword"] or ""
        if item["fault"] or (keyword.startswith("msgstr") and "msgid" not in entry):
            raise ApeError(f"{name}, line {line}: this is not valid PO. Check it with msgfmt.")
        if translated and not keyword.startswith("msgstr"):
            entry, fuzzy, translated = {}, False, False
        if comment := item["comment"]:
            # The flags before an obsolete entry are that entry's.
            flagged = comment.startswith("#,") and "fuzzy" in re.split(r"[\s,]+", comment)
            fuzzy = (fuzzy or flagged) and not comment.startswith("#~")
            continue
        entry[keyword] = value = _value(item["strings"], encoding)
        translated = keyword.startswith("msgstr")
        if translated and value and entry["msgid"]:
            singular = keyword in ("msgstr", "msgstr[0]")
            source = entry["msgid"] if singular else entry.get("msgid_plural", entry["msgid"])
            yield _Translation(Segment(str(line), line, source, value), item.span("strings"), fuzzy)


def _value(strings: str, encoding: Encoding) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if escape[2]:
            return _MEANINGS.get(escape[2], escape[0])
        codes = [int(c[1:], 16) if c[0] == "x" else int(c, 8) for c in escape[1].split("\\")[1:]]
        return bytes(code & 0xFF for code in codes).decode(encoding.codec, "replace")

    return "".join(_ESCAPE.sub(meaning, string[1:-1]) for string in re.findall(_STRING, strings))


def _spell(encoding: Encoding, line_end: str, text: str) -> str:
    lines = re.findall(r".*\n|.+", check_encodable(text, encoding))
    lines = lines if len(lines) == 1 else ["", *lines]
    return line_end.join(f'"{line.translate(_SPELLINGS)}"' for line in lines)
