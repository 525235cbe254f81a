"""The formats of users' files: telling them apart, and opening one.

Each is a module with `open_document(file)`, imported when needed. One whose files hold MT beside
its post-edits also has `read_dump(file, languages)`.
"""

import json
import re
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from ape.corpus.document import Document, InputFile, Origin, Skip, Slot
from ape.corpus.languages import Languages, is_declared, language_in_path
from ape.corpus.location import RESOURCES, Location
from ape.corpus.pair import DumpPairs, Pair
from ape.corpus.roles import assign_roles
from ape.corpus.scope import Scope
from ape.corpus.versions import with_sources
from ape.errors import ApeError

# These say that their text is MT, and nothing else about it.
TABLES = {"text", "csv", "xlsx", "jsonl"}
# These have no place for sources.
MONOLINGUAL = set(RESOURCES.values()) - {"qt", "xcstrings"}
# These are running text, in which a segment has no name.
KEYLESS = {"markdown", "html", "subtitles"}
EVERYTHING = frozenset(Skip)

_XML_ROOT = re.compile(
    r"\s*+(?:(?:<\?[^>]*+>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*)?>)\s*+)*+"
    r"<(?:\w+:)?([\w.-]+)[\s>/]",
    re.DOTALL,
)
_ROOTS = {"resources": "android", "TS": "qt", "html": "html"}
_PO_ENTRY = re.compile(r'(?:#[^\r\n]*+|\s)*+(?:msgctxt|msgid) "')
_JSON_OBJECT = re.compile(r'(?:\[\s*)?\{\s*"[^"]*"\s*:')
_STARTS = {
    "html": re.compile(r"\s*<!doctype html", re.IGNORECASE),
    "subtitles": re.compile(r"WEBVTT\b|\s*\d+\s+\d+:\d\d:\d\d[,.]\d+ *-->"),
    "strings": re.compile(r'(?:\s|/\*.*?\*/|//[^\n]*+)*+"[^"\n]*+" *= *"[^\n]*";', re.DOTALL),
    "yaml": re.compile(r"(?:---\s++|#[^\n]*+\s++)*+[a-z]{2}(?:-\w+)?: *\r?\n +[\w-]+:\s"),
    "json": re.compile(r'\s*\{\s*"[^"]*"\s*:'),
}
_PLAIN_ENDING = re.compile(r"\.(?:[a-z]{2}(?:[-_]\w+)?|te?xt|src|source|hyp|ref|target|tgt|trg)")
_NOT_UNDERSTOOD = re.compile(
    r"\.(?:docx?|pptx?|od[tps]|rtf|pdf|epub|idml|mif|zip|jar|apk|mo|qm|toml|ini|cfg|plist|tbx"
    r"|stringsdict|storyboard|xib|xaml|rc|svg|dita|ditamap|tex|rst|adoc|mdx|ass|ssa|sbv|ttml|dfxp"
    r"|json5|jsonc|js|jsx|tsx|vue|php|py|rb|java|cpp|css|sql|ipynb|ttx|txml|sdltm)"
)
_MOST_FIELDS = 10


class UnknownFormatError(ApeError):
    def __init__(self, name: str, what: str) -> None:
        super().__init__(
            f"{name}: ape does not understand {what}, and would damage it. Export it as XLIFF or, "
            "if it has a segment on each line, add ,format=text to its name."
        )


def kind_of(location: Location, start: bytes, name: str) -> str:
    """The format by the name or, failing that, by the file's first bytes; else "text"."""
    suffix = location.suffix
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise ApeError(
            f"{name}: this is an old or password-protected Office file. Save it as XLSX or CSV, "
            "without a password."
        )
    if start.startswith(b"PK\3\4") and not _NOT_UNDERSTOOD.fullmatch(suffix):
        return "package" if location.kind == "package" else "xlsx"
    if location.format and suffix != ".json":
        return location.kind or "text"
    text, root = _as_ascii(start), xml_root(start)
    if root in ("xliff", "tmx"):
        return root
    if suffix == ".json":
        return "jsonl" if location.sides or _holds_records(text) else "json"
    is_plain = _PLAIN_ENDING.fullmatch(suffix) and not location.kind
    declared = text.lstrip().startswith("<?xml") and not location.kind
    if suffix in (".xml", ".ts") or declared or (not suffix and root in _ROOTS):
        if kind := "resx" if root == "root" and "<resheader" in text else _ROOTS.get(root):
            return kind
        if root and not is_plain:
            raise UnknownFormatError(name, f"XML that starts with <{root}>")
    if _NOT_UNDERSTOOD.fullmatch(suffix) or (suffix == ".ts" and "<TS" not in text):
        raise UnknownFormatError(name, f"a {suffix} file" + " that is not Qt's" * (suffix == ".ts"))
    if location.kind:
        return location.kind
    if _PO_ENTRY.match(text):
        return "po"
    if _JSON_OBJECT.match(text) and (location.sides or _names_sides(text[:1000], '"')):
        return "jsonl"
    if not is_plain and (kind := next((k for k, s in _STARTS.items() if s.match(text)), None)):
        return kind
    header = re.split(r"[\r\n]", text, maxsplit=1)[0][:1000]
    return "csv" if location.sides or _names_sides(header, "\t,;") else "text"


def xml_root(start: bytes) -> str:
    found = _XML_ROOT.match(_as_ascii(start))
    return found[1] if found else ""


def _as_ascii(start: bytes) -> str:
    """What is looked for is ASCII, which UTF-16 only pads with zeros."""
    return start[: 1 << 16].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").decode("latin-1")


def _names_sides(line: str, separators: str) -> bool:
    return len(assign_roles(re.split(f"[{separators}](?! )", line))) > 1


def _holds_records(text: str) -> bool:
    """An array, several objects, or one that has the fields of a record rather than messages."""
    text = text.lstrip()
    try:
        first, end = json.JSONDecoder(strict=False).raw_decode(text)
    except (ValueError, RecursionError):
        return text.startswith("[")
    if not isinstance(first, dict) or text[end:].lstrip(" \t\r\n,\x1e").startswith("{"):
        return True
    roles = assign_roles([key for key, value in first.items() if isinstance(value, str)])
    small = len(first) <= _MOST_FIELDS
    return ("mt" in roles or "target" in roles) and (small or ("mt" in first and len(roles) > 1))


def _module(kind: str) -> ModuleType:
    return import_module(f"{__name__}.{'resources.' * (kind in RESOURCES.values())}{kind}")


def open_document(
    file: InputFile,
    scope: Scope = Scope(),
    sources: InputFile | None = None,
    named: str | None = None,
) -> Document:
    """The segments in scope. `sources` is the same file in the source language.

    `named` is the language by the file's path, if the caller knows more of that than the path.
    """
    kind = kind_of(file.location, file.data, file.name)
    if sources and kind not in MONOLINGUAL:
        raise ApeError(
            f"{file.name} has its own place for sources. --src is for plain text and for resource "
            "files."
        )
    document: Document = _module(kind).open_document(file)
    if kind in TABLES:
        return scope.select(document)
    slots = document.slots
    if sources:
        if (other := kind_of(sources.location, sources.data, sources.name)) != kind:
            raise ApeError(
                f"{file.name} is {kind}, but {sources.name} is {other}. The sources must be the "
                "same file in the source language."
            )
        originals = open_document(sources, Scope(also=EVERYTHING))
        slots = with_sources(document, originals, scope.languages, kind in KEYLESS)
    if kind in ("xliff", "package"):
        # These are often named after their source.
        named = ""
    elif named is None:
        named = language_in_path(file.location.path)[0] if file.location.path else ""
    return scope.select(replace(document, slots=[_completed(slot, named) for slot in slots]))


def _completed(slot: Slot, language: str) -> Slot:
    if language and not is_declared(slot.language):
        slot = slot._replace(language=language)
    copied = (
        slot.segment.source is not None and slot.segment.source.split() == slot.segment.text.split()
    )
    return slot._replace(origin=Origin.SOURCE) if copied else slot


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    """The pairs of a file that is a corpus by itself."""
    kind = kind_of(file.location, file.data, file.name)
    if kind in MONOLINGUAL:
        raise ApeError(
            f"{file.name} holds only one version of its texts. Name the file as the engine left it "
            "and after review, as in mt=BEFORE,pe=AFTER."
        )
    if read := getattr(_module(kind), "read_dump", None):
        dump: DumpPairs = read(file, languages)
        return dump
    slots = open_document(file, Scope(languages, frozenset([Skip.CONFIRMED]))).slots
    segments = [slot.segment for slot in slots if slot.confirmed]
    return DumpPairs([Pair("", s.text, s.source, s.line) for s in segments], has_mt=False)
