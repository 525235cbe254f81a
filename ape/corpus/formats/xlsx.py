"""Excel workbooks. Each sheet with a header counts, and an edit rewrites only its own cell."""

import re
from collections.abc import Iterator
from functools import partial
from html import escape
from itertools import chain, islice
from typing import NamedTuple

from ape.corpus.document import Document, InputFile, Patch, Segment, Slot, UnwritableError, by_part
from ape.corpus.formats.columns import (
    HEADER_ROWS,
    Columns,
    Header,
    Row,
    check_no_formula,
    choose_columns,
    find_header,
    is_data,
    no_header,
)
from ape.corpus.formats.inline import Inline, InlinePiece
from ape.corpus.formats.workbook import Cell, Sheet, Workbook
from ape.corpus.formats.xml import XmlFile
from ape.corpus.languages import Languages
from ape.corpus.pair import DumpPairs
from ape.errors import ApeError

_MAX_CELL = 32_767
_TYPE = re.compile(r"""\st\s*=\s*["'][^"']*["']""")
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_Cells = tuple[Row, dict[int, Cell]]


class _SheetTable(NamedTuple):
    sheet: Sheet
    xml: XmlFile
    columns: Columns
    rows: Iterator[_Cells]


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    tables = _tables(Workbook(file), editing=False)
    # A sheet with only sources and translations, beside post-edits, is a glossary or the like.
    with_mt = [table for table in tables if table.columns.mt is not None]
    pairs = [table.columns.pair(row) for table in with_mt or tables for row, _ in table.rows]
    return DumpPairs(pairs, bool(with_mt))


def open_document(file: InputFile) -> Document:
    workbook = Workbook(file)
    slots = []
    sheets = {}
    for table in _tables(workbook, editing=True):
        assert table.columns.mt is not None
        for row, cells in table.rows:
            cell = cells.get(table.columns.mt)
            if cell and cell.is_text and cell.text.strip():
                name = f"{table.sheet.name}!{cell.element.get('r') or row.line}"
                pair = table.columns.pair(row)
                segment = Segment(name, row.line, pair.source, _inline(cell).text, pair.alts)
                spell = partial(_spell, table.xml, cell)
                span = cell.element.start, cell.element.end
                slots.append(Slot(segment, *span, spell, part=table.sheet.part))
        sheets[table.sheet.part] = table.xml

    def assemble(patches: list[Patch]) -> bytes:
        parts = {part: sheets[part].spliced(new) for part, new in by_part(patches).items()}
        return workbook.archive.with_parts(parts)

    return Document(file, slots, assemble)


def _tables(workbook: Workbook, editing: bool) -> list[_SheetTable]:
    file, wanted = workbook.file, workbook.file.location.sheet
    sheets = [
        sheet
        for sheet in workbook.sheets
        if (sheet.name.casefold() == wanted.casefold() if wanted else not sheet.hidden)
    ]
    if not sheets:
        names = ", ".join(repr(sheet.name) for sheet in workbook.sheets)
        raise ApeError(f"{file.name}: its sheets are {names}. Add ,sheet=NAME with one of them.")
    tables, errors = [], []
    names_mt = []
    for sheet in sheets:
        xml = workbook.xml(sheet.part)
        rows = ((_row(number, cells), cells) for number, cells in workbook.rows(xml))
        first = list(islice(rows, HEADER_ROWS))
        header = find_header([row for row, _ in first], file.location.sides)
        try:
            if header is None:
                raise no_header(file, [row for row, _ in first])
            columns = choose_columns(file, header, editing)
        except ApeError as error:
            if header and "mt" in header.roles and len(header.roles) > 1:
                raise ApeError(f"{error} (Sheet {sheet.name!r}.)") from None
            errors.append((not first, error))
            continue
        body = _data(chain(first[header.row + 1 :], rows), header)
        tables.append(_SheetTable(sheet, xml, columns, body))
        names_mt.append("mt" in header.roles)
    if not tables:
        raise min(errors, key=lambda error: error[0])[1]
    return [table for table, named in zip(tables, names_mt, strict=True) if named] or tables


def _data(rows: Iterator[_Cells], header: Header) -> Iterator[_Cells]:
    return ((row, cells) for row, cells in rows if is_data(row, header))


def _row(number: int, cells: dict[int, Cell]) -> Row:
    texts = [""] * (max(cells) + 1)
    for column, cell in cells.items():
        texts[column] = cell.text
    return Row(number, texts)


def _inline(cell: Cell) -> Inline:
    """A change of formatting within a cell is a tag, so that no edit crosses it."""
    pieces = []
    for number, run in enumerate(cell.runs):
        pieces += [
            InlinePiece(f"<r{number}/>", "", is_fixed=True),
            InlinePiece(run.text, "", is_markup=False),
        ]
    return Inline(pieces[1:])


def _spell(xml: XmlFile, cell: Cell, text: str) -> str:
    """The cell as an inline string, since other cells may share its old one."""
    texts = [new for _, new, _ in _inline(cell).runs(text)]
    check_no_formula(cell.text, "".join(texts))
    if sum(map(len, texts)) > _MAX_CELL:
        raise UnwritableError(f"be longer than a cell's {_MAX_CELL:,} characters")
    prefix = cell.element.prefix

    def wrap(name: str, content: str, attributes: str = "") -> str:
        return f"<{prefix}{name}{attributes}>{content}</{prefix}{name}>"

    runs = []
    for run, new in zip(cell.runs, texts, strict=True):
        new = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(new, quote=False))
        content = wrap("t", new, ' xml:space="preserve"')
        # The style may come from the shared strings, which may use another prefix.
        style = re.sub(r"(</?)(?:[\w.-]+:)?", rf"\1{prefix}", run.style)
        runs.append(wrap("r", style + content) if style or len(texts) > 1 else content)
    opening = _TYPE.sub("", xml.raw(cell.element.start, cell.element.content_start))
    return f'{opening[:-1]} t="inlineStr">{wrap("is", "".join(runs))}</{prefix}c>'
