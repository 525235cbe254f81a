"""What a decoder returns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.search.derivation import Derivations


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
