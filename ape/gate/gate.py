"""The way from a batch of segments to the edits worth making in them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.gate.candidates import Candidates, Panel
from ape.gate.choice import Policy
from ape.gate.judge import Judge, cue_balance
from ape.search.batch import Batch
from ape.text.rendering import TokenEdit

# (row of the batch, edit)
Found = Iterator[tuple[int, TokenEdit]]


@dataclass(frozen=True, eq=False)
class Gate:
    panel: Panel
    judge: Judge
    policy: Policy

    def gains(
        self, batch: Batch, least_balance: float | None = None
    ) -> tuple[Candidates, NDArray[np.float32]]:
        sifted = self.judge.sieve.sift(batch, self.panel.candidates(batch))
        by_cues = self.judge.by_cues(sifted)
        if least_balance is not None:
            rows = np.flatnonzero((cue_balance(by_cues) >= least_balance) | sifted.trusted)
            sifted, by_cues = sifted.take(rows), by_cues.take(rows)
        examined = self.panel.examined(batch, sifted)
        return examined, self.judge.gains(examined, by_cues)

    def edits(self, batch: Batch, min_confidence: float | None) -> Found:
        """`min_confidence` overrides the safety check's decisions."""
        least_balance = self.policy.least_balance if min_confidence is None else None
        candidates, gains = self.gains(batch, least_balance)
        selection, calibration = self.policy.selection, self.policy.calibration
        least = None if min_confidence is None else calibration.gain(min_confidence)
        rows = selection.rows(candidates.edits, candidates.trusted, gains, least)
        confidences = np.round(calibration.confidence(gains[rows]), 4).tolist()
        for row, confidence in zip(rows.tolist(), confidences, strict=True):
            segment, begin, end = candidates.edits.places[row].tolist()
            words = batch.vocabulary.decode(candidates.edits.outputs[row])
            yield segment, TokenEdit(begin, end, words, confidence, candidates.proposers(row))
