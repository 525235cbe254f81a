"""The tree over an input segment's words, from a bracketed parse or from a derivation."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from ape.errors import ApeError
from ape.search.nbest import Derivation, Rule, Span

_TREEBANK_SIGNS = {
    "-LRB-": "(",
    "-RRB-": ")",
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
    "``": '"',
    "''": '"',
}
_TREEBANK_SIGN = re.compile("|".join(_TREEBANK_SIGNS))


@dataclass(frozen=True)
class Tree:
    """A node is a span of words, and comes after its parent. The root's parent is None."""

    spans: tuple[Span, ...]
    parents: tuple[int | None, ...]

    @classmethod
    def of(cls, length: int, spans: Iterable[Span]) -> "Tree":
        """The spans must not cross. Each word is a node too, and so is the whole."""
        every = {*spans, (0, length), *((at, at + 1) for at in range(length))}
        ordered = sorted((s for s in every if s[0] < s[1]), key=lambda s: (s[0], -s[1]))
        parents: list[int | None] = []
        path: list[int] = []
        for node, (_, end) in enumerate(ordered):
            while path and ordered[path[-1]][1] < end:
                path.pop()
            parents.append(path[-1] if path else None)
            path.append(node)
        return cls(tuple(ordered), tuple(parents))

    def frontier(self, size: int) -> list[Span]:
        """The highest nodes of at most `size` words. Each word is in exactly one."""
        fits = [end - begin <= size for begin, end in self.spans]
        return [
            self.spans[node]
            for node, parent in enumerate(self.parents)
            if fits[node] and (parent is None or not fits[parent])
        ]


def tree_of_derivation(derivation: Derivation, length: int) -> Tree:
    """A node for each rule. Glue says nothing about structure, so glued rules are halved evenly."""
    rows = [derivation.rules, *(gap for rule in derivation.all_rules() for gap in rule.gaps)]
    return Tree.of(length, (span for rules in rows for span in _halves(sorted(rules))))


def _halves(rules: Sequence[Rule]) -> Iterator[Span]:
    if rules:
        yield rules[0].input[0], rules[-1].input[1]
    if middle := len(rules) // 2:
        yield from _halves(rules[:middle])
        yield from _halves(rules[middle:])


def tree_of_parse(parse: str, words: Sequence[str], place: str) -> Tree:
    """The parser may split words differently: a constituent that cuts a word is left out."""
    from nltk.tree import Tree as Parse

    letters: list[str] = []
    constituents: list[Span] = []

    def read(node: Any) -> None:
        begin = len(letters)
        if isinstance(node, str):
            letters.extend(_letters(node))
        else:
            for child in node:
                read(child)
        constituents.append((begin, len(letters)))

    try:
        read(Parse.fromstring(parse))
    except (ValueError, RecursionError):
        raise ApeError(
            f"{place}: this is not one bracketed parse. Write each on one line, as in "
            "(S (NP Es) (VP regnet)), with -LRB- and -RRB- for brackets in the text."
        ) from None
    spelt = [_letters(word) for word in words]
    if "".join(letters) != "".join(spelt):
        raise ApeError(
            f"{place}: the parse is not of the MT {' '.join(words)[:80]!r}. Parse the raw MT, one "
            "line for each segment, or leave the line empty."
        )
    word_at = {offset: at for at, offset in enumerate(accumulate(map(len, spelt), initial=0))}
    whole = (span for span in constituents if span[0] in word_at and span[1] in word_at)
    return Tree.of(len(words), ((word_at[begin], word_at[end]) for begin, end in whole))


def _letters(word: str) -> str:
    plain = _TREEBANK_SIGN.sub(lambda sign: _TREEBANK_SIGNS[sign[0]], word)
    return "".join(unicodedata.normalize("NFC", plain).split())
