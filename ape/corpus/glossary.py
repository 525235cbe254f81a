"""Reads a glossary: terms always to use, and terms never to touch."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.errors import ApeError

_TERM_HEADERS = {"term", "terms", "mt", "from", "find", "wrong", "old", "source", "avoid"}
_REPLACEMENT_HEADERS = {
    "replacement",
    "pe",
    "postedit",
    "to",
    "replace",
    "right",
    "new",
    "target",
    "use",
}
_TITLE_ROWS = 5


class _Layout(NamedTuple):
    skipped_lines: int = 0
    separator: str = "\t"
    term: int = 0
    replacement: int = 1


def read_glossary(path: str | Path) -> list[tuple[str, str]]:
    """(term, replacement) in NFC and in file order. A term never to touch replaces itself."""
    location = Location.parse(path)
    lines = read_lines(location.path or path, location.encoding)
    lines = ["" if f"{line.strip()} ".startswith(("# ", "##")) else line for line in lines]
    layout = _layout(lines, is_csv=location.suffix == ".csv")
    entries: dict[str, tuple[str, int]] = {}
    for number, line in enumerate(lines[layout.skipped_lines :], layout.skipped_lines + 1):
        cells = dict(enumerate(_cells(line, layout.separator)))
        term, replacement = cells.get(layout.term, ""), cells.get(layout.replacement, "")
        if not term:
            if replacement:
                raise ApeError(f"{path}, line {number}: {replacement!r} replaces no term. Add one.")
            continue
        earlier, where = entries.setdefault(term, (replacement or term, number))
        if earlier != (replacement or term):
            raise ApeError(
                f"{path}, line {number}: {term!r} has another entry in line {where}. Keep one."
            )
    return [(term, replacement) for term, (replacement, _) in entries.items()]


def _layout(lines: list[str], is_csv: bool) -> _Layout:
    """A header tells the separator and the columns. Only titles, of one cell, stand above it."""
    rows = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    for number, line in rows[:_TITLE_ROWS]:
        for separator in "\t,;":
            names = [plain_name(cell) for cell in _cells(line, separator)]
            terms = [i for i, name in enumerate(names) if name in _TERM_HEADERS]
            replacements = [i for i, name in enumerate(names) if name in _REPLACEMENT_HEADERS]
            if terms and replacements:
                return _Layout(number, separator, terms[0], replacements[0])
        if sum(map(bool, _cells(line, "\t"))) > 1:
            break
    skipped = rows[0][0] if rows and plain_name(rows[0][1]) in ("term", "terms") else 0
    return _Layout(skipped, max("\t;,", key="".join(lines).count) if is_csv else "\t")


def _cells(line: str, separator: str) -> list[str]:
    """Spreadsheets quote a cell that holds a quote or the separator, and some quote every cell."""
    cells = re.findall(rf' *(?:"((?:[^"]|"")*+)" *|([^{separator}]*)){separator}', line + separator)
    texts = [quoted.replace('""', '"') or bare for quoted, bare in cells]
    return [unicodedata.normalize("NFC", text.strip()) for text in texts]
