"""Moses XML markup: `<x translation="new words">old words</x>` forces a translation."""

import re
from dataclasses import replace
from html import unescape
from typing import NamedTuple

import regex

from ape.errors import ApeError
from ape.model.corrector import Corrector
from ape.search.nbest import Span
from ape.text.edits import Correction
from ape.text.protected import TAG
from ape.text.tokeniser import UNSPACED

_TAG = regex.compile(TAG)
_NAME = re.compile(r"</?([\w:.-]+)")
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(?:"((?:\\"|[^"])*)"|'([^']*)')""")
_ENTITY = re.compile(r"&#?\w+;")
_TWO_WORDS = regex.compile(rf"[\w--[{UNSPACED}]]{{2}}", regex.V1)
# These limit reordering in Moses. Nothing moves across a forced translation in any case.
_DROPPED = ("wall", "zone")


class MarkedUp(NamedTuple):
    """`text` has no markup left. The translations stand in it at `forced`."""

    text: str
    forced: tuple[Span, ...]


def read_markup(line: str, where: str) -> MarkedUp:
    """A tag that is not Moses's is an inline tag, and stays."""
    text, done = "", 0
    forced: list[Span] = []
    tags = _TAG.finditer(line)
    for tag in tags:
        name = _NAME.findall(tag[0])[0]
        attributes = {key: double or single for key, double, single in _ATTRIBUTE.findall(tag[0])}
        translations = attributes.get("translation", attributes.get("english"))
        if translations is None and name not in _DROPPED:
            continue
        text = _joined(text, line[done : tag.start()], done > 0)
        done = tag.end()
        if translations is None:
            continue
        closing = next(tags, None)
        if tag[0].endswith("/>") or not closing or closing[0] != f"</{name}>":
            raise ApeError(f"{where}: {tag[0]} must be closed by </{name}> before any other tag.")
        if "span" in attributes:
            raise ApeError(f"{where}: `span` is not supported. Put the tags around the words.")
        # As in Moses, an empty translation forces nothing.
        translation = _likeliest(translations, attributes.get("prob"), where)
        text = _joined(text, translation or line[done : closing.start()].strip(), True)
        if translation:
            forced.append((len(text) - len(translation), len(text)))
        done = closing.end()
    if done and not line[done:].strip():
        text = text.rstrip() + line[done:]
    else:
        text = _joined(text, line[done:], done > 0)
    return MarkedUp(text, tuple(forced))


def correct_marked_up(corrector: Corrector, segment: MarkedUp, source: str | None) -> Correction:
    """The edits are those around the forced translations, with offsets into `segment.text`."""
    terms = corrector.glossary.forcing(segment.forced)
    return replace(corrector, glossary=terms).correct([segment.text], [source])[0]


def _joined(left: str, right: str, at_markup: bool) -> str:
    """Markup parts two words, and the spaces on its two sides count once."""
    if at_markup and (not left or left[-1] == " "):
        right = right.lstrip(" ")
    return left + " " * bool(_TWO_WORDS.fullmatch(left[-1:] + right[:1])) + right


def _likeliest(translations: str, probabilities: str | None, where: str) -> str:
    options = translations.split("||")
    try:
        chances = list(map(float, probabilities.split("||"))) if probabilities else None
        pairs = list(zip(chances or [1.0] * len(options), options, strict=True))
    except ValueError as error:
        raise ApeError(
            f"{where}: `prob` must have one number for each translation, with || between them."
        ) from error
    best = max(pairs, key=lambda pair: pair[0])[1].replace('\\"', '"')
    return _ENTITY.sub(lambda entity: unescape(entity[0]), best).strip()
