"""Rows and cells of delimited text. The standard csv module cannot say where a cell stands."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ape.corpus.formats.columns import Row

_QUOTED = r'"(?:[^"]++|"")*+"'


class Dialect(NamedTuple):
    separator: str
    line_end: str
    quotes: bool


class Record(NamedTuple):
    """A row, where it starts, and its cells as the file spells them."""

    row: Row
    start: int
    raw: list[str]


def quotes_cells(text: str) -> bool:
    """Spreadsheets quote the cells of a TSV; scripts do not, and then a quote is only text."""
    cells = re.findall(rf'(?<![^\t\r\n])(?:({_QUOTED})(?![^\t\r\n])|([^\t\r\n"]*+"))', text)
    if any('""' in quoted[1:-1] for quoted, _ in cells):
        return True
    if not cells or any(bare for _, bare in cells):
        return False
    # A quote that opens in one row and closes in another only looks like a cell.
    row_end = "\r\n" if "\r\n" in text else "\n"
    if any("\t" in quoted and row_end in quoted for quoted, _ in cells):
        return len({line.count("\t") for line in text.split("\n") if "\t" in line}) > 1
    return True


def split_records(text: str, dialect: Dialect) -> Iterator[Record]:
    separator, line_end = dialect.separator, dialect.line_end
    stop = re.escape(separator) + line_end
    cell_at = re.compile(rf"( *+{_QUOTED} *+)(?=\r*+(?:[{stop}]|\Z)|{line_end})|[^{stop}]*+").match
    position, line = 0, 1
    while position < len(text):
        start = position
        end = text.find(line_end, start)
        end = len(text) if end < 0 else end
        content = text[start:end].rstrip("\r")
        if not dialect.quotes or '"' not in content:
            raw = cells = content.split(separator)
        else:
            raw, cells, end = [], [], start - 1
            while not raw or text.startswith(separator, end):
                cell = cell_at(text, end + 1)
                assert cell is not None
                end = cell.end()
                last = not text.startswith(separator, end)
                raw.append(cell[0].rstrip("\r") if last else cell[0])
                cells.append(_unquote(cell[1]) if cell[1] else raw[-1])
            end = text.find(line_end, end)
            end = len(text) if end < 0 else end
        yield Record(Row(line, cells), start, raw)
        position = end + 1
        line += text.count(line_end, start, position)


def _unquote(raw: str) -> str:
    return raw.strip(" ")[1:-1].replace('""', '"').replace("\r\n", "\n")
