"""Sets the gate's threshold on held-out segments, and decides whether its gain can be believed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ape.gate.choice import Calibration, Selection
from ape.gate.fitting import Judged, calibrate
from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.bootstrap import paired_bootstrap
from ape.metrics.ter import ter_edits
from ape.ragged import Ragged

_THRESHOLDS = (-0.05, 0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0)
_USUAL_THRESHOLD = 0.15
_TRUSTS = (0.0, 0.15, 0.4, 0.8, 1.5)
_LOWEST_OFFERED_GAIN = -0.3
# A spoilt segment costs more trust than a mended one earns.
_SPOILT_SEGMENT_COST = 0.5
_MOST_DOUBT = 0.05
# Deleting words may lower TER and BLEU alike. Each is tried if the one before is not credible.
_WORD_BONUSES = (0.0, 0.05, 0.1)
# No more than rounding, since unseen text tends to fare worse than what chose the settings.
_BEARABLE_BLEU_LOSS = 0.005


@dataclass(frozen=True)
class Outcome:
    """What some outputs do for held-out segments."""

    saved: NDArray[np.int32]
    words: NDArray[np.int64]
    bleu_change: float

    @classmethod
    def of(cls, outputs: Ragged, mt: Ragged, pe: Ragged) -> "Outcome":
        before, after = (corpus_bleu(bleu_statistics(side, pe)) for side in (mt, outputs))
        return cls(ter_edits(mt, pe) - ter_edits(outputs, pe), pe.lengths, after - before)

    @classmethod
    def of_selection(
        cls,
        held_out: Sequence[Judged],
        predictions: Sequence[NDArray[np.float32]],
        selection: Selection,
    ) -> "Outcome":
        outputs = [
            some.candidates.edits.take(
                selection.rows(some.candidates.edits, some.candidates.trusted, gains)
            ).applied_to(some.mt)
            for some, gains in zip(held_out, predictions, strict=True)
        ]
        mt = Ragged.join([some.mt for some in held_out])
        return cls.of(Ragged.join(outputs), mt, Ragged.join([some.pe for some in held_out]))

    @property
    def keeps_bleu(self) -> bool:
        return self.bleu_change >= -_BEARABLE_BLEU_LOSS

    @property
    def is_gain(self) -> bool:
        """If only by chance."""
        return bool(self.saved.sum() > 0 and self.keeps_bleu)

    @property
    def merit(self) -> float:
        """In edits saved. A point of BLEU counts as one of TER, as in tuning."""
        spoilt = _SPOILT_SEGMENT_COST * (self.saved < 0).sum()
        return float(self.saved.sum() - spoilt + self.bleu_change * self.words.sum() / 100)

    def summary(self) -> dict[str, float]:
        return {
            "segments": len(self.saved),
            "better": int((self.saved > 0).sum()),
            "worse": int((self.saved < 0).sum()),
            "ter_change": -100 * int(self.saved.sum()) / max(int(self.words.sum()), 1),
            "bleu_change": self.bleu_change,
        }

    def doubt(self, seed: int) -> str | None:
        """Why the gain is not credible, if it is not."""
        better, worse = (self.saved > 0).sum(), (self.saved < 0).sum()
        where = f"on {len(self.saved):,} held-out segments"
        if better + worse == 0:
            return f"{where} it found nothing to correct"
        counts = f"{where} its edits made {better} better and {worse} worse"
        if self.saved.sum() <= 0:
            return f"{counts}, and saved no work"
        if not self.keeps_bleu:
            return f"{counts}, but lowered BLEU by {-self.bleu_change:.2f}"
        chance = paired_bootstrap(self.saved, self.words, seed=seed).p / 2
        return f"{counts}, which may be chance (p = {chance:.2f})" if chance > _MOST_DOUBT else None


@dataclass(frozen=True)
class Verdict:
    selection: Selection
    calibration: Calibration
    outcome: Outcome
    doubt: str | None
    # (confidence, TER edits saved) of every edit that a lenient threshold would let through.
    offered: list[tuple[float, float]]

    @property
    def is_undecided(self) -> bool:
        """There is a gain, but too few segments to tell it from chance."""
        return self.doubt is not None and self.outcome.is_gain

    def after_second_look(
        self, held_out: Sequence[Judged], predictions: Sequence[NDArray[np.float32]], seed: int
    ) -> "Verdict":
        """Further segments may settle an undecided verdict. They have no say in the selection."""
        further = Outcome.of_selection(held_out, predictions, self.selection)
        is_settled = self.is_undecided and further.doubt(seed) is None
        return replace(self, doubt=None) if is_settled else self


def check(
    held_out: Sequence[Judged], predictions: Sequence[NDArray[np.float32]], seed: int
) -> Verdict:
    """Each prediction is of a gate that has not learnt from those segments."""
    outcome_of = partial(Outcome.of_selection, held_out, predictions)
    doubted = []
    for word_bonus in _WORD_BONUSES:
        selection, outcome = _best_selection(outcome_of, word_bonus)
        if (doubt := outcome.doubt(seed)) is None:
            break
        doubted.append((selection, outcome, doubt))
    else:
        selection, outcome, doubt = max(doubted, key=lambda one: (one[1].is_gain, one[1].merit))

    offered = np.zeros((0, 2), np.float32)
    for some, gains in zip(held_out, predictions, strict=True):
        rows = selection.rows(
            some.candidates.edits, some.candidates.trusted, gains, _LOWEST_OFFERED_GAIN
        )
        offered = np.vstack([offered, np.column_stack([gains[rows], some.gains[rows, 0]])])
    calibration = calibrate(offered[:, 0], offered[:, 1] > 0)
    confidences = calibration.confidence(offered[:, 0]).round(3).tolist()
    pairs = list(zip(confidences, offered[:, 1].tolist(), strict=True))
    return Verdict(selection, calibration, outcome, doubt, pairs)


def _best_selection(
    outcome_of: Callable[[Selection], Outcome], word_bonus: float
) -> tuple[Selection, Outcome]:
    """Among those that keep BLEU, if any does."""
    trials: list[tuple[float, Selection, Outcome]] = []
    for trust in _TRUSTS:
        selections = [Selection(threshold, trust, word_bonus) for threshold in _THRESHOLDS]
        outcomes = [outcome_of(selection) for selection in selections]
        # Averaging with the neighbouring thresholds keeps noise from choosing.
        merits = np.convolve(np.pad([one.merit for one in outcomes], 1, "edge"), [1, 2, 1], "valid")
        trials += zip(merits.tolist(), selections, outcomes, strict=True)
    # With little evidence many settings tie, and one at the edge of that range would be brittle.
    trials.sort(key=lambda trial: (-trial[0], abs(trial[1].threshold - _USUAL_THRESHOLD)))
    keeping = (trial for trial in trials if trial[2].keeps_bleu)
    return next(keeping, trials[0])[1:]
