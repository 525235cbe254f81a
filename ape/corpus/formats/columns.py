"""What tables share: finding the header and the columns, and keeping cells from being formulas."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ape.corpus.document import InputFile, UnwritableError
from ape.corpus.pair import Pair
from ape.corpus.roles import ALT_ROLES, ROLE_NAMES, alts_in_order, assign_roles, plain_name
from ape.errors import ApeError

HEADER_ROWS = 50
_POSITION = re.compile(r"[1-9]\d{0,3}|[A-Z]")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Header(NamedTuple):
    """`row` is the index of the header among the rows, or -1 if there is none."""

    row: int
    names: Sequence[str]
    roles: dict[str, list[int]]


class Columns(NamedTuple):
    mt: int | None
    pe: int | None
    source: int | None
    alts: Sequence[int | None]

    @property
    def all(self) -> list[int | None]:
        return [self.mt, self.pe, self.source, *self.alts]

    def pair(self, row: Row) -> Pair:
        mt, pe, source, *alts = ("" if column is None else row.cell(column) for column in self.all)
        return Pair(mt, pe, None if self.source is None else source, row.line, tuple(alts))


def find_header(rows: Sequence[Row], sides: dict[str, str]) -> Header | None:
    """Of the first rows, the one that names most sides. Any above it are titles."""
    best, most = None, 0
    widest = 0
    for index, row in enumerate(rows[:HEADER_ROWS]):
        filled = sum(1 for cell in row.cells if cell.strip())
        roles, named = roles_of(row.cells, sides)
        # A lone known word below rows that are as wide is a segment, not a header.
        under_a_title = widest == len(row.cells) == 1 and index < 3
        credible = named > 1 or filled > widest or under_a_title
        if named > most and credible:
            best, most = Header(index, row.cells, roles), named
        widest = max(widest, filled)
    if best is None and sides and all(map(_POSITION.fullmatch, sides.values())):
        return Header(-1, [], roles_of([], sides)[0])
    return best


def roles_of(names: Sequence[str], sides: dict[str, str]) -> tuple[dict[str, list[int]], int]:
    """The columns of each role, and how many of them were found by their names.

    There are none if a column that the user named is missing.
    """
    chosen = {}
    named = 0
    for role, wanted in sides.items():
        fits = [i for i, name in enumerate(names) if name.strip() == wanted] or [
            i for i, name in enumerate(names) if _same_name(name, wanted)
        ]
        if fits:
            chosen[role] = fits
            named += 1
        elif _POSITION.fullmatch(wanted):
            chosen[role] = [int(wanted) - 1 if wanted.isdigit() else ord(wanted) - ord("A")]
        else:
            return {}, 0
    usual = assign_roles(names, chosen)
    named += sum(role not in chosen for role in usual)
    by_position = [fits[0] for role, fits in chosen.items() if _POSITION.fullmatch(sides[role])]
    named += len(assign_roles([names[column] for column in by_position if column < len(names)]))
    return usual, named


def _same_name(name: str, wanted: str) -> bool:
    first, second = (plain_name(unicodedata.normalize("NFC", text)) for text in (name, wanted))
    return bool(first) and first == second


def choose_columns(file: InputFile, header: Header, editing: bool) -> Columns:
    """Beside neither MT nor post-edit, `target` is the text to edit or the one to learn."""
    roles = dict(header.roles)
    if "target" in roles:
        roles.setdefault("mt" if editing else "pe", roles.pop("target"))
    if editing:
        roles.pop("pe", None)
    for role in ("mt",) if editing else ("pe",) if "src" in roles else ("pe", "mt"):
        if role not in roles:
            raise no_column(file, header.names, role)
    for role, fits in roles.items():
        if len(fits) > 1:
            rivals = " and ".join(f"{column + 1} ({header.names[column]!r})" for column in fits[:2])
            raise ApeError(
                f"{file.name}: columns {rivals} could both be the {ROLE_NAMES[role]}. Add "
                f",{role}=NAME or ,{role}=NUMBER to the file's name."
            )
    found: dict[str, int | None] = {role: fits[0] for role, fits in roles.items()}
    for column, name in enumerate(map(plain_name, header.names)):
        if name in ALT_ROLES and column not in found.values():
            found.setdefault(name, column)
    return Columns(found.get("mt"), found.get("pe"), found.get("src"), alts_in_order(found, None))


def no_column(file: InputFile, names: Sequence[str], role: str = "") -> ApeError:
    shown = ", ".join([repr(name[:30]) for name in names if name.strip()][:12])
    if not shown:
        return ApeError(f"{file.name}: the file is empty.")
    wanted = " and ".join(f"{side}={name}" for side, name in file.location.sides.items())
    if role or not wanted:
        wanted = f"the {ROLE_NAMES[role or 'mt']}"
    return ApeError(
        f"{file.name}: no column was found for {wanted} among {shown}. Add the columns' names or "
        "numbers to the file's name, as in ,mt=Engine,pe=3."
    )


def no_header(file: InputFile, rows: Sequence[Row]) -> ApeError:
    widest = max((row.cells for row in rows), key=lambda cells: sum(map(bool, cells)), default=[])
    return no_column(file, widest)


def is_data(row: Row, header: Header) -> bool:
    """Not without text, as totals are, and not the header again, as in files that were joined."""
    columns = [fits[0] for fits in header.roles.values()]
    if not any(row.cell(column).strip() for column in columns):
        return False
    names = Row(0, header.names)
    return header.row < 0 or any(row.cell(i).strip("\ufeff") != names.cell(i) for i in columns)


def check_no_formula(old: str, new: str) -> None:
    """A cell that starts with a sign, as list items do, may keep it, but gains no call or link."""
    sign = unicodedata.normalize("NFKC", new.lstrip()[:1])
    if not sign or sign not in "=+-@":
        return
    kept = sign != "=" and old.lstrip()[:1] == new.lstrip()[:1]
    if not kept or any(new.count(mark) > old.count(mark) for mark in "(|!"):
        raise UnwritableError("be a formula to a spreadsheet")
