"""Reads a file of terms: a glossary within the target language, or a bilingual termbase."""

import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ape.corpus.document import InputFile
from ape.corpus.files import read_bytes
from ape.corpus.formats.columns import Row
from ape.corpus.lines import lines_of
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.corpus.spreadsheet import delimited_rows, is_workbook, workbook_rows
from ape.corpus.termbase_table import (
    TermColumn,
    columns_of,
    names_languages,
    names_sides,
    read_table,
)
from ape.errors import ApeError, ApeWarning
from ape.text.termbase import Concept

# In order of preference.
_TERM_HEADERS = ("term", "terms", "mt", "from", "find", "wrong", "old", "avoid", "source")
_NEW_HEADERS = ("replacement", "pe", "postedit", "to", "replace", "right", "new", "use", "target")
_TITLE_ROWS = 5
_XML = re.compile(rb"[\s\xef\xbb\xbf\xfe\xff]*<(?:\?xml|!DOCTYPE|!--|martif|tbx|TBX)")
_STATUSES = ("preferred", "admitted", "deprecated", "forbidden")


class TermList(NamedTuple):
    """`rows` are (term, replacement), in which a term never to touch replaces itself."""

    rows: list[tuple[str, str]]
    concepts: list[Concept]
    # The target language, if the caller, the file or its name gives one.
    language: str | None


class _Sheet(NamedTuple):
    """The rows under a header, or all rows."""

    header: Row | None
    rows: list[Row]


def read_terms(
    name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    bilingual: bool = False,
    is_source_term: Callable[[str], bool] = lambda term: False,
) -> TermList:
    """In NFC and in file order, for these languages.

    A file that does not say which kind it is is a glossary, unless `bilingual` is set.
    `is_source_term` tells words that only sources have, which suggest the other kind.
    """
    location = Location.parse(name)
    path = location.path or Path(name)
    file = InputFile(str(path), read_bytes(path), location)
    entries: list[tuple[str, str]] = []
    concepts: list[Concept] = []
    language = location.sides.get("pe", target)
    if _XML.match(file.data[:400].replace(b"\0", b"")):
        from ape.corpus.termbase_tbx import read_tbx

        concepts, language = read_tbx(file, source, target)
    else:
        sheets = _sheets(file, target, bilingual)
        for header, rows in [sheet for sheet in sheets if sheet.header] or sheets[:1]:
            if columns := _termbase_columns(file, header, rows, target, bilingual):
                found, language = read_table(location, columns, rows, source, language)
                concepts += found
            else:
                entries += (listed := _glossary_rows(file, header, rows))
                _ask_if_bilingual(file, header, listed, is_source_term)
    if not entries and not concepts:
        warnings.warn(f"{name} holds no terms.", ApeWarning, stacklevel=2)
    return TermList(entries, concepts, language)


def _sheets(file: InputFile, target: str | None, bilingual: bool) -> list[_Sheet]:
    if is_workbook(file):
        return [_headed([rows], target) or _Sheet(None, rows) for rows in workbook_rows(file)]
    lines = lines_of(file.decode()[0], file.name)
    text = "\n".join("" if f"{line.strip()} ".startswith(("# ", "##")) else line for line in lines)
    if sheet := _headed([delimited_rows(text, separator) for separator in "\t,;"], target):
        return [sheet]
    is_csv = file.location.suffix == ".csv" or (bilingual and "\t" not in text)
    rows = delimited_rows(text, max("\t;,", key=text.count) if is_csv else "\t")
    if not is_csv and "\t" not in text:
        parted = [row for row in rows if any(mark in row.cell(0) for mark in ",;=|")]
        if 2 * len(parted) > len(rows):
            warnings.warn(
                f"{file.name}, line {parted[0].line}: there is no tab, so {parted[0].cell(0)!r} is "
                "one term never to touch. Put a tab between a term and its replacement.",
                ApeWarning,
                stacklevel=3,
            )
    return [_Sheet(None, rows)]


def _headed(readings: Sequence[list[Row]], target: str | None) -> _Sheet | None:
    """A header tells the separator. Only titles, of one cell, stand above it."""
    for index, first_reading in enumerate(readings[0][:_TITLE_ROWS]):
        for rows in readings:
            for header in rows[index : index + 1]:
                if _glossary_columns(header) or _is_termbase_header(header, target):
                    return _Sheet(
                        header, [row for row in rows[index + 1 :] if row.cells != header.cells]
                    )
        if sum(bool(cell.strip()) for cell in first_reading.cells) > 1:
            break
    return None


def _is_termbase_header(header: Row, target: str | None) -> bool:
    if len(header.cells) < 2:
        return False
    columns = columns_of(header)
    return names_languages(columns, header, target) or names_sides(columns)


def _glossary_columns(header: Row) -> tuple[int, int] | None:
    names = [plain_name(cell) for cell in header.cells]
    terms = [names.index(name) for name in _TERM_HEADERS if name in names]
    replacements = [names.index(name) for name in _NEW_HEADERS if name in names]
    return (terms[0], replacements[0]) if terms and replacements else None


def _termbase_columns(
    file: InputFile, header: Row | None, rows: list[Row], target: str | None, bilingual: bool
) -> list[TermColumn] | None:
    """None for a glossary."""
    if header is None:
        if not bilingual:
            return None
        if rows and not any(row.cell(1).strip() for row in rows):
            raise ApeError(
                f"{file.name}: a termbase needs a source and a target column. Give a list of terms "
                "never to touch with --glossary."
            )
        ranked = any(plain_name(row.cell(2)) in _STATUSES for row in rows)
        return [TermColumn("source"), TermColumn("target"), TermColumn("status" * ranked)]
    columns, pair = columns_of(header), _glossary_columns(header)
    if pair is None or names_languages(columns, header, target):
        return columns
    if bilingual and not names_sides(columns):
        raise ApeError(
            f"{file.name}, line {header.line}: this is the header of a glossary within one "
            "language. Give the file with --glossary."
        )
    forbids = columns[pair[0]].field == "source" and TermColumn("forbidden") in columns
    return columns if bilingual or forbids else None


def _glossary_rows(file: InputFile, header: Row | None, rows: list[Row]) -> list[tuple[str, str]]:
    columns = (header and _glossary_columns(header)) or (0, 1)
    titled = not header and bool(rows) and plain_name("".join(rows[0].cells)) in ("term", "terms")
    entries: dict[str, tuple[str, int]] = {}
    for row in rows[titled:]:
        term, replacement = _trimmed(*map(row.cell, columns))
        where = f"{file.name}, line {row.line}"
        if not term:
            if replacement:
                raise ApeError(f"{where}: {replacement!r} replaces no term. Add one.")
            continue
        earlier, line = entries.setdefault(term, (replacement or term, row.line))
        if earlier != (replacement or term):
            raise ApeError(
                f"{where}: {term!r} has another entry in line {line}. Keep one, or if it is a "
                "source term, give the file with --termbase."
            )
    return [(term, replacement) for term, (replacement, _) in entries.items()]


def _trimmed(term: str, replacement: str) -> tuple[str, str]:
    """Space around a cell is a slip, except in a row that is about nothing else."""
    bare = term.strip(), replacement.strip()
    if not bare[0] or bare[0] != bare[1]:
        return bare
    if not any(map(str.isalnum, bare[0])):
        return term, replacement
    return term.strip(" "), replacement.strip(" ")


def _ask_if_bilingual(
    file: InputFile,
    header: Row | None,
    entries: list[tuple[str, str]],
    is_source_term: Callable[[str], bool],
) -> None:
    replaced = [term for term, replacement in entries if term != replacement]
    if header and (columns := _glossary_columns(header)):
        unclear = [plain_name(header.cells[at]) for at in columns] == ["source", "target"]
    else:
        unclear = 2 * sum(map(is_source_term, replaced)) >= len(replaced)
    if replaced and unclear:
        warnings.warn(
            f"{file.name}: is {replaced[0]!r} a source term? Then give the file with --termbase. "
            "As it is, the first column is replaced where the MT has it. If that is meant, say so "
            "with the header `term`, `replacement`.",
            ApeWarning,
            stacklevel=3,
        )
