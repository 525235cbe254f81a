"""G, L and M of Denkowski, Dyer and Lavie (2014): how the decoders learn from a journal."""

import json
from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape._native import adapt as native
from ape._native.text import BOUNDARY
from ape.adapt.batch import RESCORED, AdaptedBatch, feature_scales, with_learnt_features
from ape.adapt.journal import Entry, Record
from ape.adapt.updates import LAYOUT, STEP_UNIT, Update
from ape.metrics.bleu import bleu_statistics
from ape.metrics.ter import ter_edits
from ape.model.loaded import Model
from ape.model.systems import Systems
from ape.ragged import Ragged
from ape.search.batch import DECODERS, LONGEST_SEGMENT, Batch
from ape.search.features import as_vector
from ape.text.vocabulary import LearntWords
from ape.tune.mira import mira_step

_LARGEST_STEP = 0.01
# The log odds by which an output should lead for each edit that it saves.
_MARGIN = 0.4
# TER alone rewards deleting words. This share of an output's gain is its n-gram matches instead.
_BLEU_SHARE = 0.33
# The model's own language model has all the text. A sample keeps loading fast.
_SAMPLED_WORDS = 100_000
_SWEEPS = 3
_MOST_REPEATS = 1000


def model_identity(model: Model) -> str:
    """Tells one training's model from another's, wherever its folder is."""
    facts = [LAYOUT, model.systems.weights, len(model.vocabulary), len(model.arrays["pe.text"])]
    return blake2b(json.dumps(facts).encode(), digest_size=8).hexdigest()


class Background:
    def __init__(self, model: Model) -> None:
        self.model = model
        tuned = model.systems.weights
        self.weights = {
            name: with_learnt_features(tuned[name]) for name in DECODERS if name in tuned
        }
        self.identity = model_identity(model)
        self.seating = native.BackgroundSeating(_sample(model), len(model.vocabulary), _SWEEPS)

    def was_trained_on(self, mt: list[int], pe: list[int]) -> bool:
        memory = self.model.memory
        pairs = memory.pairs_with([BOUNDARY, *mt, BOUNDARY], _MOST_REPEATS)
        return any(memory.words("pe", pair) == pe for pair in pairs)


def _sample(model: Model) -> Ragged:
    """Evenly spread post-edits."""
    text, starts = model.arrays["pe.text"], model.arrays["pe.starts"].astype(np.int64)
    rows = np.arange(0, len(starts) - 1, len(text) // _SAMPLED_WORDS + 1)
    # In the text, a boundary stands before each sentence.
    taken = Ragged(text, starts + np.arange(len(starts))).take(rows)
    return Ragged.from_lengths(np.delete(taken.values, taken.starts[:-1]), taken.lengths - 1)


@dataclass(frozen=True)
class Methods:
    """G, L and M, and the habits. Only the simulation leaves any out."""

    table: bool = True
    language_model: bool = True
    weights: bool = True
    habits: bool = True


class Tokens(NamedTuple):
    mt: list[str]
    source: list[str]
    pe: list[str]

    @classmethod
    def of(cls, model: Model, mt: str, post_edit: str, source: str | None) -> "Tokens":
        words = model.tokeniser.words
        source_words = words(source) if source and model.knowledge.has_sources else []
        if len(source_words) > 2 * LONGEST_SEGMENT:
            source_words = []
        return cls(words(mt), source_words, words(post_edit))

    @property
    def can_be_aligned(self) -> bool:
        return all(0 < len(side) <= LONGEST_SEGMENT for side in (self.mt, self.pe))


class Adaptation:
    """A stack of records. Any number of threads may read it while none changes it."""

    def __init__(self, background: Background, methods: Methods = Methods()) -> None:
        self.background, self.model, self.methods = background, background.model, methods
        self.words = LearntWords(self.model.vocabulary)
        self.table = native.LearntTable(self.model.knowledge)
        self.records: list[Record] = []
        # The table's pairs, and whether each is counted.
        self.aligned: list[tuple[Entry, bool]] = []
        self._language_model = native.PitmanYorModel(background.seating)
        self._steps = np.zeros(len(next(iter(background.weights.values()))), np.int64)

    def add(self, records: Sequence[Record]) -> None:
        if not records:
            return
        tokens = [Tokens.of(self.model, *record.entry[1:]) for record in records]
        self.records += records
        aligned, mt, sources, pe = self._alignable(records, tokens)
        self._apply_steps(aligned, 1)
        # A pair that an earlier model learnt may have been exported, and this one trained on it.
        counted = [
            record.model == self.background.identity
            or not self.background.was_trained_on(mt[row], pe[row])
            for row, record in enumerate(aligned)
        ]
        self.table.push(mt, sources, pe, np.array(counted, np.uint32), self.words.unknown_traits())
        self._language_model.push(pe.take(np.flatnonzero(counted)))
        self.aligned += zip((record.entry for record in aligned), counted, strict=True)

    def withdraw(self, ids: Collection[int]) -> None:
        """Takes back all since the oldest of them, and adds the others again."""
        places = (bisect_left(self.records, id_, key=lambda one: one.entry.id) for id_ in ids)
        known = [at for at in places if at < len(self.records) and self.records[at].entry.id in ids]
        if not known:
            return
        self.records, taken = self.records[: min(known)], self.records[min(known) :]
        tokens = [Tokens.of(self.model, *record.entry[1:]) for record in taken]
        aligned, *_ = self._alignable(taken, tokens)
        self._apply_steps(aligned, -1)
        for _record in aligned:
            self.table.pop()
            if self.aligned.pop()[1]:
                self._language_model.pop()
        self.add([record for record in taken if record.entry.id not in ids])

    def batch(self, static: Batch) -> AdaptedBatch:
        return AdaptedBatch(
            static,
            self.table if self.methods.table else None,
            self._language_model if self.methods.language_model else None,
        )

    def systems(self) -> Systems:
        """With weights for an `AdaptedBatch`. The decoders have the same features and steps."""
        steps = (self._steps * STEP_UNIT).tolist()
        moved = {
            decoder: dict(zip(weights, map(add, weights.values(), steps), strict=True))
            for decoder, weights in self.background.weights.items()
        }
        return replace(self.model.systems, weights=self.model.systems.weights | moved)

    def step(self, mt: str, post_edit: str, source: str | None) -> NDArray[np.int32]:
        """One MIRA step on the best outputs of the adapted phrase-based decoder."""
        tokens = Tokens.of(self.model, mt, post_edit, source)
        if not tokens.can_be_aligned or not self.methods.weights:
            return np.zeros(0, np.int32)
        vocabulary, systems = self.words.for_batch(), self.systems()
        mt_ids, source_ids, pe = (vocabulary.encode([side]) for side in tokens)
        static = Batch(self.model.knowledge, vocabulary, mt_ids, source_ids, Ragged.blank(1))
        weights = as_vector(systems.weights["phrase"])
        lists = self.batch(static).decode("phrase", weights, systems.search, RESCORED)
        references = pe.take(np.zeros(len(lists.hypotheses), np.int64))
        matches = bleu_statistics(lists.hypotheses, references)[:, :4].mean(axis=1)
        gains = _BLEU_SHARE * matches - (1 - _BLEU_SHARE) * ter_edits(lists.hypotheses, references)
        scales = feature_scales(systems.weights["phrase"])
        scaled = (weights * scales).astype(np.float64)
        step = mira_step(lists.features / scales, _MARGIN * gains, scaled, _LARGEST_STEP) / scales
        whole: NDArray[np.int32] = np.rint(step / STEP_UNIT).astype(np.int32)
        return whole

    def _alignable(
        self, records: Sequence[Record], tokens: Sequence[Tokens]
    ) -> tuple[list[Record], Ragged, Ragged, Ragged]:
        """Only these records have counts and steps."""
        rows = [row for row, one in enumerate(tokens) if one.can_be_aligned]
        mt, sources, pe = (
            self.words.encode([tokens[row][side] for row in rows]) for side in range(3)
        )
        return [records[row] for row in rows], mt, sources, pe

    def _apply_steps(self, records: Sequence[Record], sign: int) -> None:
        """Steps belong to the model that made them."""
        for record in records:
            if record.model == self.background.identity:
                steps = Update.unpack(record.lesson).steps.reshape(-1, len(self._steps))
                self._steps += sign * steps.sum(axis=0, dtype=np.int64)
