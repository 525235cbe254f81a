"""Proposers, and the merging of their edits into candidates with the evidence on each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.gate.evidence import Evidence, Features, history_and_source, wording_and_fluency
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

Columns = Mapping[str, NDArray[np.float32]]


@dataclass(frozen=True, eq=False)
class Proposals:
    """Edits in the order of their segments. One may stand several times."""

    edits: WordEdits
    # Rows that only second an edit which has been proposed before.
    tentative: NDArray[np.uint8] | None = None
    # Rows that a search has weighed together. See `Selection`.
    trusted: NDArray[np.bool_] | None = None
    # From all candidates, and from which of them each row became (or -1), to the proposer's own
    # evidence. Columns of one name from several proposers add up.
    evidence: Callable[[WordEdits, NDArray[np.int64]], Columns] | None = None


class Proposer(Protocol):
    @property
    def name(self) -> str: ...

    def propose(self, batch: Batch) -> Proposals: ...


@dataclass(frozen=True, eq=False)
class Candidates:
    edits: WordEdits
    # By the proposer's name, which edits it proposed.
    proposed: dict[str, NDArray[np.bool_]]
    trusted: NDArray[np.bool_]
    features: Features
    # Hashes of words near and far. Only those that have passed the sieve have any.
    cues: Ragged

    def take(self, rows: NDArray[np.int64]) -> "Candidates":
        proposed = {name: marks[rows] for name, marks in self.proposed.items()}
        edits, features = self.edits.take(rows), self.features.take(rows)
        return Candidates(edits, proposed, self.trusted[rows], features, self.cues.take(rows))

    def proposers(self, row: int) -> tuple[str, ...]:
        return tuple(name for name, marks in self.proposed.items() if marks[row])


@dataclass(frozen=True)
class Panel:
    """All who have a say. Costly evidence is gathered only for the edits that pass the sieve."""

    proposers: Sequence[Proposer]
    cheap: Sequence[Evidence] = (wording_and_fluency,)
    costly: Sequence[Evidence] = (history_and_source,)

    def joined_by(
        self, proposers: Sequence[Proposer], cheap: Sequence[Evidence], costly: Sequence[Evidence]
    ) -> "Panel":
        return Panel([*self.proposers, *proposers], [*self.cheap, *cheap], [*self.costly, *costly])

    def candidates(self, batch: Batch) -> Candidates:
        given = [proposer.propose(batch) for proposer in self.proposers]
        lists = [
            (some.edits.places, some.edits.outputs, np.zeros(len(some.edits), np.uint8))
            if some.tentative is None
            else (some.edits.places, some.edits.outputs, some.tentative)
            for some in given
        ]
        places, outputs, merged = native.merge_proposals(batch.options, lists)
        edits, size = WordEdits(places, outputs), len(places)
        proposed: dict[str, NDArray[np.bool_]] = {}
        trusted = np.zeros(size, np.bool_)
        columns: dict[str, NDArray[np.float32]] = {}
        for proposer, some in zip(self.proposers, given, strict=True):
            rows, merged = merged[: len(some.edits)], merged[len(some.edits) :]
            marks = np.zeros(size, np.bool_)
            marks[rows[rows >= 0]] = True
            proposed[proposer.name] = marks | proposed.get(proposer.name, False)
            if some.trusted is not None:
                trusted[rows[some.trusted & (rows >= 0)]] = True
            own: Columns = {f"{proposer.name}.proposes": marks.astype(np.float32)}
            for name, column in (some.evidence(edits, rows) if some.evidence else own).items():
                columns[name] = columns[name] + column if name in columns else column
        parts = [Features.of(columns, size), *(evidence(batch, edits) for evidence in self.cheap)]
        return Candidates(edits, proposed, trusted, Features.join(parts), Ragged.blank(size))

    def examined(self, batch: Batch, candidates: Candidates) -> Candidates:
        costly = (evidence(batch, candidates.edits) for evidence in self.costly)
        return replace(candidates, features=Features.join([candidates.features, *costly]))
