"""CSV and TSV. The standard csv module cannot say where a cell stands, or how it was spelt."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from ape.corpus.document import (
    Document,
    InputFile,
    Segment,
    Slot,
    UnwritableError,
    check_encodable,
    text_document,
    warn_at,
    with_line_ends,
)
from ape.corpus.encoding import Encoding
from ape.corpus.formats.columns import (
    HEADER_ROWS,
    Header,
    Row,
    check_no_formula,
    choose_columns,
    find_header,
    is_data,
    no_header,
)
from ape.corpus.languages import Languages
from ape.corpus.pair import DumpPairs
from ape.errors import ApeError

_QUOTED = r'"(?:[^"]++|"")*+"'


class Dialect(NamedTuple):
    separator: str
    line_end: str
    quotes: bool


class _CsvRecord(NamedTuple):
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


def split_records(text: str, dialect: Dialect) -> Iterator[_CsvRecord]:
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
        yield _CsvRecord(Row(line, cells), start, raw)
        position = end + 1
        line += text.count(line_end, start, position)


def _unquote(raw: str) -> str:
    return raw.strip(" ")[1:-1].replace('""', '"').replace("\r\n", "\n")


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    _, header, records = _table(file, file.decode()[0])
    columns = choose_columns(file, header, editing=False)
    return DumpPairs([columns.pair(record.row) for record in records], columns.mt is not None)


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    dialect, header, records = _table(file, text)
    columns = choose_columns(file, header, editing=True)
    assert columns.mt is not None
    slots = []
    for row, start, raw in records:
        mt, _, source, line, alts = columns.pair(row)
        if mt.strip():
            start += sum(map(len, raw[: columns.mt])) + columns.mt
            cell = raw[columns.mt]
            spell = partial(_spell, dialect, encoding, mt, cell)
            slots.append(
                Slot(Segment(str(line), line, source, mt, alts), start, start + len(cell), spell)
            )
    return text_document(file, text, encoding, slots)


def _table(file: InputFile, text: str) -> tuple[Dialect, Header, Iterator[_CsvRecord]]:
    """The separator is the one that shows most of a header or, without one, the most even rows."""
    line_end = "\n" if "\n" in text else "\r"
    separators = "\t,;|" if file.location.suffix in (".tsv", ".tab") else ",;\t|"
    trials = []
    for separator in separators:
        dialect = Dialect(separator, line_end, separator != "\t" or quotes_cells(text))
        rows = [record.row for record in islice(split_records(text, dialect), HEADER_ROWS)]
        header = find_header(rows, file.location.sides)
        widths = [len(row.cells) for row in rows if len(row.cells) > 1]
        evenness = max(map(widths.count, widths), default=0)
        named = (len(header.roles), len(header.names) > 1) if header else (0, False)
        lone = header is not None and len(header.names) == 1
        trials.append(((*named, 0 if lone else evenness), dialect, header, rows))
    _, dialect, header, rows = max(trials, key=lambda trial: trial[0])
    if header is None:
        raise no_header(file, rows)
    if len(header.names) == 1 and header.row >= 0 and "\0" not in text:
        # One column has no separator, so a comma in it is text.
        dialect = dialect._replace(separator="\0")
    return dialect, header, _body(file, text, dialect, header)


def _body(file: InputFile, text: str, dialect: Dialect, header: Header) -> Iterator[_CsvRecord]:
    overfull = []
    for record in islice(split_records(text, dialect), header.row + 1, None):
        row = record.row
        if dialect.quotes and any(cell[:1] == '"' and cell.count('"') == 1 for cell in record.raw):
            raise ApeError(
                f"{file.name}, line {row.line}: a cell opens a quote and does not close it. Close "
                "it, and double the quotes that are text."
            )
        if header.names and "".join(row.cells[len(header.names) :]).strip():
            overfull.append(row.line)
        elif is_data(row, header):
            yield record
    warn_at(
        file.name,
        overfull,
        "the row has more cells than the header, so it is passed over. Put quotes around text "
        f"that holds the separator {dialect.separator!r}.",
    )


def _spell(dialect: Dialect, encoding: Encoding, old: str, raw: str, text: str) -> str:
    check_no_formula(old, check_encodable(text, encoding))
    if raw != old:
        before, after = raw[: raw.index('"')], raw[raw.rindex('"') + 1 :]
        text = with_line_ends(text, "\r\n") if "\r\n" in raw else text
        return before + '"' + text.replace('"', '""') + '"' + after
    separators = ",;" if dialect.separator == "\0" else dialect.separator
    breaks = any(mark in text and mark not in old for mark in f"{separators}\r\n")
    if dialect.quotes:
        return '"' + text.replace('"', '""') + '"' if breaks or '"' in text else text
    if breaks or (text.startswith('"') and not old.startswith('"')):
        raise UnwritableError("need quoting, in a file that has no quoted cells")
    return text
