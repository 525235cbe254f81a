"""Reads a glossary: terms always to use, and terms never to touch."""

import unicodedata
import warnings
from pathlib import Path
from typing import NamedTuple

from ape.corpus.formats.columns import Row
from ape.corpus.formats.csv import Dialect, quotes_cells, split_records
from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.errors import ApeError, ApeWarning

# In order of preference.
_TERM_HEADERS = ("term", "terms", "mt", "from", "find", "wrong", "old", "avoid", "source")
_NEW_HEADERS = ("replacement", "pe", "postedit", "to", "replace", "right", "new", "use", "target")
_TITLE_ROWS = 5


class _TermRows(NamedTuple):
    """The rows below any header, and the two columns."""

    rows: list[Row]
    term: int = 0
    replacement: int = 1


def read_glossary(path: str | Path) -> list[tuple[str, str]]:
    """(term, replacement) in NFC and in file order. A term never to touch replaces itself."""
    location = Location.parse(path)
    lines = read_lines(location.path or path, location.encoding)
    text = "\n".join("" if f"{line.strip()} ".startswith(("# ", "##")) else line for line in lines)
    table = _with_header(text) or _without_header(text, location)
    entries: dict[str, tuple[str, int]] = {}
    for row in table.rows:
        term, replacement = row.cell(table.term), row.cell(table.replacement)
        where = f"{path}, line {row.line}"
        if not term:
            if replacement:
                raise ApeError(f"{where}: {replacement!r} replaces no term. Add one.")
            continue
        earlier, line = entries.setdefault(term, (replacement or term, row.line))
        if earlier != (replacement or term):
            raise ApeError(f"{where}: {term!r} has another entry in line {line}. Keep one.")
    if not entries:
        warnings.warn(f"{path} holds no terms.", ApeWarning, stacklevel=2)
    return [(term, replacement) for term, (replacement, _) in entries.items()]


def _with_header(text: str) -> _TermRows | None:
    """A header tells the separator and the columns. Only titles, of one cell, stand above it."""
    readings = [_rows(text, separator) for separator in "\t,;"]
    for index, tabbed in enumerate(readings[0][:_TITLE_ROWS]):
        for rows in readings:
            names = [plain_name(cell) for row in rows[index : index + 1] for cell in row.cells]
            terms = [names.index(name) for name in _TERM_HEADERS if name in names]
            replacements = [names.index(name) for name in _NEW_HEADERS if name in names]
            if terms and replacements:
                return _TermRows(rows[index + 1 :], terms[0], replacements[0])
        if sum(map(bool, tabbed.cells)) > 1:
            break
    return None


def _without_header(text: str, location: Location) -> _TermRows:
    is_csv = location.suffix == ".csv"
    rows = _rows(text, max("\t;,", key=text.count) if is_csv else "\t")
    if not is_csv and "\t" not in text:
        parted = [row for row in rows if any(mark in row.cell(0) for mark in ",;=|")]
        if 2 * len(parted) > len(rows):
            warnings.warn(
                f"{location}, line {parted[0].line}: there is no tab, so {parted[0].cell(0)!r} is "
                "one term never to touch. Put a tab between a term and its replacement.",
                ApeWarning,
                stacklevel=3,
            )
    titled = bool(rows) and plain_name("".join(rows[0].cells)) in ("term", "terms")
    return _TermRows(rows[titled:])


def _rows(text: str, separator: str) -> list[Row]:
    """Those that are not empty, with their cells trimmed."""
    dialect = Dialect(separator, "\n", separator != "\t" or quotes_cells(text))
    rows = [
        Row(row.line, [unicodedata.normalize("NFC", cell.strip()) for cell in row.cells])
        for row, _, _ in split_records(text, dialect)
    ]
    return [row for row in rows if any(row.cells)]
