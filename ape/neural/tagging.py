"""What a post-edit does to each word and gap of the MT.

A text of n words has 2n + 1 slots: slot 2i is the gap before word i, and slot 2i + 1 is that word.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz.distance import Indel


class Tag(IntEnum):
    KEEP = 0
    # A word is replaced, or words are inserted in a gap.
    WRITE = 1
    DELETE = 2
    # Deleted here, and written elsewhere.
    MOVE = 3


class Step(NamedTuple):
    slot: int
    tag: Tag
    word: str | None = None


def steps_between(old: Sequence[str], new: Sequence[str]) -> list[Step]:
    """From left to right. A gap has a step for each word that it receives."""
    steps: list[Step] = []
    begin = first = 0
    for kept in Indel.opcodes(old, new).as_matching_blocks():
        steps += _rewritten(old[begin : kept.a], new[first : kept.b], 2 * begin)
        begin, first = kept.a + kept.size, kept.b + kept.size
    written = {step.word for step in steps}
    return [
        Step(step.slot, Tag.MOVE)
        if step.tag == Tag.DELETE and old[step.slot // 2] in written
        else step
        for step in steps
    ]


def _rewritten(old: Sequence[str], new: Sequence[str], first_slot: int) -> Iterator[Step]:
    """Pairs as many words as it can, in order, so that the pairs are spelt most alike."""
    # best[i][j] is the score of old[i:] against new[j:]. A pair earns more than any likeness.
    best = [[0.0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            pair = len(old) + Indel.normalized_similarity(old[i].casefold(), new[j].casefold())
            best[i][j] = max(best[i + 1][j + 1] + pair, best[i + 1][j], best[i][j + 1])
    i = j = 0
    while i < len(old) or j < len(new):
        if i < len(old) and best[i][j] == best[i + 1][j]:
            yield Step(first_slot + 2 * i + 1, Tag.DELETE)
            i += 1
        elif j < len(new) and best[i][j] == best[i][j + 1]:
            yield Step(first_slot + 2 * i, Tag.WRITE, new[j])
            j += 1
        else:
            yield Step(first_slot + 2 * i + 1, Tag.WRITE, new[j])
            i, j = i + 1, j + 1
