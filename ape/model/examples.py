"""The training pairs that show an edit being made."""

from collections.abc import Iterator
from typing import NamedTuple

from ape.model.loaded import Model
from ape.text.edits import Correction, Edit
from ape.text.open_vocabulary import OpenVocabulary
from ape.text.tokeniser import Tokeniser

_SEARCHED = 300
SHOWN = 3


class Example(NamedTuple):
    """A training pair and where it stood. Its spacing may differ from the dump's."""

    dump: str
    line: int
    mt: str
    pe: str


def find_examples(model: Model, correction: Correction, edit: Edit) -> list[Example]:
    """Pairs that share the edit's neighbouring words come first."""
    found: dict[int, Example] = {}
    for was, became in phrasings(
        model.tokeniser, OpenVocabulary(model.vocabulary), correction, edit
    ):
        with model.in_use():
            for pair in model.memory.pairs_with(was, _SEARCHED):
                mt, pe = (model.memory.words(side, pair) for side in ("mt", "pe"))
                if shows(mt, pe, was, became):
                    dump, line = model.arrays["origins"][pair].tolist()
                    texts = (model.spacing.join(model.vocabulary.decode(side)) for side in (mt, pe))
                    found[pair] = Example(model.dumps[dump], line, *texts)
                if len(found) == SHOWN:
                    return list(found.values())
    return list(found.values())


def phrasings(
    tokeniser: Tokeniser, vocabulary: OpenVocabulary, correction: Correction, edit: Edit
) -> Iterator[tuple[list[int], list[int]]]:
    """The edit's old and new words: with both neighbours, with one, and alone."""
    texts = (correction.mt[: edit.start], edit.old, edit.new, correction.mt[edit.end :])
    before, old, new, after = vocabulary.encode([tokeniser.words(text) for text in texts])
    for left, right in ((before[-1:], after[:1]), (before[-1:], []), ([], after[:1]), ([], [])):
        if was := [*left, *old, *right]:
            yield was, [*left, *new, *right]


def shows(mt: list[int], pe: list[int], was: list[int], became: list[int]) -> bool:
    # Where one phrase holds the other, the shorter is on both sides and its count says nothing.
    lost = _count(pe, was) < _count(mt, was) or _count(became, was) > 0
    gained = _count(pe, became) > _count(mt, became) or _count(was, became) > 0
    return lost and gained and _count(pe, became) > 0


def _count(sentence: list[int], phrase: list[int]) -> int:
    return sum(sentence[at : at + len(phrase)] == phrase for at in range(len(sentence)))
