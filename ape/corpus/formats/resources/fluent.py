"""Mozilla's Fluent. Each variant of a selection is a segment, and so is the text around it."""

import re
from collections.abc import Iterator
from functools import partial

from fluent.syntax import FluentParser, ast

from ape.corpus.document import Document, InputFile, LineCounter, check_encodable, text_document
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.values import Pieces, Syntax, code, literal, unescaped
from ape.errors import ApeError

_LINE_BREAK = re.compile(r"(?:\r?\n *)+")
# Attributes that hold a key of the keyboard, or CSS.
_NOT_TEXT = re.compile(r"key|style", re.IGNORECASE)
_FRAME = "k = "


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    line_of = LineCounter(text)
    escape = partial(_escape, encoding, line_of.line_end)
    syntax = Syntax(_read, [escape, lambda new: _with_literal_ends(escape(new))], _is_valid)
    # On a line of its own, a value that starts with these would be a variant or an attribute.
    on_own_line = syntax._replace(is_valid=lambda raw: _is_valid(raw) and raw[0] not in "[*.")
    try:
        entries = FluentParser().parse(text).body
    except RecursionError:
        raise ApeError(f"{file.name}: its placeables are nested too deeply.") from None
    slots = []
    for entry in entries:
        if isinstance(entry, ast.Junk):
            raise ApeError(
                f"{file.name}, line {line_of(_span(entry)[0])}: this is not valid Fluent "
                f"({entry.annotations[0].message}). Mend it."
            )
        if not isinstance(entry, ast.Message | ast.Term):
            continue
        name = "-" * isinstance(entry, ast.Term) + entry.id.name
        notes = (entry.comment.content,) if entry.comment and entry.comment.content else ()
        patterns = [(name, entry.value)] if entry.value else []
        # A term's attributes are grammar, such as its gender, which other messages select by.
        for attribute in entry.attributes if isinstance(entry, ast.Message) else ():
            if not _NOT_TEXT.search(attribute.id.name):
                patterns.append((f"{name}.{attribute.id.name}", attribute.value))
        for outer, pattern in patterns:
            for key, start, end in _stretches(outer, pattern):
                raw = text[start:end].strip(" \r\n")
                start = text.find(raw, start)
                if raw and _is_valid(raw):
                    indented = text[text.rfind("\n", 0, start) + 1 : start].isspace()
                    slots.append(
                        (on_own_line if indented else syntax).slot(
                            key, line_of(start), start, raw, notes
                        )
                    )
    return text_document(file, text, encoding, slots)


def _stretches(key: str, pattern: ast.Pattern) -> Iterator[tuple[str, int, int]]:
    start, end = _span(pattern)
    count = 0
    for element in pattern.elements:
        inner: ast.SyntaxNode = element
        while isinstance(inner, ast.Placeable):
            inner = inner.expression
        if isinstance(inner, ast.SelectExpression):
            yield f"{key}#{count}" if count else key, start, _span(element)[0]
            for variant in inner.variants:
                name = (
                    variant.key.name
                    if isinstance(variant.key, ast.Identifier)
                    else variant.key.value
                )
                yield from _stretches(f"{key}[{name}]{count or ''}", variant.value)
            start, count = _span(element)[1], count + 1
    yield f"{key}#{count}" if count else key, start, end


def _span(node: ast.SyntaxNode) -> tuple[int, int]:
    assert node.span is not None
    return node.span.start, node.span.end


def _pattern(raw: str) -> ast.Pattern | None:
    match FluentParser().parse(_FRAME + raw).body:
        case [ast.Message(value=value, attributes=[])]:
            return value
    return None


def _is_valid(raw: str) -> bool:
    if not raw or raw != raw.strip(" \r\n"):
        return False
    return not re.search(r"[{}\n]", raw) or _pattern(raw) is not None


def _read(raw: str) -> Pieces:
    pattern = _pattern(raw) if "{" in raw else None
    pieces, position = [], 0
    for element in pattern.elements if pattern else ():
        if isinstance(element, ast.Placeable):
            start, end = (offset - len(_FRAME) for offset in _span(element))
            pieces += _text(raw[position:start])
            spelt, position = raw[start:end], end
            if isinstance(element.expression, ast.StringLiteral):
                pieces.append(InlinePiece(element.expression.parse()["value"], spelt, False))
            else:
                pieces.append(code(spelt, spelt[1:-1]))
    return pieces + _text(raw[position:])


def _text(raw: str) -> Pieces:
    return unescaped(literal(raw), _LINE_BREAK, lambda match: "\n" * match[0].count("\n"))


def _escape(encoding: Encoding, line_end: str, text: str) -> str:
    """Braces, and the signs that a line of text may not start with, go into string literals."""
    text = re.sub(r"[{}]|(?<=\n)[\[*. ]", r'{"\g<0>"}', check_encodable(text, encoding))
    return text.replace("\n", f"{line_end}    ")


def _with_literal_ends(spelt: str) -> str:
    return re.sub(r"^[\[*. ]|(?<=[^\n ]) +\Z", r'{"\g<0>"}', spelt)
