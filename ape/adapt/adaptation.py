"""All that one context has learnt, in memory. It depends on the model and the entries alone."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b
from operator import add
from typing import NamedTuple

import numpy as np

from ape._native import adapt as native
from ape._native.text import BOUNDARY
from ape.adapt.batch import RESCORED, AdaptedBatch, with_learnt_features
from ape.adapt.choice import choose
from ape.adapt.journal import Entry, Record
from ape.adapt.online_gate import Assessment, LearntEdits, OnlineGate
from ape.adapt.updates import LAYOUT, STEP_UNIT, Update
from ape.combine.network import Votes
from ape.gate.gate import Found, Gate
from ape.model.corrector import EmptyJournal
from ape.model.examples import SHOWN, phrasings, shows
from ape.model.loaded import Model
from ape.model.systems import Systems
from ape.ragged import Ragged
from ape.search.batch import DECODERS, LONGEST_SEGMENT, Batch
from ape.search.features import Weights, as_vector
from ape.search.nbest import NBest
from ape.text.draft import Draft, Piece
from ape.text.edits import Correction, Edit
from ape.text.rendering import TokenEdit
from ape.text.spacing import learnt_gap
from ape.text.vocabulary import LearntWords, OpenVocabulary

# The model's own language model has all the text. A sample keeps loading fast.
_SAMPLED_WORDS = 100_000
_SWEEPS = 3
_MOST_REPEATS = 1000


class Background:
    def __init__(self, model: Model) -> None:
        self.model = model
        tuned = model.systems.weights
        self.weights = {
            name: with_learnt_features(tuned[name]) for name in DECODERS if name in tuned
        }
        # Tells one training's model from another's, wherever its folder is.
        facts = [LAYOUT, tuned, len(model.vocabulary), len(model.arrays["pe.text"])]
        self.identity = blake2b(json.dumps(facts).encode(), digest_size=8).hexdigest()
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
    """G, L and M, and the online gate. Only the simulation leaves any out."""

    table: bool = True
    language_model: bool = True
    weights: bool = True
    gate: bool = True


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


class Adaptation(EmptyJournal):
    """A stack of records. Any number of threads may read it while none changes it."""

    def __init__(self, background: Background, methods: Methods = Methods()) -> None:
        self.background, self.model, self.methods = background, background.model, methods
        self.words = LearntWords(self.model.vocabulary)
        self.table = native.LearntTable(self.model.knowledge)
        self.gate, self._cues = OnlineGate(), native.CueLearner()
        self.records: list[Record] = []
        # The table's pairs, and whether each is counted.
        self.aligned: list[tuple[Entry, bool]] = []
        self._language_model = native.PitmanYorModel(background.seating)
        self._steps = np.zeros(len(next(iter(background.weights.values()))), np.int64)
        self._by_mt: defaultdict[str, list[Entry]] = defaultdict(list)

    def add(self, records: Sequence[Record]) -> None:
        tokens = [Tokens.of(self.model, *record.entry[1:]) for record in records]
        self.records += records
        for record, one in zip(records, tokens, strict=True):
            if one.mt and one.pe:
                self._by_mt["\n".join(one.mt)].append(record.entry)
        aligned, mt, sources, pe = self._alignable(records, tokens)
        self._apply_lessons(aligned, mt, sources, 1)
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
        for one in tokens:
            if one.mt and one.pe:
                self._by_mt["\n".join(one.mt)].pop()
        aligned, mt, sources, _ = self._alignable(taken, tokens)
        self._apply_lessons(aligned, mt, sources, -1)
        for _record in aligned:
            self.table.pop()
            if self.aligned.pop()[1]:
                self._language_model.pop()
        self.add([record for record in taken if record.entry.id not in ids])

    def vocabulary(self, model: Model) -> OpenVocabulary:
        return self.words.for_batch()

    def outputs(self, model: Model, system: str, batch: Batch) -> Ragged:
        return self.systems().best(system, self.batch(batch))

    def edits(self, gate: Gate, batch: Batch, min_confidence: float | None) -> Found:
        used = gate if gate.policy.uses_gate or min_confidence is not None else None
        assessment = self.assess(batch, self.lists(batch), used)
        rows, confidences = choose(assessment, used.policy if used else None, min_confidence)
        offers = assessment.offers
        is_learnt = ~offers.gated | (offers.fates[:, :, 0].any(axis=1)) | (offers.streaks > 0)
        for row, confidence in zip(rows.tolist(), np.round(confidences, 4).tolist(), strict=True):
            segment, begin, end = offers.edits.places[row].tolist()
            names = offers.proposers[row] + ("learnt",) * bool(is_learnt[row])
            yield segment, TokenEdit(begin, end, offers.new_words[row], confidence, names)

    def repeat(self, draft: Draft, min_confidence: float | None) -> None:
        entries = self.repeats(draft.words, draft.source)
        confidence = (len(entries) + 1) / (len(entries) + 2)
        if entries and confidence >= (min_confidence or 0):
            post_edit, tokeniser = entries[0].post_edit, self.model.tokeniser
            gaps = list(map(learnt_gap, tokeniser.gaps(post_edit)))
            # A post-edit from training is older, and gives way.
            draft.remembered = draft.remembered_words = None
            whole = Piece(draft, 0, draft.words, [], draft.locks)
            whole.repeat(tokeniser.words(post_edit), gaps, confidence)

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

    def lists(self, static: Batch) -> tuple[NBest, Weights]:
        """The best outputs of the adapted phrase-based decoder, and its weights."""
        systems = self.systems()
        weights = as_vector(systems.weights["phrase"])
        return self.batch(static).decode("phrase", weights, systems.search, RESCORED), weights

    def assess(self, static: Batch, lists: tuple[NBest, Weights], gate: Gate | None) -> Assessment:
        gains = gate.gains(static) if gate else None
        votes = Votes.of_lists(*lists)
        return self.gate.assess(LearntEdits.gather(static, self.table, self._cues, gains, votes))

    def repeats(self, mt: list[str], source: str | None) -> list[Entry]:
        """The entries that have this MT and its latest post-edit, the latest first.

        A pair whose source was another does not count.
        """
        words = self.model.tokeniser.words
        entries = [
            entry
            for entry in reversed(self._by_mt.get("\n".join(mt), []))
            if not source or words(entry.source or "") in ([], words(source))
        ]
        return [entry for entry in entries if entry.post_edit == entries[0].post_edit]

    def _alignable(
        self, records: Sequence[Record], tokens: Sequence[Tokens]
    ) -> tuple[list[Record], Ragged, Ragged, Ragged]:
        """Only these records have counts and lessons."""
        rows = [row for row, one in enumerate(tokens) if one.can_be_aligned]
        mt, sources, pe = (
            self.words.encode([tokens[row][side] for row in rows]) for side in range(3)
        )
        return [records[row] for row in rows], mt, sources, pe

    def _apply_lessons(
        self, records: Sequence[Record], mt: Ragged, sources: Ragged, sign: int
    ) -> None:
        lessons = []
        for record in records:
            lesson = Update.unpack(record.lesson)
            is_own = record.model == self.background.identity
            lessons.append(lesson if is_own else lesson.for_another_model())
        if not lessons:
            return
        verdicts, steps, cue_steps, observations = map(np.concatenate, zip(*lessons, strict=True))
        self._steps += sign * steps.reshape(-1, len(self._steps)).sum(axis=0, dtype=np.int64)
        (self.gate.add if sign > 0 else self.gate.take_back)(verdicts, observations)
        sizes = [lesson.cue_steps.nbytes // 4 for lesson in lessons]
        rows = Ragged.from_lengths(cue_steps.view(np.uint32), sizes)
        self._cues.step(
            self.model.knowledge, mt, sources, self.words.unknown_traits(), rows, sign < 0
        )


def find_entries(adaptation: Adaptation, correction: Correction, edit: Edit) -> list[Entry]:
    """Pairs that share the edit's neighbouring words come first, and then the latest."""
    words, vocabulary = adaptation.model.tokeniser.words, adaptation.words.for_batch()
    found = adaptation.repeats(words(correction.mt), None) if "repeat" in edit.systems else []
    for was, became in phrasings(adaptation.model.tokeniser, vocabulary, correction, edit):
        for pair in adaptation.table.pairs_with(np.array(was, np.uint32)).tolist():
            if len(found) >= SHOWN:
                return found
            entry = adaptation.aligned[pair][0]
            mt, pe = vocabulary.encode([words(entry.mt), words(entry.post_edit)])
            if entry not in found and shows(mt, pe, was, became):
                found.append(entry)
    return found
