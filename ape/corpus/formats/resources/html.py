"""HTML pages. A run of text with its inline tags is a segment, and so is an `alt` or a `title`."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from html.parser import HTMLParser
from itertools import pairwise
from typing import NamedTuple

from ape.corpus.document import (
    Document,
    InputFile,
    LineCounter,
    Patch,
    Segment,
    Slot,
    splice,
)
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import Inline, InlinePiece
from ape.corpus.formats.resources.values import (
    Pieces,
    Syntax,
    code,
    literal,
    markup,
    respell,
    unescaped,
)
from ape.corpus.languages import same_language
from ape.errors import ApeError

_CHARSET = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*["']?([\w.:-]+)""", re.I)
_INLINE = frozenset(
    "a abbr b bdi bdo big br cite code data del dfn em font i img ins kbd mark math q rp rt ruby "  # noqa: SIM905
    "s samp small span strike strong sub sup svg time tt u var wbr".split()
)
_VOID = frozenset(
    "area base br col embed hr img input link meta param source track wbr".split()  # noqa: SIM905
)
CODE_ELEMENTS = frozenset(
    "code kbd math pre samp script style svg textarea tt var xmp".split()  # noqa: SIM905
)
# For each element whose end tag may be left out, the start tags that end it.
_ENDED_BY = {
    "li": {"li"},
    "dt": {"dt", "dd"},
    "dd": {"dt", "dd"},
    "td": {"td", "th", "tr", "tbody", "tfoot"},
    "th": {"td", "th", "tr", "tbody", "tfoot"},
    "tr": {"tr", "tbody", "tfoot"},
    "option": {"option", "optgroup"},
    "head": {"body"},
}
_IN_A_PARAGRAPH = _INLINE | {"button", "input", "label", "script", "select", "textarea"}
_TEXT_ATTRIBUTES = {"alt", "title", "placeholder", "aria-label", "aria-description", "label"}
_DESCRIPTIONS = re.compile(r"(?:og:|twitter:)?(?:description|title)|keywords")
_ATTRIBUTE = re.compile(r"""([^\s"'<>/=]++)(?:\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|[^\s>]*+))?""")
_SPECIAL = re.compile(
    r"&#?\w++;?|[ \t\r\n\f]{2,}|[\t\r\n\f]"
    r"|(?P<template><%.{0,999}?%>|\{%.{0,999}?%\}|\{\{.{0,999}?\}\})",
    re.DOTALL,
)
_SPACE = " \t\r\n\f"
_MAX_DEPTH = 512


class _Tag(NamedTuple):
    """A start or end tag, or other markup, which has no name."""

    start: int
    end: int
    name: str = ""
    is_end: bool = False
    attributes: dict[str, str] = {}  # noqa: RUF012


class _TagFinder(HTMLParser):
    """Notes where each piece of the page starts. It ends where the next one does."""

    def __init__(self, text: str) -> None:
        super().__init__(convert_charrefs=True)
        self._lines = [0, *(match.end() for match in re.finditer("\n", text))]
        self.starts: list[tuple[int, _Tag | None]] = []
        self.feed(text)
        # A tag or comment that never ends runs to the end of the page. close() would try again
        # from every later `<`, in quadratic time.
        if self.rawdata.startswith("<"):
            self._note(_Tag(0, 0))
        else:
            self.close()
        self.starts.append((len(text), None))

    def tags(self) -> Iterator[_Tag]:
        for (start, tag), (end, _) in pairwise(self.starts):
            if tag:
                yield tag._replace(start=start, end=end)

    def _note(self, tag: _Tag | None) -> None:
        line, column = self.getpos()
        self.starts.append((self._lines[line - 1] + column, tag))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._note(_Tag(0, 0, tag, False, {name: value or "" for name, value in attrs}))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)

    def handle_endtag(self, tag: str) -> None:
        self._note(_Tag(0, 0, tag, True))

    def handle_data(self, data: str) -> None:
        self._note(None)

    def handle_comment(self, data: str) -> None:
        self._note(_Tag(0, 0))

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]


class _OpenElement(NamedTuple):
    name: str
    language: str
    translate: bool
    is_code: bool


def is_untranslatable(name: str, attributes: dict[str, str]) -> bool:
    unwanted = attributes.get("translate", "").lower() == "no"
    return name in CODE_ELEMENTS or unwanted or "notranslate" in attributes.get("class", "").split()


@dataclass
class HtmlReader:
    """Reads a page, or the part of another file that is `text` and starts at `offset` there."""

    text: str
    encoding: Encoding
    line_of: LineCounter
    offset: int = 0

    def slots(self) -> list[Slot]:
        self._slots: list[Slot] = []
        self._stack = [_OpenElement("", "", True, False)]
        self._start = 0
        self._markup: list[tuple[int, int]] = []
        # The depth and the start of an inline element that is kept whole, as one piece of markup.
        self._kept: tuple[int, int] | None = None
        for tag in _TagFinder(self.text).tags():
            self._read(tag)
        self._end_run(len(self.text), len(self.text))
        return sorted(self._slots, key=lambda slot: slot.start)

    def _read(self, tag: _Tag) -> None:
        stack = self._stack
        if (not tag.name and self.text[tag.start : tag.start + 3].lower() in ("<!d", "<?x")) or (
            tag.name and tag.name not in _INLINE and not self._is_inside_kept(tag)
        ):
            self._end_run(tag.start, tag.end)
        elif not self._kept:
            self._markup.append((tag.start, tag.end))
        if tag.is_end:
            depths = range(len(stack) - 1, 0, -1)
            del stack[next((n for n in depths if stack[n].name == tag.name), len(stack)) :]
            if self._kept and len(stack) <= self._kept[0]:
                self._markup[-1], self._kept = (self._kept[1], tag.end), None
        elif tag.name:
            self._open(tag)

    def _is_inside_kept(self, tag: _Tag) -> bool:
        """An end tag of an outer element ends a kept one that was left open."""
        if self._kept is None:
            return False
        return not tag.is_end or any(e.name == tag.name for e in self._stack[self._kept[0] :])

    def _open(self, tag: _Tag) -> None:
        stack, name, attributes = self._stack, tag.name, tag.attributes
        while not self._kept and (
            name in _ENDED_BY.get(stack[-1].name, ())
            or (stack[-1].name == "p" and name not in _IN_A_PARAGRAPH)
        ):
            stack.pop()
        outer = stack[-1]
        language = attributes.get("lang", attributes.get("xml:lang", outer.language))
        translate = outer.translate or attributes.get("translate", "no").lower() in ("yes", "")
        translate &= not is_untranslatable(name, attributes)
        element = _OpenElement(name, language, translate, outer.is_code or name in CODE_ELEMENTS)
        if not self._kept and (translate or name == "textarea") and not outer.is_code:
            self._attributes(tag, language)
        if name in _VOID or self.text.startswith("/>", tag.end - 2):
            return
        foreign = outer.language and not same_language(language, outer.language)
        if name in _INLINE and not self._kept and (foreign or not translate):
            self._kept = len(stack), tag.start
        if len(stack) < _MAX_DEPTH:
            stack.append(element)

    def _end_run(self, end: int, resume: int) -> None:
        element, start, spans = (
            self._stack[self._kept[0] - 1 if self._kept else -1],
            self._start,
            self._markup,
        )
        if self._kept:
            spans[-1] = self._kept[1], end
        self._start, self._markup, self._kept = resume, [], None
        raw = self.text[start:end].strip(_SPACE)
        if not raw or element.is_code:
            return
        start = self.text.find(raw, start)
        shifted = tuple((first - start, last - start) for first, last in spans)
        inline = Inline(_pieces(raw, shifted))
        if any(map(str.isalpha, inline.words)):
            spell = partial(_spell, self.encoding, raw, shifted)
            block = next(e.name for e in reversed(self._stack) if e.name not in _INLINE)
            slot = self._slot(start, raw, inline.text, spell, block, element.language)
            self._slots.append(slot._replace(locked=not element.translate))

    def _attributes(self, tag: _Tag, language: str) -> None:
        given, wanted = tag.attributes, set(_TEXT_ATTRIBUTES)
        if tag.name == "meta" and _DESCRIPTIONS.fullmatch(
            given.get("name") or given.get("property", "")
        ):
            wanted.add("content")
        # The value of a button with a name is sent to the server, which may test it.
        if (
            given.get("type") in ("button", "submit", "reset")
            and tag.name == "input"
            and "name" not in given
        ):
            wanted.add("value")
        if wanted.isdisjoint(given):
            return
        for found in _ATTRIBUTE.finditer(self.text, tag.start + 1 + len(tag.name), tag.end):
            group = 2 if found[2] else 3
            if found[1].lower() in wanted and (raw := found[group]):
                syntax = Syntax(_read_text, [partial(_escape, self.encoding, quotes=True)])
                spell, key = partial(syntax.spell, raw), f"{tag.name} {found[1].lower()}"
                self._slots.append(
                    self._slot(found.start(group), raw, syntax.text(raw), spell, key, language)
                )

    def _slot(
        self, start: int, raw: str, text: str, spell: Callable[[str], str], key: str, language: str
    ) -> Slot:
        start += self.offset
        line = self.line_of(start)
        segment = Segment(str(line), line, None, text)
        return Slot(segment, start, start + len(raw), spell, language=language, key=key or "text")


def open_document(file: InputFile) -> Document:
    declared = _CHARSET.search(file.data, 0, 4096)
    text, encoding = file.decode(declared[1].decode() if declared else None)
    try:
        slots = HtmlReader(text, encoding, LineCounter(text)).slots()
    except AssertionError as error:
        raise ApeError(f"{file.name}: this is not valid HTML ({error}). Mend it.") from None
    return Document(file, slots, partial(assemble_html, text, encoding))


def assemble_html(text: str, encoding: Encoding, patches: list[Patch]) -> bytes:
    """An attribute may stand in a tag inside a changed segment, whose new spelling then gets it."""
    changes: list[tuple[int, int, str]] = []
    inner: dict[int, list[Patch]] = {}
    for patch in sorted(patches, key=lambda patch: (patch.start, -patch.end)):
        if changes and patch.start < changes[-1][1]:
            inner.setdefault(len(changes) - 1, []).append(patch)
        else:
            changes.append(patch[:3])
    for index, found in inner.items():
        start, end, spelt = changes[index]
        places = []
        for patch in found:
            # The tag up to the end of this value tells the place, however the tags have moved.
            opening = text.rfind("<", start, patch.start)
            known = text[opening : patch.end + 1]
            ends = [match.end() - 1 for match in re.finditer(re.escape(known), spelt)]
            last = ends[text.count(known, start, opening)]
            places.append((last - (patch.end - patch.start), last, patch.text))
        changes[index] = start, end, splice(spelt, places)
    return encoding.encode(splice(text, changes))


def _pieces(raw: str, spans: tuple[tuple[int, int], ...]) -> Pieces:
    pieces, position = [], 0
    for start, end in spans:
        piece = markup(raw[start:end])
        name = re.match(r"<(\w*)", piece.shown)
        if name and name[1].lower() in _VOID and not piece.shown.endswith("/>"):
            piece = piece._replace(shown=f"{piece.shown[:-1]}/>")
        pieces += [*_read_text(raw[position:start]), piece]
        position = end
    return pieces + _read_text(raw[position:])


def _read_text(raw: str) -> Pieces:
    return unescaped(literal(raw), _SPECIAL, _meaning)


def _meaning(match: re.Match[str]) -> str | InlinePiece:
    if match["template"]:
        return code(match[0])
    return html.unescape(match[0]) if match[0][0] == "&" else " "


def _spell(encoding: Encoding, raw: str, spans: tuple[tuple[int, int], ...], text: str) -> str:
    runs = Inline(_pieces(raw, spans)).runs(text, markup_only=True)
    return "".join(respell(old, new, partial(_escape, encoding)) + tag for old, new, tag in runs)


def _escape(encoding: Encoding, text: str, quotes: bool = False) -> str:
    spelt = html.escape(text, quotes)
    return spelt.encode(encoding.codec, "xmlcharrefreplace").decode(encoding.codec)
