"""CSV and TSV: finding the separator and the header, and spelling a new cell like the old one."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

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
    check_no_formula,
    choose_columns,
    find_header,
    is_data,
    no_header,
)
from ape.corpus.formats.delimited import Dialect, Record, quotes_cells, split_records
from ape.corpus.pair import Dump
from ape.errors import ApeError


def read_dump(file: InputFile, lang: str | None) -> Dump:
    _, header, records = _table(file, file.decode()[0])
    columns = choose_columns(file, header, editing=False)
    return Dump([columns.pair(record.row) for record in records], columns.mt is not None)


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    dialect, header, records = _table(file, text)
    columns = choose_columns(file, header, editing=True)
    assert columns.mt is not None
    slots = []
    for row, start, raw in records:
        mt, _, source, line = columns.pair(row)
        if mt.strip():
            start += sum(map(len, raw[: columns.mt])) + columns.mt
            cell = raw[columns.mt]
            spell = partial(_spell, dialect, encoding, mt, cell)
            slots.append(
                Slot(Segment(str(line), line, source, mt), start, start + len(cell), spell)
            )
    return text_document(file, text, encoding, slots)


def _table(file: InputFile, text: str) -> tuple[Dialect, Header, Iterator[Record]]:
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


def _body(file: InputFile, text: str, dialect: Dialect, header: Header) -> Iterator[Record]:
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
