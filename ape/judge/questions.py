"""What raters are asked: which renderings of a frontier node are acceptable."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ape.judge.rypt import Candidate, Words
from ape.judge.trees import Tree
from ape.search.derivation import Span

FRONTIER_SIZE = 4
MOST_ALTERNATIVES = 10


class Alternative(NamedTuple):
    """A rendering, as the highlighted positions in the best candidate that has it."""

    sentence: Words
    highlighted: Sequence[int]

    @property
    def rendering(self) -> Words:
        return tuple(self.sentence[at] for at in self.highlighted)


class Question(NamedTuple):
    span: Span
    alternatives: list[Alternative]


def questions_about(
    tree: Tree, candidates: Sequence[Candidate], frontier_size: int = FRONTIER_SIZE
) -> Iterator[Question]:
    """Each rendering is asked once. They are sorted by spelling, which hides the model's order."""
    for span in tree.frontier(frontier_size):
        best = {candidate.rendering(span): candidate for candidate in reversed(candidates)}
        found = [Alternative(best[key].words, best[key].positions(span)) for key in sorted(best)]
        for start in range(0, len(found), MOST_ALTERNATIVES):
            yield Question(span, found[start : start + MOST_ALTERNATIVES])
