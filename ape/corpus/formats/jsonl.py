"""JSON Lines, an object for each segment. A key inside another is named as `outer.inner`."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ape.corpus.document import Document, InputFile, Segment, Slot, text_document
from ape.corpus.encoding import Encoding
from ape.corpus.formats.columns import Columns, Header, Row, choose_columns, no_column, roles_of
from ape.corpus.languages import Languages
from ape.corpus.pair import DumpPairs
from ape.errors import ApeError


class _Number(str):
    """A number as it was spelt. It is read as in a table, but never edited."""


_DECODER = json.JSONDecoder(parse_int=_Number, parse_float=_Number, strict=False)
# Brackets and commas between the objects make a JSON array read the same.
_BETWEEN = re.compile(r"[\s,\[\]\ufeff\x1a\x1e]*")
_PUNCTUATION = re.compile(r"[\s,:]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


class _JsonRecord(NamedTuple):
    line: int
    start: int
    fields: dict[str, Any]


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    records = list(_records(file.name, file.decode()[0]))
    names, columns = _columns(file, records, editing=False)
    pairs = [columns.pair(_row(file.name, record, names, columns)) for record in records]
    return DumpPairs(pairs, columns.mt is not None)


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    records = list(_records(file.name, text))
    names, columns = _columns(file, records, editing=True)
    assert columns.mt is not None
    spell = partial(_spell, encoding, text.isascii() and "\\u" in text)
    slots = []
    for record in records:
        mt, _, source, line, alts = columns.pair(_row(file.name, record, names, columns))
        if mt.strip() and not isinstance(mt, _Number):
            start, end = dict(_spans(text, record.start))[names[columns.mt]]
            slots.append(Slot(Segment(str(line), line, source, mt, alts), start, end, spell))
    return text_document(file, text, encoding, slots)


def _records(name: str, text: str) -> Iterator[_JsonRecord]:
    line_end = "\n" if "\n" in text else "\r"
    line, previous, end = 1, 0, 0
    while (start := _skip(_BETWEEN, text, end)) < len(text):
        line, previous = line + text.count(line_end, previous, start), start
        try:
            value, end = _DECODER.raw_decode(text, start)
            if not isinstance(value, dict):
                raise ValueError("not an object")
            yield _JsonRecord(line, start, dict(_flatten(value)))
        except (ValueError, RecursionError) as error:
            reason = "nested too deeply" if isinstance(error, RecursionError) else error
            raise ApeError(
                f"{name}, line {line}: each line must be one JSON object "
                f"({getattr(error, 'msg', reason)})."
            ) from None


def _flatten(value: dict[str, Any], outer: str = "") -> Iterator[tuple[str, Any]]:
    for key, inner in value.items():
        if isinstance(inner, dict):
            yield from _flatten(inner, f"{outer}{_key(key)}.")
        else:
            yield outer + _key(key), inner


def _spans(text: str, start: int, outer: str = "") -> Iterator[tuple[str, tuple[int, int]]]:
    """Where each value of a valid object stands, under the names that `_flatten` gives."""
    end = start + 1
    while text[start := _skip(_PUNCTUATION, text, end)] != "}":
        key, end = _DECODER.raw_decode(text, start)
        start = _skip(_PUNCTUATION, text, end)
        value, end = _DECODER.raw_decode(text, start)
        if isinstance(value, dict):
            yield from _spans(text, start, f"{outer}{_key(key)}.")
        else:
            yield outer + _key(key), (start, end)


def _key(key: str) -> str:
    return key.strip().lower()


def _skip(pattern: re.Pattern[str], text: str, position: int) -> int:
    return next(pattern.finditer(text, position)).end()


def _columns(
    file: InputFile, records: list[_JsonRecord], editing: bool
) -> tuple[list[str], Columns]:
    names = list(dict.fromkeys(key for record in records for key in record.fields))
    roles, _ = roles_of(names, file.location.sides)
    if any(role not in roles or roles[role][0] >= len(names) for role in file.location.sides):
        raise no_column(file, names)
    return names, choose_columns(file, Header(0, names, roles), editing)


def _row(name: str, record: _JsonRecord, names: list[str], columns: Columns) -> Row:
    used = [column for column in columns.all if column is not None]
    cells = [""] * (max(used) + 1)
    for column in used:
        value = record.fields.get(names[column])
        if isinstance(value, list) or (isinstance(value, str) and _SURROGATE.search(value)):
            fault = "a list" if isinstance(value, list) else "half of a surrogate pair"
            raise ApeError(
                f"{name}, line {record.line}: {names[column]!r} holds {fault}, not text."
            )
        # Data frames write a missing value as null or NaN.
        cells[column] = value if isinstance(value, str) else ""
    return Row(record.line, cells)


def _spell(encoding: Encoding, escapes: bool, text: str) -> str:
    return json.dumps(text, ensure_ascii=escapes or not encoding.can_hold(text))
