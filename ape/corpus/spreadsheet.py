"""Lists that people keep in spreadsheets: read as rows, and written so that text stays text."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence

from ape.corpus.document import InputFile
from ape.corpus.formats.columns import Row
from ape.corpus.formats.csv import Dialect, quotes_cells, split_records
from ape.errors import ApeError

# The apostrophe is among them, so that taking one off always gives the text back.
_ESCAPED_STARTS = ("=", "+", "-", "@", "'")


def is_workbook(file: InputFile) -> bool:
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ApeError(f"{file.name}: this is an old or encrypted workbook. Save it as XLSX.")
    return file.data.startswith(b"PK\x03\x04")


def workbook_rows(file: InputFile) -> list[list[Row]]:
    from ape.corpus.formats.workbook import Workbook

    workbook, wanted = Workbook(file), file.location.sheet
    sheets = [
        sheet
        for sheet in workbook.sheets
        if (sheet.name.casefold() == wanted.casefold() if wanted else not sheet.hidden)
    ]
    if not sheets:
        names = ", ".join(repr(sheet.name) for sheet in workbook.sheets)
        raise ApeError(f"{file.name}: its sheets are {names}. Add ,sheet=NAME with one of them.")
    return [
        [
            _row(number, [cells[at].text if at in cells else "" for at in range(max(cells) + 1)])
            for number, cells in workbook.rows(workbook.xml(sheet.part))
        ]
        for sheet in sheets
    ]


def delimited_rows(text: str, separator: str) -> list[Row]:
    """Those that are not empty."""
    dialect = Dialect(separator, "\n", separator != "\t" or quotes_cells(text))
    rows = [_row(*row) for row, _, _ in split_records(text, dialect)]
    return [row for row in rows if any(map(str.strip, row.cells))]


def _row(line: int, cells: Sequence[str]) -> Row:
    return Row(line, [unicodedata.normalize("NFC", cell) for cell in cells])


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Excel needs the byte order mark to read UTF-8."""
    text = io.StringIO()
    # All text is quoted, since a spreadsheet may also split at semicolons or tabs.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    start = unicodedata.normalize("NFKC", cell.lstrip()[:1])
    return f"'{cell}" if start.startswith(_ESCAPED_STARTS) or cell[:1] in ("\t", "\r") else cell
