"""Reads XML as elements that know their place in the file, so that an edit moves nothing else.

Expat gives byte offsets, which lxml does not. It opens no file and no connection by itself.
"""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from ape.corpus.document import Document, InputFile, Patch, Slot, splice
from ape.errors import ApeError

MAX_DEPTH = 200
_CHUNK = 1 << 18
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)""")
_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(
    r"""(?P<before>\s+(?:[\w.-]+:)?(?P<name>[\w.-]+)\s*=\s*)(?P<quote>["']).*?(?P=quote)""",
    re.DOTALL,
)
# XML 1.0 forbids control characters, but translation memories are full of them.
_CONTROLS = bytes(32 if byte < 32 and byte not in b"\0\t\n\r" else byte for byte in range(256))
_CONTROL_REFERENCE = re.compile(rb"&#(?:x0*(?:1?[0-9A-Fa-f])|0*(?:[12]?[0-9]|3[01]));")
_ESCAPE = re.compile(r"<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<\?.*?\?>|&(#?\w+);|\r\n?", re.DOTALL)
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@dataclass(slots=True, eq=False)
class Element:
    """Names are local: dialects differ in their prefixes, and some files declare none."""

    name: str
    prefix: str
    attributes: dict[str, str]
    parent: "Element | None"
    line: int
    start: int
    content_start: int
    content_end: int = 0
    end: int = 0
    children: "list[Element]" = field(default_factory=list)

    def get(self, name: str) -> str:
        return self.attributes.get(name, "")

    @property
    def is_empty_tag(self) -> bool:
        return self.end == self.content_start

    def inherited(self, name: str) -> str:
        return self.get(name) or (self.parent.inherited(name) if self.parent else "")

    def child(self, name: str) -> "Element | None":
        return next((child for child in self.children if child.name == name), None)

    def all(self, name: str) -> "list[Element]":
        return [child for child in self.children if child.name == name]


class XmlFile:
    """`content` is the file in UTF-8, whatever its own encoding, and offsets count its bytes."""

    def __init__(self, file: InputFile) -> None:
        declared = _DECLARED.match(file.data)
        text, self.encoding = file.decode(declared[1].decode("latin-1") if declared else None)
        self.file = file
        self.content = text.encode()
        self.line_end = "\r\n" if text.count("\r\n") * 2 > text.count("\n") else "\n"

    def raw(self, start: int, end: int) -> str:
        return self.content[start:end].decode()

    def text(self, element: Element | None) -> str:
        """The text of an element that has no children."""
        return unescape(self.raw(element.content_start, element.content_end)) if element else ""

    def elements(self, names: Container[str], root: str | None = None) -> Iterator[Element]:
        """Each such element when it is complete. Its parent forgets it, to keep memory flat."""
        return _Parser(self, names, root).run()

    def with_attributes(self, start: int, values: dict[str, str | None]) -> Patch:
        """Sets attributes of the tag at `start`, whatever their prefix, or with None drops them."""
        found = _TAG.match(self.content, start)
        assert found is not None
        tag = found[0].decode().removesuffix(">").removesuffix("/")
        end, left = start + len(tag.encode()), dict(values)

        def changed(old: re.Match[str]) -> str:
            name = next((key for key in left if key.rpartition(":")[2] == old["name"]), None)
            if name is None:
                return old[0]
            value = left.pop(name)
            return "" if value is None else f"{old['before']}{old['quote']}{value}{old['quote']}"

        tag = _ATTRIBUTE.sub(changed, tag)
        added = "".join(f' {name}="{value}"' for name, value in left.items() if value is not None)
        return Patch(start, end, tag + added)

    def spliced(self, patches: list[Patch]) -> bytes:
        text = splice(self.content, [(p.start, p.end, p.text.encode()) for p in patches]).decode()
        return self.encoding.mark + text.encode(self.encoding.codec, "xmlcharrefreplace")

    def document(self, slots: list[Slot]) -> Document:
        return Document(self.file, slots, self.spliced)


class _Parser:
    def __init__(self, xml: XmlFile, names: Container[str], root: str | None) -> None:
        self.xml, self.names, self.root = xml, names, root
        self.open: list[Element] = []
        self.complete: list[Element] = []
        # Blank lines before the declaration are a common slip of scripts and of pasting.
        self.skipped = next(re.finditer(rb"\s*", xml.content)).end()
        self.skipped_lines = xml.content.count(b"\n", 0, self.skipped)
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.refuse_entity
        self.parser.SkippedEntityHandler = self.refuse_entity

    def run(self) -> Iterator[Element]:
        content = self.xml.content
        position, size = self.skipped, _CHUNK
        try:
            while position < len(content):
                stop = content.find(b">", position + size) + 1 or len(content)
                chunk = content[position:stop].translate(_CONTROLS)
                self.parser.Parse(_CONTROL_REFERENCE.sub(lambda m: b" " * len(m[0]), chunk), False)
                # Expat starts an unfinished comment anew with each chunk; doubling keeps it linear.
                stalled = self.skipped + self.parser.CurrentByteIndex <= position
                position, size = stop, 2 * size if stalled else _CHUNK
                yield from self.complete
                self.complete.clear()
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            self.refuse(
                f"this is not well-formed XML ({expat.ErrorString(error.code)}). "
                "Export the file again"
            )
        yield from self.complete

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        prefix, colon, name = tag.rpartition(":")
        if not self.open and self.root not in (None, name):
            self.refuse(f"the file starts with <{name}>, not <{self.root}>. Check its format")
        if len(self.open) >= MAX_DEPTH:
            self.refuse(f"elements are nested deeper than the limit of {MAX_DEPTH}")
        for key in [key for key in attributes if ":" in key and not key.startswith("xmlns")]:
            attributes.setdefault(key.partition(":")[2], attributes[key])
        start = self.skipped + self.parser.CurrentByteIndex
        parent = self.open[-1] if self.open else None
        line = self.skipped_lines + self.parser.CurrentLineNumber
        element = Element(name, prefix + colon, attributes, parent, line, start, self.after(start))
        self.open.append(element)

    def end(self, tag: str) -> None:
        element = self.open.pop()
        if self.xml.content.startswith(b"/>", element.content_start - 2):
            element.content_end = element.end = element.content_start
        else:
            element.content_end = self.skipped + self.parser.CurrentByteIndex
            element.end = self.after(element.content_end)
        if element.name in self.names:
            self.complete.append(element)
        elif element.parent:
            element.parent.children.append(element)

    def after(self, tag_start: int) -> int:
        tag = _TAG.match(self.xml.content, tag_start)
        assert tag is not None
        return tag.end()

    def refuse_entity(self, name: str, *_: object) -> NoReturn:
        self.refuse(f"the entity &{name}; is not read, for safety. Write its text in its place")

    def refuse(self, reason: str) -> NoReturn:
        line = self.skipped_lines + self.parser.CurrentLineNumber
        raise ApeError(f"{self.xml.file.name}, line {line}: {reason}.") from None


def content_span(element: Element) -> tuple[int, int, str, str]:
    """What a new content replaces, and what goes before and after it, since `<a/>` has no room."""
    if element.is_empty_tag:
        return element.end - 2, element.end, ">", f"</{element.prefix}{element.name}>"
    return element.content_start, element.content_end, "", ""


def spell_between(before: str, after: str, spell: Callable[[str], str], text: str) -> str:
    return before + spell(text) + after


def unescape(raw: str) -> str:
    """The text that a run of character data stands for."""
    return _ESCAPE.sub(_meaning, raw)


def spellings(raw: str) -> dict[str, str]:
    """How a run spells the characters that it escapes."""
    return {_meaning(match): match[0] for match in _ESCAPE.finditer(raw) if match[0][0] != "<"}


def _meaning(match: re.Match[str]) -> str:
    cdata, entity = match.groups()
    if not entity:
        return "\n" if match[0][0] == "\r" else re.sub(r"\r\n?", "\n", cdata or "")
    if entity[0] != "#":
        return _ENTITIES[entity]
    return chr(int(entity[2:], 16) if entity[1] == "x" else int(entity[1:]))
