"""Text with inline elements, as XLIFF and TMX have it.

A model sees an element as a short tag, such as `<g1>`, `</g1>` or `<ph2/>`: one token, with no
word in it that an engine could translate. Tags are told from text that looks like them by their
position among all the tags of the segment, so no string is reserved.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import regex

from ape.corpus.document import UnwritableError
from ape.corpus.formats.xml import Element, XmlFile, spellings, unescape
from ape.text.protected import TAG

_TAG = regex.compile(TAG)
# These hold the original file's code, not text.
_CODES = {"bpt", "ept", "ph", "it", "ut"}
_ANNOTATIONS = {"mrk", "sm", "em"}
_COMMENT = re.compile(r"(?:<!\[CDATA\[.*?\]\]>|[^<]++)++|(<!--.*?-->|<\?.*?\?>)", re.DOTALL)
# Phrase writes a pair of tags as text: `{1>bold<1}`.
_PHRASE_TAG = re.compile(r"\{([\w^]{1,4})(?:&gt;|>)|&lt;([\w^]{1,4})\}")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class InlinePiece(NamedTuple):
    shown: str
    raw: str
    is_markup: bool = True
    is_annotation: bool = False


class Inline(NamedTuple):
    pieces: list[InlinePiece]
    line_end: str = "\n"

    @classmethod
    def of(cls, xml: XmlFile, element: Element | None, phrase_tags: bool = False) -> "Inline":
        return cls(list(_pieces(xml, element, phrase_tags)) if element else [], xml.line_end)

    @property
    def text(self) -> str:
        return "".join(piece.shown for piece in self.pieces)

    @property
    def final_text(self) -> str:
        """With tracked changes accepted and without comment marks: what there is to learn."""
        return "".join(piece.shown for piece in self.pieces if not piece.is_annotation)

    @property
    def words(self) -> str:
        """The text alone, spaced evenly, for comparing."""
        return " ".join("".join(p.shown for p in self.pieces if not p.is_markup).split())

    def spell(self, text: str) -> str:
        """The XML for a new text that has the same tags in the same order."""
        raw = "".join(piece.raw for piece in self.pieces if not piece.is_markup)
        table = {"&": "&amp;", "<": "&lt;", "\r": "&#13;", "\n": self.line_end}
        if ">" not in raw or "]]>" in text:
            table[">"] = "&gt;"
        table |= spellings(raw)
        if set(_NOT_XML.findall(text)) - table.keys() - set(raw):
            raise UnwritableError("hold a control character, which XML forbids")
        escapes = {ord(character): spelling for character, spelling in table.items()}

        def spell_run(old: list[InlinePiece], new: str) -> str:
            old_raw = "".join(piece.raw for piece in old)
            if new == "".join(piece.shown for piece in old):
                return old_raw
            # Inside CDATA, a character that the file's encoding lacks could not be a reference.
            fits = all(character.isascii() or character in old_raw for character in new)
            if old_raw.startswith("<![CDATA[") and fits and not re.search(r"\]\]>|\r", new):
                return "<![CDATA[" + new.replace("\n", self.line_end) + "]]>"
            return new.translate(escapes)

        return "".join(spell_run(old, new) + markup for old, new, markup in self.runs(text))

    def runs(self, text: str) -> Iterator[tuple[list[InlinePiece], str, str]]:
        """For each stretch of text: its old pieces, its new text, and the markup after it."""
        old_tags, new_tags = list(_TAG.finditer(self.text)), list(_TAG.finditer(text))
        if [tag[0] for tag in old_tags] != [tag[0] for tag in new_tags]:
            raise UnwritableError("lose, add or move a tag")
        moved = {old.start(): new.start() for old, new in zip(old_tags, new_tags, strict=True)}
        run: list[InlinePiece] = []
        old_position = new_position = 0
        for piece in self.pieces:
            if piece.is_markup:
                yield run, text[new_position : moved[old_position]], piece.raw
                run, new_position = [], moved[old_position] + len(piece.shown)
            else:
                run.append(piece)
            old_position += len(piece.shown)
        yield run, text[new_position:], ""


def _pieces(xml: XmlFile, element: Element, phrase_tags: bool) -> Iterator[InlinePiece]:
    position = element.content_start
    for child in element.children:
        yield from _text_pieces(xml.raw(position, child.start), phrase_tags)
        position = child.end
        number = child.get("id") or child.get("i") or child.get("x") or child.get("startRef")
        name = re.sub(r"[^A-Za-z0-9]", "", child.name + number)
        name = name if name[:1].isalpha() else f"x{name}"
        protected = child.get("translate") == "no" or child.get("mtype") == "protected"
        annotation = child.name in _ANNOTATIONS and not protected
        deleted = child.get("mtype").endswith("-deleted") or child.get("tctype") == "del"
        if child.name in _CODES or protected or deleted or child.content_end == child.content_start:
            yield InlinePiece(f"<{name}/>", xml.raw(child.start, child.end), True, annotation)
        else:
            yield InlinePiece(
                f"<{name}>", xml.raw(child.start, child.content_start), True, annotation
            )
            yield from _pieces(xml, child, phrase_tags)
            yield InlinePiece(f"</{name}>", xml.raw(child.content_end, child.end), True, annotation)
    yield from _text_pieces(xml.raw(position, element.content_end), phrase_tags)


def _text_pieces(raw: str, phrase_tags: bool) -> Iterator[InlinePiece]:
    for run in _COMMENT.finditer(raw):
        if run[1]:
            yield InlinePiece("<comment/>", run[1], True, True)
            continue
        text, position = run[0], 0
        for tag in _PHRASE_TAG.finditer(text) if phrase_tags and "<" not in text else ():
            before, position = text[position : tag.start()], tag.end()
            name = re.sub(r"[^A-Za-z0-9]", "", tag[1] or tag[2])
            yield InlinePiece(unescape(before), before, False)
            yield InlinePiece(f"<m{name}>" if tag[1] else f"</m{name}>", tag[0])
        yield InlinePiece(unescape(text[position:]), text[position:], False)
