"""All rules as a spreadsheet to review, and its switches read back."""

import io
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, get_args

from ape.corpus.document import InputFile
from ape.corpus.files import read_bytes
from ape.corpus.formats.columns import Row
from ape.corpus.lines import lines_of
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.corpus.spreadsheet import as_csv, delimited_rows, is_workbook, workbook_rows
from ape.errors import ApeError
from ape.patterns.rulebook import ListedRule
from ape.patterns.switches import Switch
from ape.report.diff import visible

# With their widths.
_COLUMNS = {
    "id": 12, "switch": 9, "old": 24, "new": 24, "kind": 11, "condition": 30, "made": 7,
    "not made": 9, "confidence": 11, "example MT": 50, "example post-edit": 50, "where": 24,
}  # fmt: skip
_TITLE_ROWS = 10


class SheetRow(NamedTuple):
    line: int
    id: str
    switch: Switch


def rule_sheet(rules: Sequence[ListedRule], ending: str) -> bytes:
    rows = list(map(_cells, rules))
    return as_csv(list(_COLUMNS), rows) if ending == ".csv" else _workbook(rows)


def read_sheet(name: Path) -> list[SheetRow]:
    """Columns and rows may have been moved, added or deleted. An empty switch says nothing."""
    location = Location.parse(name)
    file = InputFile(str(name), read_bytes(location.path or name), location)
    if is_workbook(file):
        readings = workbook_rows(file)
    else:
        text = "\n".join(lines_of(file.decode()[0], file.name))
        readings = [delimited_rows(text, separator) for separator in ",;\t"]
    for rows in readings:
        for index, header in enumerate(rows[:_TITLE_ROWS]):
            names = list(map(plain_name, header.cells))
            if "id" in names and "switch" in names:
                body = [row for row in rows[index + 1 :] if row.cells != header.cells]
                return _switches(file.name, body, names.index("id"), names.index("switch"))
    raise ApeError(f"{name}: it has no columns `id` and `switch`. Start from --export-sheet.")


def _switches(name: str, rows: list[Row], id_column: int, switch_column: int) -> list[SheetRow]:
    found: dict[str, SheetRow] = {}
    for row in rows:
        rule_id, word = row.cell(id_column).strip(), row.cell(switch_column).strip()
        if not rule_id or not word:
            continue
        switch = next((one for one in get_args(Switch) if one == plain_name(word)), None)
        where = f"{name}, line {row.line}"
        if switch is None:
            raise ApeError(f"{where}: {word!r} is no switch. Write on, off or always.")
        earlier = found.setdefault(rule_id, SheetRow(row.line, rule_id, switch))
        if earlier.switch != switch:
            raise ApeError(
                f"{where}: the rule has another switch in line {earlier.line}. Keep one."
            )
    return list(found.values())


def _cells(rule: ListedRule) -> list[str | float]:
    case = rule.example
    example = [case.mt, case.pe, f"{case.dump}, line {case.line}"] if case.mt else ["", "", ""]
    change = [visible(text, spaces=True) for text in (rule.old, rule.new)]
    record = [rule.made, rule.not_made, round(rule.confidence, 2)]
    return [rule.id, rule.switch, *change, rule.kind, rule.condition, *record, *example]


def _workbook(rows: list[list[str | float]]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        # A fixed date, so that the same rules give the same bytes.
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        sheet = workbook.add_worksheet("Rules")
        # In this format a cell stays text even when someone edits it.
        text, bold = workbook.add_format({"num_format": "@"}), workbook.add_format({"bold": True})
        for column, (name, width) in enumerate(_COLUMNS.items()):
            sheet.set_column(column, column, width)
            sheet.write_string(0, column, name, bold)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if not isinstance(cell, str):
                    sheet.write_number(number, column, cell)
                elif cell.startswith("<r>") and cell.endswith("</r>"):
                    # XlsxWriter would take this for its own markup, and not escape it.
                    sheet.write_string(number, column, f"{cell} ", text)
                else:
                    sheet.write_string(number, column, cell, text)
        choices = {"validate": "list", "source": list(get_args(Switch))}
        sheet.data_validation(1, 1, max(len(rows), 1), 1, choices)
        sheet.autofilter(0, 0, len(rows), len(_COLUMNS) - 1)
        sheet.freeze_panes(1, 0)
    return content.getvalue()
