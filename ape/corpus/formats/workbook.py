"""The parts of an XLSX file. They are read directly, since openpyxl loses what it does not know."""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from ape.corpus.archive import Archive
from ape.corpus.document import InputFile
from ape.corpus.formats.xml import Element, XmlFile
from ape.corpus.location import Location

_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"[A-Z]{1,3}")


class Run(NamedTuple):
    """A stretch of a cell's text, and the XML of its formatting."""

    text: str
    style: str = ""


class Cell(NamedTuple):
    """`is_text` is false for numbers and for the results of formulas, which are never edited."""

    element: Element
    runs: list[Run]
    is_text: bool

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


class Workbook:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.archive = Archive(file, "an XLSX workbook")
        if "_rels/.rels" not in self.archive.names:
            raise self.archive.fault("it is some other archive; unpack it, or save it as XLSX")
        main = next(iter(self._related("", "officeDocument").values()), "")
        parts = self._related(main, "worksheet")
        self.sheets = [
            Sheet(sheet.get("name"), parts[sheet.get("id")], "idden" in sheet.get("state"))
            for sheet in self.xml(main).elements({"sheet"}, root="workbook")
            if sheet.get("id") in parts
        ]
        self.strings: list[list[Run]] = []
        for part in self._related(main, "sharedStrings").values():
            xml = self.xml(part)
            self.strings = [_runs(xml, item) for item in xml.elements({"si"})]

    def xml(self, part: str) -> XmlFile:
        data = self.archive.read(part)
        return XmlFile(InputFile(f"{self.file.name}, {part}", data, Location(None)))

    def rows(self, xml: XmlFile) -> Iterator[tuple[int, dict[int, Cell]]]:
        """The number of each row that is not empty, and its cells by column."""
        number = 0
        for row in xml.elements({"row"}):
            number = int(row.get("r")) if re.fullmatch("[0-9]{1,9}", row.get("r")) else number + 1
            cells = {}
            column = -1
            for element in row.all("c"):
                letters = _REFERENCE.match(element.get("r"))
                column = _column(letters[0]) if letters else column + 1
                if element.children and (cell := self._cell(xml, element)).text:
                    cells[column] = cell
            if cells:
                yield number, cells

    def _cell(self, xml: XmlFile, element: Element) -> Cell:
        kind, value = element.get("t"), xml.text(element.child("v"))
        typed = element.child("f") is None
        if inline := element.child("is"):
            return Cell(element, _runs(xml, inline), typed)
        if kind == "s" and value:
            if not re.fullmatch("[0-9]{1,9}", value) or int(value) >= len(self.strings):
                raise self.archive.fault(f"cell {element.get('r')} refers to a missing text")
            return Cell(element, self.strings[int(value)], typed)
        if kind in ("", "n") and re.fullmatch(r"-?[0-9]+\.[0-9]+(?:[Ee][-+]?[0-9]+)?", value):
            value = f"{float(value):.15g}"
        return Cell(
            element, [Run("" if kind == "e" else _unescape(value))], typed and kind == "str"
        )

    def _related(self, part: str, kind: str) -> dict[str, str]:
        folder, name = posixpath.split(part)
        links = self.xml(posixpath.join(folder, "_rels", f"{name}.rels")).elements({"Relationship"})
        return {
            link.get("Id"): posixpath.normpath(
                posixpath.join("/", folder, unquote(link.get("Target")))
            ).lstrip("/")
            for link in links
            if link.get("Type").endswith(f"/{kind}")
        }


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _runs(xml: XmlFile, item: Element) -> list[Run]:
    runs = []
    for child in item.children:
        if child.name == "t":
            runs.append(Run(_unescape(xml.text(child))))
        elif child.name == "r":
            style = child.child("rPr")
            text = _unescape(xml.text(child.child("t")))
            runs.append(Run(text, xml.raw(style.start, style.end) if style else ""))
    return runs


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text).replace("\r\n", "\n")
