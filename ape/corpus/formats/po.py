"""gettext PO catalogues. Finished entries are learnt from; fuzzy ones, the drafts, are edited."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from ape.corpus.document import (
    Document,
    InputFile,
    LineCounter,
    Patch,
    Segment,
    Slot,
    State,
    StateMark,
    check_encodable,
    text_document,
)
from ape.corpus.encoding import Encoding
from ape.corpus.limits import limits_in_notes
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


@dataclass(slots=True)
class _PoEntry:
    """`head` is where its flags stand or would stand, and `body` where its first keyword does."""

    head: int = -1
    body: int = -1
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    translations: dict[str, tuple[int, int]] = field(default_factory=dict)


def open_document(file: InputFile) -> Document:
    charset = _CHARSET.search(file.data, 0, 1 << 16)
    text, encoding = file.decode(charset[1].decode() if charset else None)
    line_of = LineCounter(text)
    spell = partial(_spell, encoding, line_of.line_end)
    slots: list[Slot] = []
    header: dict[str, str] = {}
    for entry in _entries(file.name, text, encoding):
        values, fuzzy = entry.values, "fuzzy" in entry.flags
        if not values["msgid"]:
            header = header or dict(re.findall(r"([\w-]+): *(.*)", values.get("msgstr", "")))
            continue
        unfinished = sum(fuzzy or not values[keyword] for keyword in entry.translations)
        patches = partial(_with_state, text, entry.head, entry.body, line_of.line_end)
        mark = StateMark(patches, unfinished)
        for keyword, (start, end) in entry.translations.items():
            singular = keyword in ("msgstr", "msgstr[0]")
            source = values["msgid"] if singular else values.get("msgid_plural", values["msgid"])
            line = line_of(start)
            slots.append(
                Slot(
                    Segment(str(line), line, source, values[keyword]),
                    start,
                    end,
                    spell,
                    confirmed=not fuzzy and bool(values[keyword]),
                    locked="read-only" in entry.flags,
                    language=header.get("Language", "").strip(),
                    source_language=header.get("X-Source-Language", "").strip(),
                    notes=tuple(filter(None, [values.get("msgctxt"), *entry.notes])),
                    limits=limits_in_notes(entry.flags + entry.notes, values[keyword]),
                    mark=mark,
                    key=f"{values.get('msgctxt', '')}/{keyword}",
                )
            )
    return text_document(file, text, encoding, slots)


def _entries(name: str, text: str, encoding: Encoding) -> Iterator[_PoEntry]:
    entry = _PoEntry()
    for item in _ITEM.finditer(text):
        keyword, comment = item["keyword"] or "", item["comment"] or ""
        if item["fault"] or (keyword.startswith("msgstr") and "msgid" not in entry.values):
            line = LineCounter(text)(item.end())
            raise ApeError(f"{name}, line {line}: this is not valid PO. Check it with msgfmt.")
        if entry.translations and not keyword.startswith("msgstr"):
            yield entry
            entry = _PoEntry()
        if entry.head < 0 and (keyword or comment.startswith(("#,", "#|"))):
            entry.head = item.start("keyword" if keyword else "comment")
        if comment.startswith("#~"):
            # The flags and notes before an obsolete entry are that entry's.
            entry = _PoEntry()
        elif comment.startswith("#,"):
            entry.flags += re.split(r"[\s,]+", comment[2:])
        elif comment.startswith(("#.", "# ")):
            entry.notes.append(comment[2:].strip())
        elif keyword:
            entry.body = item.start("keyword") if entry.body < 0 else entry.body
            entry.values[keyword] = _value(item["strings"], encoding)
            if keyword.startswith("msgstr"):
                entry.translations[keyword] = item.span("strings")


def _with_state(text: str, head: int, body: int, line_end: str, state: State | None) -> list[Patch]:
    if state is None:
        return []
    lines = re.findall(r"[^\r\n]+", text[head:body])
    flags = [f.strip() for line in lines if line.startswith("#,") for f in line[2:].split(",")]
    if ("fuzzy" in flags) == (state is State.NEEDS_REVIEW):
        return []
    flags = ["fuzzy", *flags] if state is State.NEEDS_REVIEW else [f for f in flags if f != "fuzzy"]
    # The earlier source, after `#|`, belongs to a fuzzy entry only.
    others = [line for line in lines if not line.startswith(("#,", "#|"))]
    lines = [*others, f"#, {', '.join(flags)}"] if flags else others
    return [Patch(head, body, "".join(line + line_end for line in lines))]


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
