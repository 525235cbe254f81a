"""The training pairs that show an edit being made."""

from typing import NamedTuple

from ape.model.loaded import Model
from ape.text.edits import Correction, Edit
from ape.text.open_vocabulary import OpenVocabulary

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
    texts = (correction.mt[: edit.start], edit.old, edit.new, correction.mt[edit.end :])
    before, old, new, after = OpenVocabulary(model.vocabulary).encode(
        [model.tokeniser.words(text) for text in texts]
    )
    with model.in_use():
        return _search(model, before, old, new, after)


def _search(
    model: Model, before: list[int], old: list[int], new: list[int], after: list[int]
) -> list[Example]:
    found: dict[int, Example] = {}
    for left, right in ((before[-1:], after[:1]), (before[-1:], []), ([], after[:1]), ([], [])):
        was, became = [*left, *old, *right], [*left, *new, *right]
        for pair in model.memory.pairs_with(was, _SEARCHED) if was else ():
            mt, pe = (model.memory.words(side, pair) for side in ("mt", "pe"))
            if len(found) < SHOWN and shows(mt, pe, was, became):
                dump, line = model.arrays["origins"][pair].tolist()
                mt_text, pe_text = (
                    model.spacing.join(model.vocabulary.decode(side)) for side in (mt, pe)
                )
                found[pair] = Example(model.dumps[dump], line, mt_text, pe_text)
        if len(found) == SHOWN:
            break
    return list(found.values())


def shows(mt: list[int], pe: list[int], was: list[int], became: list[int]) -> bool:
    # Where one phrase holds the other, the shorter is on both sides and its count says nothing.
    lost = _count(pe, was) < _count(mt, was) or _count(became, was) > 0
    gained = _count(pe, became) > _count(mt, became) or _count(was, became) > 0
    return lost and gained and _count(pe, became) > 0


def _count(sentence: list[int], phrase: list[int]) -> int:
    return sum(sentence[at : at + len(phrase)] == phrase for at in range(len(sentence)))
