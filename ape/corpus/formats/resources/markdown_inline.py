"""The inline content of Markdown as text and markup, by watching markdown-it's rules at work.

Its tokens do not say where they stand, but each of its rules starts and ends somewhere.
"""

import re
import zlib
from collections.abc import Callable
from functools import cache, partial
from html.parser import HTMLParser
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.html import is_untranslatable
from ape.corpus.formats.resources.values import Pieces, code, literal, markup, unescaped

_Rule = Callable[[StateInline, bool], bool]
_STEPS = "ape_steps"
# What common dialects add: footnotes, alerts, wiki links, templates, attributes, roles, formulas,
# emoji, and the labels of links that another file defines.
_EXTENSION = re.compile(
    r"\[[\^!][^\[\]]{1,99}+\]|\[\[[^\[\]]{1,199}+\]\]|(?<=\])\[[^\[\]]{1,99}+\]"
    r"|\{%.{0,999}?%\}|\{\{.{0,999}?\}\}|\{[#.:][^{}]{1,199}+\}"
    r"|\$\$[^$]{1,9999}+\$\$|(?<!\w)\$[^\s$][^$\n]{0,199}+(?<=\S)\$(?!\w)|(?<!\w):[a-z][a-z_]{1,30}+:(?!\w)"
    r"|^\[[ xX]\](?= )",
    re.DOTALL,
)
_BREAK = re.compile(r"(?P<hard> {2,}\n *)|[ \t]*\n[ \t]*")


class _Step(NamedTuple):
    rule: str
    start: int
    end: int
    tokens: list[Token]


@cache
def parser() -> MarkdownIt:
    """CommonMark with GitHub's tables and strikethrough."""
    md = (
        MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable(["inline", "text_join"])
    )
    ruler = md.inline.ruler
    ruler.before("escape", "extension", _extension)
    for name, rule in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True):
        if name not in ("text", "newline"):
            ruler.at(name, partial(_watched, name, rule))
    # These would join the tokens that tell what became of each `*`.
    md.inline.ruler2.disable("fragments_join")
    md.validateLink = lambda url: True  # type: ignore[method-assign]
    return md


def _extension(state: StateInline, silent: bool) -> bool:
    found = _EXTENSION.match(state.src, state.pos, state.posMax)
    if found:
        if not silent:
            state.push("extension", "", 0)
        state.pos = found.end()
    return bool(found)


def _watched(name: str, rule: _Rule, state: StateInline, silent: bool) -> bool:
    start, count, pending = state.pos, len(state.tokens), bool(state.pending)
    if not rule(state, silent):
        return False
    source, steps = state.env[_STEPS]
    if not silent and state.src is source:
        steps.append(_Step(name, start, state.pos, state.tokens[count + pending :]))
    return True


def markdown_pieces(references: dict[str, Any], raw: str) -> Pieces:
    steps: list[_Step] = []
    md = parser()
    md.inline.parse(raw, md, {"references": references, _STEPS: (raw, steps)}, [])
    found = [span for step in steps for span in _spans(references, raw, step)]
    pieces, position = [], 0
    for start, piece in sorted(found, key=lambda span: span[0]):
        if start >= position:
            pieces += [*_text(raw[position:start]), piece]
            position = start + len(piece.raw)
    return _with_code_elements_whole(pieces + _text(raw[position:]))


def _text(raw: str) -> Pieces:
    return unescaped(literal(raw), _BREAK, lambda m: InlinePiece("<br/>", "") if m["hard"] else " ")


def _spans(references: dict[str, Any], raw: str, step: _Step) -> list[tuple[int, InlinePiece]]:
    """The pieces that a rule took for more than plain text, each with its start."""
    rule, start, end, tokens = step
    spelt = raw[start:end]
    if not tokens:
        return []
    if rule in ("escape", "entity"):
        if tokens[-1].type == "hardbreak":
            return [(start, InlinePiece("<br/>", spelt))]
        return [(start, InlinePiece(tokens[-1].content, spelt, False))]
    if rule in ("emphasis", "strikethrough"):
        return [(start + offset, piece) for offset, piece in _delimiters(spelt, tokens)]
    if rule not in ("link", "image"):
        return [(start, markup(spelt) if rule == "html_inline" else code(spelt))]
    opening = "[" if rule == "link" else "!["
    md = parser()
    state = StateInline(spelt, md, {"references": references, _STEPS: (None, [])}, [])
    label_end = md.helpers.parseLinkLabel(state, len(opening) - 1)
    # Without a target, the label is also the name of the link's definition.
    if spelt[label_end:] in ("]", "][]") or label_end < 0:
        return [(start, code(spelt))]
    # The target stands in the closing piece, so each pair needs a name of its own.
    name = f"a{zlib.crc32(spelt[label_end:].encode()) % 10_000}"
    spans = [
        (start, InlinePiece(f"<{name}>", opening)),
        (start + label_end, InlinePiece(f"</{name}>", spelt[label_end:])),
    ]
    position = start + len(opening)
    for piece in markdown_pieces(references, spelt[2:label_end]) if rule == "image" else ():
        spans.append((position, piece))
        position += len(piece.raw)
    return spans


def _delimiters(spelt: str, tokens: list[Token]) -> list[tuple[int, InlinePiece]]:
    """A run has a token for each `*` or `~~`. Of the two of a `**`, one is left empty."""
    pieces, offset = [], 0
    for token in tokens:
        if token.type == "text":
            offset += len(token.content)
        else:
            slash = "/" * (token.nesting < 0)
            pieces.append((offset, InlinePiece(f"<{slash}{token.tag}>", token.markup)))
            offset += len(token.markup)
    return pieces


class _StartTag(HTMLParser):
    untranslatable = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if is_untranslatable(tag, {name: value or "" for name, value in attrs}):
            self.untranslatable = tag


def _with_code_elements_whole(pieces: Pieces) -> Pieces:
    """As in `<kbd>Ctrl</kbd>`."""
    whole: Pieces = []
    remaining = iter(pieces)
    for piece in remaining:
        name = ""
        if piece.is_markup and re.match(r"<\w", piece.raw) and not piece.raw.endswith("/>"):
            (tag := _StartTag()).feed(piece.raw)
            name = tag.untranslatable
        raws, depth = [piece.raw], 1
        for inner in remaining if name else ():
            raws.append(inner.raw)
            if inner.is_markup and (found := re.match(rf"<(/?){name}\b", inner.raw, re.IGNORECASE)):
                depth += -1 if found[1] else 1
            if not depth:
                break
        whole.append(code("".join(raws)) if name else piece)
    return whole
