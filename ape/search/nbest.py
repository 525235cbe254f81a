"""What a decoder returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

Span = tuple[int, int]
_RULE_FIELDS = 5


class Rule(NamedTuple):
    """The spans include the gaps. Each gap, in input order, holds one or more rules."""

    input: Span
    output: Span
    gaps: tuple[tuple["Rule", ...], ...]

    def descend(self) -> Iterator["Rule"]:
        """This rule, then all within it."""
        yield self
        for gap in self.gaps:
            for rule in gap:
                yield from rule.descend()


class Derivation(NamedTuple):
    """`rules` are the outermost ones, in output order. `links` are sorted (input, output) pairs."""

    rules: tuple[Rule, ...]
    links: tuple[tuple[int, int], ...]

    def all_rules(self) -> list[Rule]:
        return [inner for rule in self.rules for inner in rule.descend()]


@dataclass(frozen=True, eq=False)
class Derivations:
    """A row for each hypothesis, as in the native `struct Derivations`."""

    rules: Ragged
    links: Ragged
    link_features: Ragged

    def __getitem__(self, row: int) -> Derivation:
        numbers = self.rules[row]
        # A rule comes before those in its gaps, so building from the end finds them ready.
        placed: dict[int, tuple[Rule, ...]] = {}
        for at in reversed(range(len(numbers) // _RULE_FIELDS)):
            begin, end, first, last, place = numbers[at * _RULE_FIELDS : (at + 1) * _RULE_FIELDS]
            gaps = tuple(placed[gap] for gap in (2 * at + 1, 2 * at + 2) if gap in placed)
            placed[place] = (Rule((begin, end), (first, last), gaps), *placed.get(place, ()))
        links = tuple((link >> 16, link & 0xFFFF) for link in self.links[row])
        return Derivation(placed.get(0, ()), links)

    def take(self, rows: NDArray[np.int64]) -> "Derivations":
        return Derivations(
            self.rules.take(rows), self.links.take(rows), self.link_features.take(rows)
        )

    @classmethod
    def join(cls, parts: Sequence["Derivations"]) -> "Derivations":
        return cls(
            Ragged.join([part.rules for part in parts]),
            Ragged.join([part.links for part in parts]),
            Ragged.join([part.link_features for part in parts]),
        )


@dataclass(frozen=True, eq=False)
class NBest:
    """Segment s has rows starts[s]:starts[s + 1]: at least one, distinct, the best first."""

    hypotheses: Ragged
    features: NDArray[np.float32]
    starts: NDArray[np.int64]
    # Only on request.
    derivations: Derivations | None = None

    @property
    def best(self) -> Ragged:
        return self.hypotheses.take(self.starts[:-1])

    @classmethod
    def join(cls, parts: Sequence["NBest"]) -> "NBest":
        sizes = np.concatenate([np.diff(part.starts) for part in parts])
        derived = [part.derivations for part in parts if part.derivations is not None]
        return cls(
            Ragged.join([part.hypotheses for part in parts]),
            np.concatenate([part.features for part in parts]),
            np.concatenate([[0], np.cumsum(sizes)]),
            Derivations.join(derived) if len(derived) == len(parts) else None,
        )

    @property
    def segments(self) -> NDArray[np.int64]:
        """The segment of each row."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def scores(self, weights: NDArray[np.float32]) -> NDArray[np.float32]:
        # Not a matrix product, whose rounding of a row can depend on the rows around it.
        scores: NDArray[np.float32] = (self.features * weights).sum(axis=1)
        return scores

    def reranked(self, weights: NDArray[np.float32]) -> "NBest":
        rows = np.lexsort((-self.scores(weights), self.segments))
        return self._take(rows, self.starts)

    def top(self, count: int) -> "NBest":
        rows = np.flatnonzero(np.arange(len(self.features)) - self.starts[self.segments] < count)
        starts = np.concatenate([[0], np.cumsum(np.minimum(np.diff(self.starts), count))])
        return self._take(rows, starts)

    def _take(self, rows: NDArray[np.int64], starts: NDArray[np.int64]) -> "NBest":
        derivations = None if self.derivations is None else self.derivations.take(rows)
        return NBest(self.hypotheses.take(rows), self.features[rows], starts, derivations)
