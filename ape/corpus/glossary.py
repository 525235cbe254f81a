"""Reads a glossary: terms always to use, and terms never to touch."""

import unicodedata
from pathlib import Path

from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.errors import ApeError

_FIRST_HEADERS = {"term", "terms", "mt", "from", "find", "wrong", "old", "source", "avoid"}
_SECOND_HEADERS = {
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


def read_glossary(path: str | Path) -> list[tuple[str, str]]:
    """(term, replacement) in NFC and in file order. A term never to touch replaces itself."""
    location = Location.parse(path)
    entries: dict[str, tuple[str, int]] = {}
    first = True
    for number, line in enumerate(read_lines(location.path or path, location.encoding), 1):
        term, replacement, *_ = [*map(_cell, line.split("\t")), ""]
        if not (term or replacement) or term == "#" or term.startswith(("# ", "##")):
            continue
        is_header, first = first and _is_header(term, replacement), False
        if is_header:
            continue
        if not term:
            raise ApeError(f"{path}, line {number}: {replacement!r} has no term before its tab.")
        earlier, where = entries.setdefault(term, (replacement or term, number))
        if earlier != (replacement or term):
            raise ApeError(
                f"{path}, line {number}: {term!r} has another entry in line {where}. Keep one."
            )
    return [(term, replacement) for term, (replacement, _) in entries.items()]


def _is_header(term: str, replacement: str) -> bool:
    if not replacement:
        return plain_name(term) in ("term", "terms")
    return plain_name(term) in _FIRST_HEADERS and plain_name(replacement) in _SECOND_HEADERS


def _cell(text: str) -> str:
    text = text.strip()
    inner = text[1:-1]
    # Spreadsheets quote a cell that holds a quote or a comma, and some quote every cell.
    if len(text) > 1 and text[0] == text[-1] == '"' and '"' not in inner.replace('""', ""):
        text = inner.replace('""', '"').strip()
    return unicodedata.normalize("NFC", text)
