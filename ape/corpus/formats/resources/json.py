"""Messages in JSON: nested as for i18next, Flutter's ARB, and objects that describe a message."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, NoReturn

from ape.corpus.document import (
    Document,
    InputFile,
    LineCounter,
    Slot,
    UnwritableError,
    text_document,
)
from ape.corpus.encoding import Encoding
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.key_paths import KeyPath, with_languages
from ape.corpus.formats.resources.values import (
    UNICODE_ESCAPE,
    Pieces,
    Syntax,
    backslash_escape,
    literal,
    unescaped,
    unicode_meaning,
    with_references,
)
from ape.corpus.formats.xml import MAX_DEPTH
from ape.errors import ApeError

# Comments and a comma after the last member are let through, as many tools do.
_TOKEN = re.compile(
    r'(?:[\s\x1a]++|//[^\r\n]*+|/\*.*?\*/)*+(?:(?P<string>"(?:[^"\\\r\n]++|\\["\\/bfnrt]'
    r'|\\u[0-9a-fA-F]{4})*+")|(?P<other>-?\d[\d.eE+-]*+|true|false|null)|(?P<sign>.|\Z))',
    re.DOTALL,
)
_ESCAPE = re.compile(rf"{UNICODE_ESCAPE}|\\.")
_MEANINGS = dict(zip("bfnrt", "\b\f\n\r\t", strict=True))
_SPELLINGS = {"\\": "\\\\", '"': '\\"'} | {said: f"\\{key}" for key, said in _MEANINGS.items()}
_NOT_A_MESSAGE = re.compile(r"@|\$(?:schema|id|ref|comment)$|//|_+comments?|_meta|smartling$")
# Chrome, FormatJS, Transifex and Lokalise wrap each message in an object.
_MESSAGE_FIELDS = {"message", "defaultMessage", "string", "translation"}
_NOTE_FIELDS = ("description", "developer_comment", "context", "notes", "comment")
_OTHER_FIELDS = {*_NOTE_FIELDS, "placeholders", "character_limit", "limit", "id", "tags", "meaning"}
_QUOTED_ARGUMENT = re.compile(r"(?<!')'\{(?!\{)")


class JsonLeaf(NamedTuple):
    """A value that is no object or array, as the file spells it."""

    path: KeyPath
    start: int
    raw: str

    @property
    def is_string(self) -> bool:
        return self.raw[0] == '"'

    @property
    def text(self) -> str:
        return _plain(self.raw) if self.is_string else self.raw


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    leaves = list(json_leaves(file.name, text))
    syntax, line_of = json_syntax(text, encoding), LineCounter(text)
    values = {leaf.path: leaf for leaf in leaves}
    fields = {leaf.path[1:2] for leaf in leaves if not _NOT_A_MESSAGE.match("".join(leaf.path[:1]))}
    names = {"".join(field) for field in fields}
    wrapped = len(names & _MESSAGE_FIELDS) == 1 and names <= _MESSAGE_FIELDS | _OTHER_FIELDS
    locale = values.get(("@@locale",))
    paths, slots = [], []
    for leaf in leaves:
        path = leaf.path
        if not leaf.is_string or any(map(_NOT_A_MESSAGE.match, path)):
            continue
        if wrapped and path[1] not in _MESSAGE_FIELDS:
            continue
        owner = path[0] if wrapped else f"@{path[0]}"
        notes = [values[owner, field].text for field in _NOTE_FIELDS if (owner, field) in values]
        if limit := values.get((owner, "character_limit")):
            notes.append(f"Max {limit.text} characters")
        slot = json_slot(syntax, leaf, ".".join(path), line_of(leaf.start), tuple(notes))
        paths.append(path)
        slots.append(slot._replace(language=locale.text) if locale else slot)
    return text_document(
        file, text, encoding, slots if locale else with_languages(file, paths, slots)
    )


def json_syntax(text: str, encoding: Encoding) -> Syntax:
    """A file that escapes all beyond ASCII goes on doing so."""
    escapes = text.isascii() and re.search(r"\\u(?!00[0-7])", text)
    return Syntax(_read, [backslash_escape(_SPELLINGS, Encoding("ascii") if escapes else encoding)])


def json_slot(syntax: Syntax, leaf: JsonLeaf, key: str, line: int, notes: tuple[str, ...]) -> Slot:
    slot = syntax.slot(key, line, leaf.start + 1, leaf.raw[1:-1], notes)
    return slot._replace(spell=partial(_spell, slot.spell, leaf.raw)) if "{" in leaf.raw else slot


def _spell(spell: Callable[[str], str], raw: str, text: str) -> str:
    if len(_QUOTED_ARGUMENT.findall(text)) > len(_QUOTED_ARGUMENT.findall(raw)):
        raise UnwritableError("put an apostrophe before a placeholder, which ICU takes for quoting")
    return spell(text)


def json_leaves(name: str, text: str) -> Iterator[JsonLeaf]:
    """The standard json module cannot say where a value stands."""
    tokens = _TOKEN.finditer(text)

    def refuse(token: re.Match[str], reason: str) -> NoReturn:
        line = LineCounter(text)(token.start(token.lastgroup or 0))
        raise ApeError(f"{name}, line {line}: this is not valid JSON ({reason}). Mend it.")

    def value(token: re.Match[str], path: KeyPath) -> Iterator[JsonLeaf]:
        if token.lastgroup in ("string", "other"):
            yield JsonLeaf(path, token.start(token.lastgroup), token[token.lastgroup])
            return
        closing = {"{": "}", "[": "]"}.get(token["sign"]) or refuse(token, "a value is expected")
        if len(path) >= MAX_DEPTH:
            refuse(token, f"nested deeper than the limit of {MAX_DEPTH}")
        count = 0
        while (token := next(tokens))["sign"] != closing:
            key = str(count)
            if closing == "}":
                if not token["string"] or next(tokens)["sign"] != ":":
                    refuse(token, "a key in double quotes and a colon are expected")
                key, token = _plain(token["string"]), next(tokens)
            yield from value(token, (*path, key))
            count += 1
            if (token := next(tokens))["sign"] == closing:
                break
            if token["sign"] != ",":
                refuse(token, f"a comma or {closing} is expected")

    if (first := next(tokens))["sign"] != "":
        yield from (leaf for leaf in value(first, ()) if leaf.path)
        if (last := next(tokens))["sign"] != "":
            refuse(last, "there is more after its end")


def _plain(string: str) -> str:
    raw = string[1:-1]
    return (
        "".join(p.shown for p in unescaped(literal(raw), _ESCAPE, _meaning)) if "\\" in raw else raw
    )


def _read(raw: str) -> Pieces:
    return with_references(unescaped(literal(raw), _ESCAPE, _meaning))


def _meaning(escape: re.Match[str]) -> str | InlinePiece:
    letter = escape[0][1]
    return unicode_meaning(escape[0]) if letter == "u" else _MEANINGS.get(letter, letter)
