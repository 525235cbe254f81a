"""Android's string resources: strings, arrays and plurals, escaped as aapt reads them."""

import re

from ape.corpus.document import Document, InputFile
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.values import (
    UNICODE_ESCAPE,
    Pieces,
    Syntax,
    backslash_escape,
    unescaped,
    unicode_meaning,
    with_references,
)
from ape.corpus.formats.resources.xml_values import xml_escapes, xml_pieces, xml_slot
from ape.corpus.formats.xml import Element, XmlFile

_SPECIAL = re.compile(rf"""{UNICODE_ESCAPE}|\\.?|["']|[ \t\n\r]{{2,}}|[\t\n\r]|^ | \Z""", re.DOTALL)
# aapt2 would take any other space for a plain one.
_SPACES = {
    space: f"\\u{ord(space):04x}" for space in filter(str.isspace, map(chr, range(160, 0x3001)))
}
_ESCAPE = backslash_escape(
    {"\\": "\\\\", "'": "\\'", '"': '\\"', "\n": "\\n", "\t": "\\t"} | _SPACES, Encoding()
)
_REFERENCE = re.compile(r"\s*(?:<!\[CDATA\[\s*)?[@?]")
_COMMENT = re.compile(r"<!--((?:(?!-->).)*)-->\s*\Z", re.DOTALL)


def open_document(file: InputFile) -> Document:
    xml = XmlFile(file)
    escapes = [*xml_escapes(xml, _ESCAPE), *xml_escapes(xml, _escape_all)]
    syntax = Syntax(_read, escapes, lambda raw: not _REFERENCE.match(raw))
    slots, previous = [], 0
    for element in xml.elements({"string", "string-array", "plurals", "item"}, root="resources"):
        parent = element.parent
        if element.name == "item" and parent and parent.name in ("string-array", "plurals"):
            parent.children.append(element)
            continue
        if parent and parent.name != "resources":
            continue
        comment = _COMMENT.search(xml.raw(previous, element.start))
        notes = (" ".join(comment[1].split()),) if comment else ()
        previous = element.end
        for key, value in _values(element):
            slot = xml_slot(xml, syntax, value, key, notes)
            raw = xml.raw(value.content_start, value.content_end)
            fixed = "false" in (value.inherited("translatable"), value.inherited("translate"))
            locked = slot.locked or fixed or bool(_REFERENCE.match(raw))
            slots.append(slot._replace(locked=locked, language=value.inherited("locale")))
    return xml.document(slots)


def _values(element: Element) -> list[tuple[str, Element]]:
    name = "/".join(filter(None, [element.get("name"), element.get("product")]))
    if element.name == "string" or element.get("type") == "string":
        return [(name, element)]
    items = element.all("item")
    return [(f"{name}[{item.get('quantity') or n}]", item) for n, item in enumerate(items)]


def _read(raw: str) -> Pieces:
    quoted = False

    def meaning(match: re.Match[str]) -> str | InlinePiece:
        nonlocal quoted
        found = match[0]
        if found[0] == "\\":
            if len(found) > 2:
                return unicode_meaning(found)
            return {"n": "\n", "t": "\t"}.get(found[1:], found[1:])
        if found == '"':
            quoted = not quoted
            return ""
        return found if quoted or found == "'" else InlinePiece(" ", "", False, is_fixed=True)

    pieces = unescaped(xml_pieces(raw), _SPECIAL, meaning)
    # Outside quotes, white space counts as one space, and as none at either end.
    said = [index for index, piece in enumerate(pieces) if piece.shown]
    for index in {*said[:1], *said[-1:]}:
        if pieces[index].is_fixed:
            pieces[index] = pieces[index]._replace(shown="")
    return with_references(pieces)


def _escape_all(text: str) -> str:
    """Also the spaces that would be lost, and the signs that would start a reference."""
    text = re.sub(r"^[@?]", r"\\\g<0>", _ESCAPE(text))
    return re.sub(r"^ | \Z|(?<= ) ", r"\\u0020", text)
