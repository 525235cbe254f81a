"""Markdown: the text of paragraphs, headings and table cells. Front matter and code stay."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise, repeat
from typing import Any

from ape.corpus.document import Document, InputFile, LineCounter, Slot, check_encodable
from ape.corpus.encoding import Encoding
from ape.corpus.formats.resources.html import HtmlReader, assemble_html
from ape.corpus.formats.resources.markdown_inline import markdown_pieces, parser
from ape.corpus.formats.resources.values import Syntax

_BREAK = r"(?>\r\n?|\n)"
_FRONT_MATTER = re.compile(
    rf"(---|\+\+\+)[ \t]*{_BREAK}(?:[^\r\n]*+{_BREAK})*?(?:\1|\.\.\.)[ \t]*(?:{_BREAK}|\Z)"
)
_LANGUAGE = re.compile(r"""[\r\n](?:lang|language|locale) *[:=] *["']?([a-z]{2,3}(?:[-_]\w+)*)\b""")
# Lines that site generators read: containers, admonitions, tabs, includes and imports.
_DIRECTIVE = re.compile(r":::|!!! |\?\?\?\+? |=== \"|--8<--|\[TOC\]|import .* from |export const ")
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|#+=!$:{-]|(?<=\d)[.)]")


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    front = found[0] if (found := _FRONT_MATTER.match(text)) else ""
    language = found[1] if (found := _LANGUAGE.search(front)) else ""
    slots = [
        slot._replace(language=slot.language or language)
        for slot in _MarkdownReader(text, encoding, len(front)).slots()
    ]
    return Document(file, slots, partial(assemble_html, text, encoding))


class _MarkdownReader:
    """markdown-it tells the lines of each block. Its text is then looked for in them."""

    def __init__(self, text: str, encoding: Encoding, start: int) -> None:
        self.text, self.encoding, self.line_of = text, encoding, LineCounter(text)
        ends = (match.end() for match in re.compile(_BREAK).finditer(text, start))
        self.lines = [start, *ends, len(text)]
        self.position = start
        self.env: dict[str, Any] = {"references": {}}

    def slots(self) -> Iterator[Slot]:
        tokens = parser().parse(self.text[self.lines[0] :], self.env)
        read = partial(markdown_pieces, self.env["references"])
        kinds = []
        for token in tokens:
            if token.nesting > 0:
                kinds.append(token.tag)
            elif token.nesting < 0:
                kinds.pop()
            elif token.type == "html_block" and token.map and "blockquote" not in kinds:
                start, end = (self.lines[line] for line in token.map)
                if not kinds:
                    yield from HtmlReader(
                        self.text[start:end], self.encoding, self.line_of, start
                    ).slots()
            elif token.type == "inline" and token.map and token.content.strip():
                escapes = [partial(_escape, self.encoding, pattern) for pattern in (None, _SPECIAL)]
                for spans in self._stretches(token.content, token.map[0], kinds[-1]):
                    yield self._slot(Syntax(read, escapes), spans, kinds)

    def _stretches(self, content: str, first: int, kind: str) -> Iterator[list[tuple[int, int]]]:
        """The spans of the content's lines, in runs without a directive."""
        spans: list[tuple[int, int]] = []
        for number, line in enumerate(content.split("\n"), first):
            line = line.lstrip(" \t")
            low, high = max(self.position, self.lines[number]), self.lines[number + 1]
            if kind in ("td", "th"):
                line = line.replace("|", "\\|")
            # A cell or a heading may have more after it. Other text ends its line.
            ends_line = kind not in ("td", "th") and not self.text[low:high].rstrip().endswith("#")
            start = (self.text.rfind if ends_line else self.text.find)(line, low, high)
            if start < 0:
                return
            self.position = start + len(line)
            if not _DIRECTIVE.match(line):
                spans.append((start, self.position))
            elif spans:
                yield spans
                spans = []
        if spans:
            yield spans

    def _slot(self, syntax: Syntax, spans: list[tuple[int, int]], kinds: list[str]) -> Slot:
        spans[-1] = spans[-1][0], spans[-1][0] + len(self.text[slice(*spans[-1])].rstrip(" \t"))
        raw = "\n".join(self.text[start:end] for start, end in spans)
        gaps = [self.text[end:start] for (_, end), (start, _) in pairwise(spans)]
        syntax = syntax._replace(is_valid=partial(_keeps_its_block, kinds[-1], raw))
        line = self.line_of(spans[0][0])
        slot = syntax.slot(str(line), line, spans[0][0], raw)
        spell = partial(_with_gaps, gaps, slot.spell) if gaps else slot.spell
        return slot._replace(end=spans[-1][1], spell=spell, key=" ".join(kinds))


def _escape(encoding: Encoding, special: re.Pattern[str] | None, text: str) -> str:
    text = check_encodable(text, encoding)
    return special.sub(r"\\\g<0>", text) if special else text


def _keeps_its_block(kind: str, old: str, new: str) -> bool:
    """As text that starts with `- ` would not, or a bar in a cell."""
    if new != new.strip() or (kind in ("td", "th") and re.search(r"(?<!\\)\|", new)):
        return False

    def blocks(raw: str) -> list[tuple[str, bool]]:
        framed = raw if kind == "p" or "\n" in raw else f"# {raw}"
        return [(token.type, token.content == raw) for token in parser().parse(framed)]

    return blocks(new) == blocks(old)


def _with_gaps(gaps: list[str], spell: Callable[[str], str], text: str) -> str:
    """Puts back what stood between the lines: their ends, indents and marks of quotation."""
    first, *lines = spell(text).split("\n")
    return first + "".join(map(str.__add__, chain(gaps, repeat(gaps[-1])), lines))
