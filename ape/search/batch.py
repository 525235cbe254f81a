"""Segments with the rules that apply to them, ready to be decoded under any weights."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape._native import search as native
from ape.arrays import Arrays
from ape.lm.external import ExternalModel
from ape.ragged import Ragged
from ape.search.features import Weights
from ape.search.nbest import Derivations, NBest
from ape.text.vocabulary import OpenVocabulary

# Beside word ids, a pattern holds these symbols of the native `OutputPattern`: any number of any
# words, and one word among the segment's choices.
ANY_WORDS, CHOICE = 0xFFFFFFFF, 0xFFFFFFFE

# The native `enum GuidedFeature`, with weights in log odds. `departures` counts word edits away
# from the guide. `synthetic` is the penalty that keeps synthetic rules below the real ones.
GUIDED_FEATURES = {"departures": -1.0, "synthetic": -1.0}


class Constraints(NamedTuple):
    """A row for each segment. Outputs match the pattern, and otherwise stay near the guide."""

    guides: Ragged
    patterns: Ragged
    # Sorted.
    choices: Ragged


Knowledge = native.Knowledge
DECODERS = ("phrase", "hiero")
# Aligning is quadratic in the length, so longer segments are corrected in pieces.
LONGEST_SEGMENT = 200
# An external language model sees only finished hypotheses, so it needs some to choose from.
_RESCORED = 50
_CHUNK = 125


@dataclass(frozen=True)
class Search:
    beam: int
    distortion_limit: int
    external: ExternalModel | None = None


@dataclass(eq=False)
class Batch:
    """For one thread at a time. An empty row of a source, locks or an alt means none."""

    knowledge: Knowledge
    vocabulary: OpenVocabulary
    mt: Ragged
    sources: Ragged
    locks: Ragged
    # Other engines' versions: as many as the model has learnt from, or none.
    alts: Sequence[Ragged] = ()
    # What was counted about those engines.
    alt_records: Arrays = field(default_factory=dict)
    options: native.Batch = field(init=False)
    # By decoder. Several proposers read these, and the search runs once.
    lists: dict[str, NBest] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.options = native.Batch(
            self.knowledge, self.mt, self.sources, self.locks, self.vocabulary.unknown_traits()
        )

    def decode(
        self, decoder: str, weights: Weights, search: Search, count: int, derive: bool = False
    ) -> NBest:
        """With `derive`, the lists have their derivations."""
        if search.external is None:
            return self._search(decoder, weights, search, count, derive)
        lists = self._search(decoder, weights[:-1], search, max(count, _RESCORED), derive)
        scores = search.external.log_probabilities(map(self.vocabulary.decode, lists.hypotheses))
        extended = replace(lists, features=np.column_stack([lists.features, scores]))
        return extended.reranked(weights).top(count)

    def decode_constrained(
        self, weights: Weights, beam: int, count: int, constraints: Constraints
    ) -> NBest:
        """The hierarchical search, with derivations. `weights` end with the GUIDED_FEATURES."""
        return _lists(*self.options.decode_constrained(weights, beam, count, *constraints))

    def _search(
        self, decoder: str, weights: Weights, search: Search, count: int, derive: bool
    ) -> NBest:
        if decoder == "hiero":
            return _lists(*self.options.decode_hierarchically(weights, search.beam, count, derive))
        return _lists(
            *self.options.decode_phrases(
                weights, search.beam, search.distortion_limit, count, derive
            )
        )


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Segments with their post-edits, facing counts that have not seen them."""

    knowledge: Knowledge
    vocabulary: OpenVocabulary
    mt: Ragged
    sources: Ragged
    pe: Ragged
    alts: Sequence[Ragged] = ()
    alt_records: Arrays = field(default_factory=dict)

    def take(self, rows: NDArray[np.int64]) -> "HeldOut":
        mt, sources, pe = (side.take(rows) for side in (self.mt, self.sources, self.pe))
        alts = [alt.take(rows) for alt in self.alts]
        return replace(self, mt=mt, sources=sources, pe=pe, alts=alts)

    def chunks(self) -> list["HeldOut"]:
        """Pieces small enough to share out between threads."""
        rows = np.arange(len(self.mt))
        return list(map(self.take, np.array_split(rows, len(rows) // _CHUNK + 1)))

    def batch(self) -> Batch:
        sides = self.mt, self.sources, Ragged.blank(len(self.mt))
        return Batch(self.knowledge, self.vocabulary, *sides, self.alts, self.alt_records)


def _lists(
    fields: tuple[Ragged, NDArray[np.float32], NDArray[np.int64]],
    derived: tuple[Ragged, Ragged, Ragged] | None,
) -> NBest:
    return NBest(*fields, None if derived is None else Derivations(*derived))
