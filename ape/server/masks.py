"""Puts masks in the place of what must not be translated or edited, and takes them off again."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser

from ape.text.code_spans import Code, CodeKind, find_code

_CODE = {"code", "pre", "script", "style", "kbd", "samp"}
_VOID = {
    *("area", "base", "br", "col", "embed", "hr", "img"),
    *("input", "link", "meta", "source", "track", "wbr"),
}
# Their end tag may be left out, and the next of their kind ends them.
_ENDED_BY_SIBLING = {"p", "li", "dt", "dd", "td", "th", "tr", "option"}


class Masks:
    """The masks of one segment. The same code gets the same mask in the source and in the MT."""

    def __init__(self, *texts: str) -> None:
        # With a name that none of the texts has. `[Z1]` is a placeholder to the model.
        self._name = "Z"
        while any(f"[{self._name}" in text for text in texts):
            self._name += "Z"
        self._mask = re.compile(rf"\[{self._name}\d+\]")
        self._masks: dict[str, str] = {}

    def hide(self, text: str, spans: Iterable[tuple[int, int]]) -> str:
        """The spans are in order."""
        pieces, done = [], 0
        for start, end in spans:
            mask = f"[{self._name}{len(self._masks) + 1}]"
            pieces += [text[done:start], self._masks.setdefault(text[start:end], mask)]
            done = end
        return "".join(pieces) + text[done:]

    def restore(self, masked: str, changed: str) -> str | None:
        """`changed` without masks; None if the change lost or added one."""
        if Counter(self._mask.findall(masked)) != Counter(self._mask.findall(changed)):
            return None
        originals = {mask: code for code, mask in self._masks.items()}
        return self._mask.sub(lambda mask: originals[mask[0]], changed)


def tags_and_placeholders(text: str) -> list[Code]:
    """Without URLs and e-mail addresses, which are typed and read as words."""
    kinds = (CodeKind.TAG, CodeKind.PLACEHOLDER)
    return [code for code in find_code(text) if code.kind in kinds and not code.text[0].isalnum()]


def untranslatable_html(html: str) -> Iterator[tuple[int, int]]:
    """Whole elements with their tags, and comments. An element that is not closed runs on."""
    opened: list[str] = []
    # The start of the element being passed over, and how many elements are open around it.
    start, depth = None, 0
    for kind, name, is_protected, begin, end in _Markup.of(html):
        is_sibling = kind == "start" and name in _ENDED_BY_SIBLING and opened[-1:] == [name]
        if is_sibling or (kind == "end" and name in opened):
            del opened[len(opened) - 1 - opened[::-1].index(name) :]
            if start is not None and len(opened) <= depth:
                yield start, end if kind == "end" and len(opened) == depth else begin
                start = None
        if kind == "comment" and start is None:
            yield begin, end
        elif kind == "start" and name not in _VOID:
            if is_protected and start is None:
                start, depth = begin, len(opened)
            opened.append(name)
    if start is not None:
        yield start, len(html)


class _Markup(HTMLParser):
    """Lists tags and comments as (kind, name, is protected, start, end)."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self._html = html
        self._lines = [0, *(found.end() for found in re.finditer("\n", html))]
        self._found: list[tuple[str, str, bool, int, int]] = []

    @classmethod
    def of(cls, html: str) -> list[tuple[str, str, bool, int, int]]:
        parser = cls(html)
        # Older parsers give up at `<![`, which HTML reads as a comment.
        parser.feed(html.replace("<![", "<!_"))
        return parser._found

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {name: (value or "").lower() for name, value in attrs}
        is_marked = values.get("translate") == "no"
        is_marked |= "notranslate" in values.get("class", "").split()
        end = self._start + len(self.get_starttag_text() or "")
        self._found.append(("start", tag, tag in _CODE or is_marked, self._start, end))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Has no contents."""

    def handle_endtag(self, tag: str) -> None:
        self._found.append(("end", tag, False, self._start, self._past(">", self._start)))

    def handle_comment(self, data: str) -> None:
        opening = "<!--" if self._html.startswith("<!--", self._start) else "<!"
        end = self._past(">", self._start + len(opening + data))
        self._found.append(("comment", "", True, self._start, end))

    @property
    def _start(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def _past(self, character: str, start: int) -> int:
        return self._html.find(character, start) + 1 or len(self._html)
