"""The parts of an XLSX file. They are read directly, since openpyxl loses what it does not know."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple
from urllib.parse import unquote

from ape.corpus.document import InputFile
from ape.corpus.files import check_packing, check_size
from ape.corpus.formats.xml import Element, XmlFile
from ape.corpus.location import Location
from ape.errors import ApeError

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
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(file.data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise self._fault("it is damaged, or in another format") from None
        # zipfile unpacks no more than an entry declares.
        size = sum(entry.file_size for entry in self.archive.infolist())
        check_packing(file.name, len(file.data), size)
        check_size(file.name, size)
        if "_rels/.rels" not in self.archive.namelist():
            raise self._fault("it is some other archive; unpack it, or save it as XLSX")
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
        return XmlFile(InputFile(f"{self.file.name}, {part}", self._read(part), Location(None)))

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

    def with_parts(self, parts: dict[str, bytes]) -> bytes:
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            archive.comment = self.archive.comment
            for entry in self.archive.infolist():
                archive.writestr(
                    copy(entry), parts.get(entry.filename) or self._read(entry.filename)
                )
        return output.getvalue()

    def _cell(self, xml: XmlFile, element: Element) -> Cell:
        kind, value = element.get("t"), xml.text(element.child("v"))
        typed = element.child("f") is None
        if inline := element.child("is"):
            return Cell(element, _runs(xml, inline), typed)
        if kind == "s" and value:
            if not re.fullmatch("[0-9]{1,9}", value) or int(value) >= len(self.strings):
                raise self._fault(f"cell {element.get('r')} refers to a missing text")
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

    def _read(self, part: str) -> bytes:
        try:
            return self.archive.read(part)
        except (KeyError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
            raise self._fault(f"its part {part!r} is missing or damaged") from None

    def _fault(self, reason: str) -> ApeError:
        return ApeError(f"{self.file.name}: this cannot be read as an XLSX workbook: {reason}.")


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
