"""What raters are asked: which renderings of a frontier node are acceptable."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ape.errors import ApeError
from ape.judge.nbest_lists import Input, Lists, batch_of, input_of
from ape.judge.rypt import Candidate, JudgedSegment, Words
from ape.judge.trees import Tree, tree_of_parse
from ape.model.loaded import Model
from ape.search.nbest import Span

FRONTIER_SIZE = 4
MOST_ALTERNATIVES = 10
# Some thousands of questions, which is days of work for a rater.
MOST_SEGMENTS = 500


class RyptAlternative(NamedTuple):
    """A rendering, as the highlighted positions in the best candidate that has it."""

    sentence: Words
    highlighted: Sequence[int]

    @property
    def rendering(self) -> Words:
        return tuple(self.sentence[at] for at in self.highlighted)


class RyptQuestion(NamedTuple):
    span: Span
    alternatives: list[RyptAlternative]


def questions_about(
    tree: Tree, candidates: Sequence[Candidate], frontier_size: int = FRONTIER_SIZE
) -> Iterator[RyptQuestion]:
    """Each rendering is asked once. They are sorted by spelling, which hides the model's order."""
    for span in tree.frontier(frontier_size):
        best = {candidate.rendering(span): candidate for candidate in reversed(candidates)}
        found = [
            RyptAlternative(best[key].words, best[key].positions(span)) for key in sorted(best)
        ]
        for start in range(0, len(found), MOST_ALTERNATIVES):
            yield RyptQuestion(span, found[start : start + MOST_ALTERNATIVES])


class Parses(NamedTuple):
    """A file with a line for each segment: its bracketed parse, or nothing."""

    name: str
    lines: Sequence[str]


class StudiedSegment(NamedTuple):
    position: int
    segment: JudgedSegment
    questions: list[RyptQuestion]


def prepare_study(
    model: Model, texts: Sequence[tuple[str, str | None]], parses: Parses | None = None
) -> list[StudiedSegment]:
    """`texts` are MT and source. A repeated segment is asked about once."""
    if parses and len(parses.lines) != len(texts):
        raise ApeError(
            f"{parses.name} has {len(parses.lines):,} lines for {len(texts):,} segments. Give one "
            "line for each segment, and leave it empty where there is no parse."
        )
    positions: dict[Input, int] = {}
    for position, (mt, source) in enumerate(texts):
        if len(positions) < MOST_SEGMENTS and (found := input_of(model, mt, source)):
            positions.setdefault(found, position)
    if not positions:
        raise ApeError("Every segment is too long to ask about. Split them into sentences.")
    with model.in_use():
        lists = Lists.decode(model, batch_of(model, list(positions)))
    studied = []
    for row, (found, candidates) in enumerate(zip(positions, lists, strict=True)):
        position = positions[found]
        if parses and parses.lines[position].strip():
            place = f"{parses.name}, line {position + 1}"
            tree = tree_of_parse(parses.lines[position], found[0], place)
        else:
            tree = lists.tree(row)
        questions = list(questions_about(tree, candidates))
        studied.append(StudiedSegment(position, JudgedSegment(*found, tree), questions))
    return studied
