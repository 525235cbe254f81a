"""Values in XML resource files, read piece by piece so that a format can add its own escaping."""

import re
from functools import partial

from ape.corpus.document import Slot, UnwritableError
from ape.corpus.formats.inline import NOT_XML, InlinePiece
from ape.corpus.formats.resources.values import Escape, Pieces, Syntax, code, markup
from ape.corpus.formats.xml import Element, XmlFile, content_span, spell_between, unescape

_ITEM = re.compile(
    r"<!\[CDATA\[(?P<cdata>.*?)\]\]>"
    r"|(?P<code><!--.*?-->|<\?.*?\?>|<(?P<g>(?:\w+:)?g)\b[^>]*(?<!/)>(?P<held>.*?)</(?P=g)\s*>)"
    r"""|(?P<tag></?[^\W\d](?:[^<>"']++|"[^"]*+"|'[^']*+')*+>)"""
    r"|(?P<escape>&(?:[lg]t|amp|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});|\r\n?)"
    r"|(?P<fault>[<&]|\]\]>)",
    re.DOTALL,
)


def xml_pieces(raw: str) -> Pieces:
    """Android's <xliff:g> holds what is not to be translated."""
    pieces, position = [], 0
    for item in _ITEM.finditer(raw):
        pieces.append(InlinePiece(text := raw[position : item.start()], text, False))
        position = item.end()
        if item["cdata"] is not None:
            pieces.append(InlinePiece("", "<![CDATA[", False))
            for part in re.split(r"(\r\n?)", item["cdata"]):
                pieces.append(InlinePiece("\n" if part[:1] == "\r" else part, part, False))
            pieces.append(InlinePiece("", "]]>", False))
        elif item["escape"] or item["fault"]:
            # No text has a zero in it, so a faulty spelling never reads back right.
            pieces.append(InlinePiece("\0" if item["fault"] else unescape(item[0]), item[0], False))
        else:
            pieces.append(markup(item[0]) if item["tag"] else code(item[0], item["held"]))
    pieces.append(InlinePiece(raw[position:], raw[position:], False))
    return [piece for piece in pieces if piece.raw]


def xml_escapes(xml: XmlFile, first: Escape = str) -> list[Escape]:
    """For character data, and then for a CDATA section. `first` is the format's own escaping."""
    entities = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": xml.line_end}

    def escape(table: dict[int, str], text: str) -> str:
        if NOT_XML.search(text := first(text)):
            raise UnwritableError("hold a control character, which XML forbids")
        text = text.translate(table)
        return text.encode(xml.encoding.codec, "xmlcharrefreplace").decode(xml.encoding.codec)

    return [partial(escape, str.maketrans(table)) for table in (entities, {"\n": xml.line_end})]


def xml_slot(
    xml: XmlFile, syntax: Syntax, element: Element, key: str, notes: tuple[str, ...] = ()
) -> Slot:
    start, end, before, after = content_span(element)
    raw = xml.raw(element.content_start, element.content_end)
    slot = syntax.slot(key, element.line, start, raw, notes)
    spell = partial(spell_between, before, after, slot.spell) if after else slot.spell
    return slot._replace(end=end, spell=spell)
