"""What the training pairs show: their commonest corrections, and examples of an edit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ape._native.text import diff
from ape._native.tune import hash_rows
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.text.edits import Correction, Edit
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import OpenVocabulary

_LISTED = 30


def frequent_corrections(model: Model) -> list[tuple[str, str, int]]:
    """(before, after, times) over all training pairs."""
    mt, pe = model.memory.sentences("mt"), model.memory.sentences("pe")
    places, new = diff(mt, pe, model.arrays["traits"], np.zeros(0, np.uint32))
    cuts = (places[:, 1:] + mt.starts[places[:, :1]]).ravel()
    stretches = Ragged(mt.values, np.concatenate([[0], cuts, mt.starts[-1:]]))
    old = stretches.take(np.arange(1, len(stretches), 2))
    hashes = hash_rows(new, hash_rows(old, np.zeros(len(old), np.uint64)))
    _, firsts, counts = np.unique(hashes, return_index=True, return_counts=True)

    def text(words: list[int]) -> str:
        return model.spacing.join(model.vocabulary.decode(words))

    ranks = np.lexsort((firsts, -counts))[:_LISTED]
    return [(text(old[firsts[k]]), text(new[firsts[k]]), int(counts[k])) for k in ranks]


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
