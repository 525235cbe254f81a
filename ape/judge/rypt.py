"""RYPT, the ratio of YES nodes in the parse tree (Zaidan and Callison-Burch 2009)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, NamedTuple

from ape.judge.trees import Tree
from ape.metrics.statistics import Scores, Statistics, ratio
from ape.search.nbest import Span

Label = Literal["yes", "no", "not sure"]
Words = tuple[str, ...]
# For one input segment: by input span, then by the words that it became.
Judgments = dict[Span, dict[Words, Label]]


class Candidate(NamedTuple):
    """An output. `linked` has, for each input word, the positions of the words that it became."""

    words: Words
    linked: Sequence[Sequence[int]]

    @classmethod
    def of(cls, words: Sequence[str], links: Iterable[int], input_length: int) -> "Candidate":
        """Links are packed as `input << 16 | output`.

        An inserted word has no link and would escape judgment, so it goes with the next word.
        """
        inputs: list[list[int]] = [[] for _ in words]
        for link in links:
            inputs[link & 0xFFFF].append(link >> 16)
        linked: list[list[int]] = [[] for _ in range(input_length)]
        owners = [input_length - 1]
        for position in reversed(range(len(words))):
            owners = inputs[position] or owners
            for owner in owners:
                linked[owner].append(position)
        return cls(tuple(words), linked)

    @classmethod
    def unchanged(cls, words: Words) -> "Candidate":
        return cls(words, [[at] for at in range(len(words))])

    def positions(self, span: Span) -> list[int]:
        return sorted(set(chain.from_iterable(self.linked[span[0] : span[1]])))

    def rendering(self, span: Span) -> Words:
        return tuple([self.words[at] for at in self.positions(span)])


@dataclass(frozen=True)
class JudgedSegment:
    words: Words
    source_words: Words
    tree: Tree
    judgments: Judgments = field(default_factory=dict)

    def labels(self, candidate: Candidate) -> list[Label | None]:
        """What the judgments say of each node, before percolation."""
        return [
            self.judgments[span].get(candidate.rendering(span)) if span in self.judgments else None
            for span in self.tree.spans
        ]

    def statistics(self, candidate: Candidate) -> tuple[int, int]:
        """YES nodes, and all nodes."""
        labels = percolated(self.tree, self.labels(candidate))
        return labels.count("yes"), len(labels)

    def reranked(self, candidates: Iterable[Candidate]) -> list[Candidate]:
        """The highest RYPT first. Equals keep their order."""
        return sorted(candidates, key=lambda candidate: -self.statistics(candidate)[0])


def percolated(tree: Tree, labels: Sequence[Label | None]) -> list[Label | None]:
    """YES goes down and NO goes up, to nodes without a label. A node that gets both stays blank."""
    under_yes, over_no = [False] * len(labels), [False] * len(labels)
    edges = [(node, parent) for node, parent in enumerate(tree.parents) if parent is not None]
    for node, parent in edges:
        under_yes[node] = under_yes[parent] or labels[parent] == "yes"
    for node, parent in reversed(edges):
        over_no[parent] |= over_no[node] or labels[node] == "no"
    return [
        label or (None if yes == no else "yes" if yes else "no")
        for label, yes, no in zip(labels, under_yes, over_no, strict=True)
    ]


def by_majority(answers: Iterable[tuple[Span, Words, Label]]) -> Judgments:
    """Joins several raters' answers. As many YES as NO make NOT SURE."""
    counts: dict[tuple[Span, Words], Counter[Label]] = defaultdict(Counter)
    for span, words, label in answers:
        counts[span, words][label] += 1
    judgments: Judgments = {}
    for (span, words), count in counts.items():
        lead = count["yes"] - count["no"]
        judgments.setdefault(span, {})[words] = "yes" if lead > 0 else "no" if lead else "not sure"
    return judgments


def rypt_scores(statistics: Statistics) -> Scores:
    return 100 * ratio(*statistics.T)
