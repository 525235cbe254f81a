"""Messages in YAML, as Rails and Symfony have them. A scalar keeps its style where it can."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import yaml

from ape.corpus.document import (
    Document,
    InputFile,
    LineCounter,
    Segment,
    Slot,
    UnwritableError,
    check_encodable,
    text_document,
)
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import Inline, InlinePiece
from ape.corpus.formats.resources.key_paths import KeyPath, with_languages
from ape.corpus.formats.resources.values import (
    Escape,
    Pieces,
    is_code,
    literal,
    respell,
    unescaped,
    with_references,
)
from ape.corpus.formats.xml import MAX_DEPTH
from ape.errors import ApeError

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_STRING = "tag:yaml.org,2002:str"
_RESOLVER = yaml.resolver.Resolver()
# What PyYAML reads as a string, but YAML 1.2, other readers of 1.1 or Ruby do not.
_NO_STRING = re.compile(r"[yYnN]|:.*|[-+]?(?:0o[0-7]+|[0-9.]+[eE][-+]?[0-9]+)", re.DOTALL)
_PROPERTIES = re.compile(r"(?:[&!]\S*+\s++(?:#[^\r\n]*+\s++)*+)*+")
_BREAK = r"[ \t]*+(?:(?:\r\n?|\n)[ \t]*+)++"
_IN_DOUBLE_QUOTES = re.compile(
    rf"\\(?:\r\n?|\n)[ \t]*+|\\(?:x..|u[dD][89abAB]..\\u....|u....|U........|.)|{_BREAK}"
)
_WHITE = re.compile(r"([ \t\r\n]+)")
_SPELLINGS = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}


@dataclass(slots=True)
class _Collection:
    """`key` is that of the value to come. In a mapping, it is None while a key is expected."""

    path: KeyPath
    is_mapping: bool
    is_flow: bool
    column: int
    is_text: bool
    key: str | None = None
    count: int = 0


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    line_of = LineCounter(text)
    paths, slots = [], []
    try:
        for path, event, parent in _scalars(text):
            found = _PROPERTIES.match(text, event.start_mark.index, event.end_mark.index)
            start, end = found.end() if found else 0, event.end_mark.index
            frame = "[{}]" if parent.is_flow else " " * parent.column + "k: {}"
            scalar = _Scalar(text[start:end], event.value, frame, encoding, line_of.line_end)
            key, shown = ".".join(path), scalar.text()
            paths.append(path)
            segment = Segment(key, line_of(start), None, shown)
            slots.append(Slot(segment, start, end, scalar.spell, locked=is_code(key, shown)))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{file.name}, line {mark.line + 1}" if mark else file.name
        problem = getattr(error, "problem", None) or getattr(error, "reason", error)
        raise ApeError(f"{place}: this is not valid YAML ({problem}). Mend it.") from None
    return text_document(file, text, encoding, with_languages(file, paths, slots))


def _scalars(text: str) -> Iterator[tuple[KeyPath, Any, _Collection]]:
    """The values that are strings. Aliases are not followed, so nothing is read twice."""
    stack: list[_Collection] = []
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.CollectionEndEvent):
            stack.pop()
        if not isinstance(event, yaml.NodeEvent):
            continue
        path: KeyPath = ()
        is_text = getattr(event, "tag", None) in (None, "!", _STRING)
        if parent := stack[-1] if stack else None:
            is_key = parent.is_mapping and parent.key is None
            path = (*parent.path, str(parent.count) if parent.key is None else parent.key)
            is_text &= parent.is_text and not is_key
            parent.key = str(getattr(event, "value", "?")) if is_key else None
            parent.count += 1
            if is_text and isinstance(event, yaml.ScalarEvent) and _is_string(event):
                yield path, event, parent
        if isinstance(event, yaml.CollectionStartEvent):
            if len(stack) >= MAX_DEPTH:
                raise yaml.YAMLError(f"nested deeper than the limit of {MAX_DEPTH}")
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            column = event.end_mark.column
            stack.append(_Collection(path, is_mapping, bool(event.flow_style), column, is_text))


def _is_string(event: Any) -> bool:
    if event.style or event.tag:
        return bool(event.style or event.value)
    resolved = _RESOLVER.resolve(yaml.ScalarNode, event.value, (True, False))
    return resolved == _STRING and not _NO_STRING.fullmatch(event.value)


@dataclass(frozen=True, slots=True)
class _Scalar:
    """`frame` is a document in which the scalar stands as it does in the file."""

    raw: str
    value: str
    frame: str
    encoding: Encoding
    line_end: str

    def text(self) -> str:
        return Inline(with_references(literal(self.value.rstrip("\n")))).text

    def spell(self, text: str) -> str:
        body = self.value.rstrip("\n")
        runs = Inline(with_references(literal(body))).runs(text, markup_only=True)
        new = "".join(run + markup for _, run, markup in runs)
        value = new + self.value[len(body) :]
        for spelling in self._spellings(body, new):
            if self.encoding.can_hold(spelling) and self._reads_as(spelling, value):
                return spelling
        check_encodable(value, self.encoding)
        raise UnwritableError("not be read back the same from a file of this format")

    def _spellings(self, body: str, new: str) -> Iterator[str]:
        raw, style = self.raw, self.raw[0]
        quoting = partial(_double_quoted, self.encoding)
        ending = self.value[len(body) :]
        if style == '"':
            pieces = unescaped(literal(raw[1:-1]), _IN_DOUBLE_QUOTES, _meaning)
            yield f'"{respell(pieces, new + ending, quoting)}"'
        elif style == "'":
            doubling: Escape = lambda text: text.replace("'", "''")  # noqa: E731
            yield f"'{respell(_aligned(raw[1:-1], self.value), new + ending, doubling)}'"
        elif style in "|>":
            block = re.fullmatch(r"([^\r\n]*+\s*?[\r\n]( *+))(\S.*?)(\s*)", raw, re.DOTALL)
            if block:
                head, indent, lines, tail = block.groups()
                # Where lines are folded, a line break is written as an empty line.
                newline = self.line_end * (2 if style == ">" else 1) + indent
                breaking: Escape = lambda text: text.replace("\n", newline)  # noqa: E731
                lead = len(body) - len(body.lstrip())
                inner = new[lead : len(new) - len(body) + len(body.rstrip())]
                yield head + respell(_aligned(lines, body.strip()), inner, breaking) + tail
            return
        else:
            yield respell(_aligned(raw, body), new, str)
        yield f'"{quoting(new + ending)}"'

    def _reads_as(self, spelling: str, value: str) -> bool:
        try:
            found = [event for _, event, _ in _scalars(self.frame.format(spelling))]
        except yaml.YAMLError:
            return False
        return [event.value for event in found] == [value] and not found[0].anchor


def _aligned(raw: str, value: str) -> Pieces:
    """Outside double quotes, only white space and apostrophes are not spelt as they read."""
    parts = zip(_WHITE.split(value), _WHITE.split(raw), strict=False)
    return [InlinePiece(said, spelt, False) for said, spelt in parts if spelt]


def _meaning(match: re.Match[str]) -> str:
    return _escape_meaning(match[0])


@lru_cache(maxsize=256)
def _escape_meaning(escape: str) -> str:
    return str(yaml.load(f'"<{escape}>"', _LOADER))[1:-1]


def _double_quoted(encoding: Encoding, text: str) -> str:
    def spelt(match: re.Match[str]) -> str:
        character = match[0]
        if character.isprintable() and character not in _SPELLINGS and encoding.can_hold(character):
            return character
        point = ord(character)
        return _SPELLINGS.get(
            character, f"\\u{point:04x}" if point >> 16 == 0 else f"\\U{point:08x}"
        )

    return re.sub(r"[^ !#-\[\]-~]", spelt, text)
