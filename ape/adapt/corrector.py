"""Corrects with a model and all that a context has learnt."""

from dataclasses import dataclass, field

import numpy as np

from ape.adapt.adaptation import Adaptation
from ape.adapt.choice import choose
from ape.model.corrector import Corrector, Found, proposer_names
from ape.model.loaded import Policy
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.draft import Draft, Piece
from ape.text.open_vocabulary import OpenVocabulary
from ape.text.rendering import TokenEdit
from ape.text.spacing import learnt_gap

LEARNT = "learnt"


@dataclass(frozen=True, eq=False)
class AdaptedCorrector(Corrector):
    adaptation: Adaptation = field(kw_only=True)

    @classmethod
    def of(cls, static: Corrector, adaptation: Adaptation) -> "AdaptedCorrector":
        return cls(**vars(static), adaptation=adaptation)

    def _vocabulary(self) -> OpenVocabulary:
        return self.adaptation.words.for_batch()

    def _outputs(self, batch: Batch) -> Ragged:
        return self.adaptation.systems().best(self.system, self.adaptation.batch(batch))

    def _can_edit(self, policy: Policy) -> bool:
        return True

    def _gated(self, batch: Batch, policy: Policy) -> Found:
        adaptation, uses_gate = self.adaptation, super()._can_edit(policy)
        assessment = adaptation.assess(batch, adaptation.lists(batch), uses_gate)
        rows, confidences = choose(assessment, policy if uses_gate else None, self.min_confidence)
        offers = assessment.offers
        is_learnt = ~offers.gated | (offers.fates[:, :, 0].any(axis=1)) | (offers.streaks > 0)
        for row, confidence in zip(rows.tolist(), np.round(confidences, 4).tolist(), strict=True):
            segment, begin, end = offers.edits.places[row].tolist()
            names = proposer_names(int(offers.candidates.proposers[row]))
            names += (LEARNT,) * bool(is_learnt[row])
            yield segment, TokenEdit(begin, end, offers.new_words[row], confidence, names)

    def _edit(self, drafts: list[Draft]) -> None:
        super()._edit(drafts)
        for draft in drafts if self.system == "final" else ():
            self._repeat(draft)

    def _repeat(self, draft: Draft) -> None:
        entries = self.adaptation.repeats(draft.words, draft.source)
        confidence = (len(entries) + 1) / (len(entries) + 2)
        if entries and confidence >= (self.min_confidence or 0):
            post_edit, tokeniser = entries[0].post_edit, self.model.tokeniser
            gaps = list(map(learnt_gap, tokeniser.gaps(post_edit)))
            # A post-edit from training is older, and gives way.
            draft.remembered = draft.remembered_words = None
            whole = Piece(draft, 0, draft.words, [], draft.locks)
            whole.repeat(tokeniser.words(post_edit), gaps, confidence)
