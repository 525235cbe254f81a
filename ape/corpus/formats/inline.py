"""Text with inline elements, as XLIFF and TMX have it, and the rules for moving them.

A model sees an element as a short tag, such as `<g1>`, `</g1>` or `<ph2/>`: one token, with no
word in it that an engine could translate. Tags are told from text that looks like them by their
position among all the tags of the segment, so no string is reserved.
"""

import re
from collections import Counter, deque
from collections.abc import Iterator
from typing import NamedTuple

import regex

from ape.corpus.document import UnwritableError
from ape.corpus.formats.xml import Element, XmlFile, spellings, unescape
from ape.text.protected import TAG

_TAG = regex.compile(TAG)
# These hold the original file's code, not text.
_CODES = {"bpt", "ept", "ph", "it", "ut"}
_OPENING, _CLOSING = {"bpt", "bx", "sc", "sm"}, {"ept", "ex", "ec", "em"}
_ANNOTATIONS = {"mrk", "sm", "em"}
_COMMENT = re.compile(r"(?:<!\[CDATA\[.*?\]\]>|[^<]++)++|(<!--.*?-->|<\?.*?\?>)", re.DOTALL)
# Phrase writes a pair of tags as text: `{1>bold<1}`.
_PHRASE_TAG = re.compile(r"\{([\w^]{1,4})(?:&gt;|>)|&lt;([\w^]{1,4})\}")
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class InlinePiece(NamedTuple):
    """`pair` links two empty elements that open (+) and close (-) a span.

    `is_fixed` marks text that is not to be translated, or markup that is not to be moved.
    """

    shown: str
    raw: str
    is_markup: bool = True
    is_annotation: bool = False
    is_fixed: bool = False
    pair: str = ""


class Translatability:
    """Whether text is to be translated, as the marks of XLIFF 2 switch it, also across segments."""

    def __init__(self, translate: bool = True) -> None:
        self.marks: dict[object, bool] = {None: translate}

    @property
    def is_off(self) -> bool:
        return not next(reversed(self.marks.values()))

    def enter(self, element: Element) -> None:
        if element.name == "em":
            self.marks.pop(element.get("startRef"), None)
        elif element.name in ("sm", "mrk") and element.get("translate"):
            key = element.get("id") if element.name == "sm" else element
            self.marks[key] = element.get("translate") == "yes"

    def leave(self, element: Element) -> None:
        self.marks.pop(element, None)


class Inline(NamedTuple):
    pieces: list[InlinePiece]
    line_end: str = "\n"

    @classmethod
    def of(
        cls,
        xml: XmlFile,
        element: Element | None,
        phrase_tags: bool = False,
        marks: Translatability | None = None,
    ) -> "Inline":
        if element is None:
            return cls([], xml.line_end)
        reader = _InlineReader(xml, phrase_tags, marks or Translatability())
        return cls(list(reader.pieces(element)), xml.line_end)

    @property
    def is_fixed(self) -> bool:
        """Whether it has words, and none of them is to be translated."""
        texts = [p for p in self.pieces if not p.is_markup and p.shown.strip()]
        return bool(texts) and all(piece.is_fixed for piece in texts)

    def with_fixed_text_as_tags(self) -> "Inline":
        hidden = [
            p._replace(shown="<fixed/>", is_markup=True)
            if p.is_fixed and p.shown and not p.is_markup
            else p
            for p in self.pieces
        ]
        return self._replace(pieces=hidden)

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

    def spell(self, text: str, source: "Inline | None" = None) -> str:
        """The XML for a new text."""
        raw = "".join(piece.raw for piece in self.pieces if not piece.is_markup)
        table = {"&": "&amp;", "<": "&lt;", "\r": "&#13;", "\n": self.line_end}
        if ">" not in raw or "]]>" in text:
            table[">"] = "&gt;"
        table |= spellings(raw)
        if set(NOT_XML.findall(text)) - table.keys() - set(raw):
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

        runs = self.runs(text, source)
        return "".join(spell_run(old, new) + markup for old, new, markup in runs)

    def runs(
        self, text: str, source: "Inline | None" = None, markup_only: bool = False
    ) -> Iterator[tuple[list[InlinePiece], str, str]]:
        """For each stretch of text: its old pieces, its new text, and the markup after it.

        With `markup_only`, text that looks like a tag may come and go like any other.
        """
        old_tags, new_tags = self._tags(), list(_TAG.finditer(text))
        stretches: list[list[InlinePiece]] = [[]]
        for piece in self.pieces:
            if piece.is_markup:
                stretches.append([])
            else:
                stretches[-1].append(piece)
        tags = old_tags
        if [tag.shown for tag in old_tags] != [tag[0] for tag in new_tags]:
            offered = None if source is None else source._tags()
            tags = _rearranged(old_tags, offered, [tag[0] for tag in new_tags], markup_only)
            if [t for t in tags if t.is_markup] != [t for t in old_tags if t.is_markup]:
                stretches = []
        old, position = iter(stretches), 0
        for tag, found in zip(tags, new_tags, strict=True):
            if tag.is_markup:
                yield next(old, []), text[position : found.start()], tag.raw
                position = found.end()
        yield next(old, []), text[position:], ""

    def _tags(self) -> list[InlinePiece]:
        """The markup, and the text that looks like it."""
        markup, position = {}, 0
        for piece in self.pieces:
            if piece.is_markup:
                markup[position] = piece
            position += len(piece.shown)
        found = _TAG.finditer(self.text)
        return [markup.get(tag.start()) or InlinePiece(tag[0], "", False) for tag in found]


def _rearranged(
    own: list[InlinePiece], offered: list[InlinePiece] | None, names: list[str], markup_only: bool
) -> list[InlinePiece]:
    """The piece behind each tag of a new text. Only its source can lend a tag or spare a repeat."""
    stock: dict[str, deque[InlinePiece]] = {}
    in_own, in_source = Counter(tag.shown for tag in own), Counter[str]()
    for tag in own:
        stock.setdefault(tag.shown, deque()).append(tag)
    for tag in offered or ():
        in_source[tag.shown] += 1
        if in_source[tag.shown] > in_own[tag.shown] and not tag.is_annotation:
            stock.setdefault(tag.shown, deque()).append(tag)
    tags = []
    for name in names:
        if not stock.get(name) and not markup_only:
            raise UnwritableError(f"have a tag {name} too many")
        tags.append(stock[name].popleft() if stock.get(name) else InlinePiece(name, "", False))
    used = Counter(names)
    for tag in own:
        needed = in_own[tag.shown]
        if offered is not None and not tag.is_annotation and not tag.is_fixed:
            needed = min(needed, in_source[tag.shown] or 1)
        if used[tag.shown] < needed and (tag.is_markup or not markup_only):
            raise UnwritableError(f"lose the tag {tag.shown}")
    markup = [tag for tag in tags if tag.is_markup]
    if markup != [tag for tag in own if tag.is_markup]:
        _check_order(markup, [*(offered or ()), *own])
    return tags


def _check_order(tags: list[InlinePiece], known: list[InlinePiece]) -> None:
    names = [tag.shown for tag in tags]
    order = {name: place for place, name in enumerate(dict.fromkeys(t.shown for t in known))}
    moved = list(dict.fromkeys(names)) != sorted(set(names), key=order.__getitem__)
    if moved and any(tag.is_fixed for tag in known):
        raise UnwritableError("move a tag, where the file fixes their order")
    nested: list[str] = []
    for name in names:
        if name.startswith("</"):
            if not nested or nested.pop() != name[2:-1].strip():
                raise UnwritableError(f"have the tag {name} in the wrong place")
        elif not name.endswith("/>"):
            nested.append(name[1:-1].split()[0])
    if nested:
        raise UnwritableError(f"leave the tag <{nested[-1]}> open")
    ends = {tag.pair for tag in known}
    places = {tag.pair: place for place, tag in enumerate(tags)}
    for span in (end[1:] for end in ends if end[:1] == "+" and f"-{end[1:]}" in ends):
        opened, closed = places.get(f"+{span}"), places.get(f"-{span}")
        if (opened is None) != (closed is None) or (opened or 0) > (closed or 0):
            raise UnwritableError("part a pair of tags, or close it before it is opened")


class _InlineReader:
    def __init__(self, xml: XmlFile, phrase_tags: bool, marks: Translatability) -> None:
        self.xml, self.phrase_tags, self.marks = xml, phrase_tags, marks
        # In TMX, `i` only links <ept> to its <bpt>. It is `x` that is the same in every language.
        self.numbers: dict[str, str] = {}

    def pieces(self, element: Element) -> Iterator[InlinePiece]:
        raw, position = self.xml.raw, element.content_start
        for child in element.children:
            yield from self._text(position, child.start)
            position = child.end
            name = self._name(child)
            protected = child.get("translate") == "no" or child.get("mtype") == "protected"
            annotation = child.name in _ANNOTATIONS and not protected
            deleted = child.get("mtype").endswith("-deleted") or child.get("tctype") == "del"
            kind = True, annotation, child.get("canReorder") in ("no", "firstNo")
            empty = child.content_end == child.content_start
            self.marks.enter(child)
            if child.name in _CODES or protected or deleted or empty:
                yield InlinePiece(f"<{name}/>", raw(child.start, child.end), *kind, _pair(child))
            else:
                yield InlinePiece(f"<{name}>", raw(child.start, child.content_start), *kind)
                yield from self.pieces(child)
                yield InlinePiece(f"</{name}>", raw(child.content_end, child.end), *kind)
            self.marks.leave(child)
        yield from self._text(position, element.content_end)

    def _name(self, element: Element) -> str:
        inner = element.get("i")
        if inner and element.get("x"):
            self.numbers[inner] = element.get("x")
        number = element.get("id") or element.get("x") or self.numbers.get(inner, inner)
        name = re.sub(r"[^A-Za-z0-9]", "", element.name + (number or element.get("startRef")))
        return name if name[:1].isalpha() else f"x{name}"

    def _text(self, start: int, end: int) -> Iterator[InlinePiece]:
        for piece in _text_pieces(self.xml.raw(start, end), self.phrase_tags):
            yield piece._replace(is_fixed=True) if self.marks.is_off else piece


def _pair(element: Element) -> str:
    side = "+" if element.name in _OPENING else "-" if element.name in _CLOSING else ""
    link = element.get("startRef") or element.get("rid") or element.get("id")
    return side and f"{side}{element.name[1:]}{link}"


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
