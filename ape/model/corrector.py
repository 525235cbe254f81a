"""Corrects a batch of segments with one of a model's systems."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ape._native.text import diff
from ape.combine.candidates import PROPOSERS, Candidates
from ape.combine.gate import predicted_gains, sift
from ape.model.loaded import Model, Policy
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch
from ape.text.draft import Draft
from ape.text.edits import Correction, WordEdits
from ape.text.glossary import Glossary
from ape.text.open_vocabulary import OpenVocabulary
from ape.text.rendering import TokenEdit

# (row of the batch, edit)
Found = Iterator[tuple[int, TokenEdit]]


@dataclass(frozen=True, eq=False)
class Corrector:
    model: Model
    system: str
    glossary: Glossary
    # Overrides the safety check's decisions about the gate.
    min_confidence: float | None = None

    def correct(self, mts: Sequence[str], sources: Sequence[str | None]) -> list[Correction]:
        tokeniser = self.model.tokeniser
        drafts = [
            Draft(mt, source, tokeniser, self.glossary)
            for mt, source in zip(mts, sources, strict=True)
        ]
        with self.model.in_use():
            self._edit(drafts)
            return [draft.correction(self.model.spacing) for draft in drafts]

    def _edit(self, drafts: list[Draft]) -> None:
        model, policy = self.model, self.model.policy
        vocabulary = self._vocabulary()
        pieces = [
            piece
            for draft in drafts
            for piece in draft.pieces(LONGEST_SEGMENT, model.knowledge.has_sources)
        ]
        mt = vocabulary.encode([piece.words for piece in pieces])
        source = vocabulary.encode([piece.source_words for piece in pieces])

        def batch() -> Batch:
            return Batch(
                model.knowledge, vocabulary, mt, source, Ragged.of(piece.locks for piece in pieces)
            )

        found: Found = iter(())
        if self.system != "final" or policy is None:
            found = self._differences(mt, self._outputs(batch()), vocabulary)
        else:
            if self._can_edit(policy):
                found = self._gated(batch(), policy)
            for row, pair, times in model.memory.repeats(mt, source) if policy.uses_repeats else ():
                # Laplace's rule of succession.
                confidence = (times + 1) / (times + 2)
                if confidence >= (self.min_confidence or 0):
                    words = vocabulary.decode(model.memory.words("pe", pair))
                    pieces[row].repeat(words, model.memory.gaps(pair), confidence)
        for row, edit in found:
            pieces[row].add(edit)

    def _vocabulary(self) -> OpenVocabulary:
        return OpenVocabulary(self.model.vocabulary)

    def _outputs(self, batch: Batch) -> Ragged:
        return self.model.systems.best(self.system, batch)

    def _can_edit(self, policy: Policy) -> bool:
        return policy.uses_gate or self.min_confidence is not None

    def _differences(self, mt: Ragged, outputs: Ragged, vocabulary: OpenVocabulary) -> Found:
        edits = WordEdits(
            *diff(mt, outputs, self.model.arrays["traits"], vocabulary.unknown_traits())
        )
        systems = (self.system,)
        for (row, begin, end), words in zip(edits.places.tolist(), edits.outputs, strict=True):
            yield row, TokenEdit(begin, end, vocabulary.decode(words), None, systems)

    def _gated(self, batch: Batch, policy: Policy) -> Found:
        candidates, gains = gate_gains(self.model, batch)
        least = (
            None if self.min_confidence is None else policy.calibration.gain(self.min_confidence)
        )
        rows = policy.selection.rows(candidates, gains, least)
        edits = candidates.edits.take(rows)
        confidences = np.round(policy.calibration.confidence(gains[rows]), 4).tolist()
        for (row, begin, end), words, confidence, proposers in zip(
            edits.places.tolist(),
            edits.outputs,
            confidences,
            candidates.proposers[rows].tolist(),
            strict=True,
        ):
            yield (
                row,
                TokenEdit(
                    begin,
                    end,
                    batch.vocabulary.decode(words),
                    confidence,
                    proposer_names(proposers),
                ),
            )


def gate_gains(model: Model, batch: Batch) -> tuple[Candidates, NDArray[np.float32]]:
    candidates = sift(model.arrays, batch, model.systems.candidates(batch))
    return candidates, predicted_gains(model.arrays, candidates)


@cache
def proposer_names(proposers: int) -> tuple[str, ...]:
    return tuple(name for bit, name in enumerate(PROPOSERS) if proposers >> bit & 1)
