"""Corrects a batch of segments with one of a model's systems."""

from collections.abc import Sequence
from dataclasses import dataclass

from ape._native.text import diff
from ape.gate.gate import Found, Gate
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch
from ape.text.draft import Draft
from ape.text.edits import Correction
from ape.text.glossary import Glossary
from ape.text.rendering import TokenEdit
from ape.text.vocabulary import OpenVocabulary


class EmptyJournal:
    """What a journal adds to a model. This is an empty one, which has nothing to say."""

    def vocabulary(self, model: Model) -> OpenVocabulary:
        return OpenVocabulary(model.vocabulary)

    def outputs(self, model: Model, system: str, batch: Batch) -> Ragged:
        return model.systems.best(system, batch)

    def edits(self, gate: Gate, batch: Batch, min_confidence: float | None) -> Found:
        if gate.policy.uses_gate or min_confidence is not None:
            yield from gate.edits(batch, min_confidence)

    def repeat(self, draft: Draft, min_confidence: float | None) -> None:
        pass


@dataclass(frozen=True, eq=False)
class Corrector:
    model: Model
    system: str
    glossary: Glossary
    # Overrides the safety check's decisions about the gate.
    min_confidence: float | None = None

    def correct(
        self, mts: Sequence[str], sources: Sequence[str | None], learnt: EmptyJournal | None = None
    ) -> list[Correction]:
        tokeniser = self.model.tokeniser
        drafts = [
            Draft(mt, source, tokeniser, self.glossary)
            for mt, source in zip(mts, sources, strict=True)
        ]
        with self.model.in_use():
            self._edit(drafts, learnt or EmptyJournal())
            return [draft.correction(self.model.spacing) for draft in drafts]

    def _outputs(self, batch: Batch, learnt: EmptyJournal) -> Ragged:
        return learnt.outputs(self.model, self.system, batch)

    def _edit(self, drafts: list[Draft], learnt: EmptyJournal) -> None:
        model, vocabulary = self.model, learnt.vocabulary(self.model)
        pieces = [
            piece
            for draft in drafts
            for piece in draft.pieces(LONGEST_SEGMENT, model.knowledge.has_sources)
        ]
        mt = vocabulary.encode([piece.words for piece in pieces])
        source = vocabulary.encode([piece.source_words for piece in pieces])
        locks = Ragged.of(piece.locks for piece in pieces)
        batch = Batch(model.knowledge, vocabulary, mt, source, locks)

        if self.system != "final" or model.gate is None:
            outputs = self._outputs(batch, learnt)
            places, outputs = diff(mt, outputs, model.arrays["traits"], vocabulary.unknown_traits())
            for (row, begin, end), ids in zip(places.tolist(), outputs, strict=True):
                pieces[row].add(TokenEdit(begin, end, vocabulary.decode(ids), None, (self.system,)))
            return
        for row, edit in learnt.edits(model.gate, batch, self.min_confidence):
            pieces[row].add(edit)
        repeats = model.memory.repeats(mt, source) if model.gate.policy.uses_repeats else ()
        for row, pair, times in repeats:
            # Laplace's rule of succession.
            confidence = (times + 1) / (times + 2)
            if confidence >= (self.min_confidence or 0):
                words = vocabulary.decode(model.memory.words("pe", pair))
                pieces[row].repeat(words, model.memory.gaps(pair), confidence)
        for draft in drafts:
            learnt.repeat(draft, self.min_confidence)
