"""The formats that hold a whole job in one file.

Each is a module with `read_dump(file, lang)` and `open_document(file)`, imported when needed.
"""

import re
from importlib import import_module
from typing import Protocol, cast

from ape.corpus.document import Document, InputFile
from ape.corpus.location import Location
from ape.corpus.pair import DumpPairs
from ape.corpus.roles import assign_roles
from ape.errors import ApeError

_XML_ROOT = re.compile(
    r"\s*+(?:(?:<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*)?>)\s*+)*+"
    r"<(?:\w+:)?(xliff|tmx)[\s>]",
    re.DOTALL,
)
_PO_ENTRY = re.compile(r'(?:#[^\r\n]*+|\s)*+(?:msgctxt|msgid) "')
_JSON_OBJECT = re.compile(r'(?:\[\s*)?\{\s*"[^"]*"\s*:')


class Format(Protocol):
    def read_dump(self, file: InputFile, lang: str | None) -> DumpPairs: ...

    def open_document(self, file: InputFile) -> Document: ...


def kind_of(location: Location, start: bytes, name: str) -> str:
    """The format by the name or, failing that, by the file's first bytes; else "text"."""
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise ApeError(
            f"{name}: this is an old or password-protected Office file. Save it as XLSX or CSV, "
            "without a password."
        )
    if start.startswith(b"PK\3\4"):
        return "xlsx"
    if location.format:
        return location.kind or "text"
    # What is looked for is ASCII, which UTF-16 only pads with zeros.
    text = start[: 1 << 16].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").decode("latin-1")
    if root := _XML_ROOT.match(text):
        return root[1]
    if location.kind:
        return location.kind
    if location.suffix == ".json":
        return "jsonl"
    if _PO_ENTRY.match(text):
        return "po"
    if _JSON_OBJECT.match(text) and (location.sides or _names_sides(text[:1000], '"')):
        return "jsonl"
    header = re.split(r"[\r\n]", text, maxsplit=1)[0][:1000]
    return "csv" if location.sides or _names_sides(header, "\t,;") else "text"


def _names_sides(line: str, separators: str) -> bool:
    return len(assign_roles(re.split(f"[{separators}](?! )", line))) > 1


def format_of(file: InputFile) -> Format:
    kind = kind_of(file.location, file.data, file.name)
    return cast(Format, import_module(f"{__name__}.{kind}"))


def open_document(file: InputFile) -> Document:
    return format_of(file).open_document(file)
