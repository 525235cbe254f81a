"""Sets the gate's threshold on held-out segments, and decides whether its gain can be believed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance.Levenshtein import distance

from ape.gate.choice import Calibration, Selection
from ape.gate.fitting import calibrate
from ape.gate.gains import CHARACTERS_A_WORD, Measured, as_typed
from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.bootstrap import paired_bootstrap
from ape.metrics.ter import ter_edits
from ape.ragged import Ragged

_THRESHOLDS = (-0.05, 0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.45, 0.7, 1.0)
_USUAL_THRESHOLD = 0.15
# (trust, its floor)
_TRUSTS = ((0.0, 0.0), *((trust, floor) for trust in (0.3, 1.0) for floor in (0.1, 0.0, -0.1)))
_LOWEST_OFFERED_GAIN = -0.3
# In words of work. A spoilt segment costs more trust than a mended one earns.
_SPOILT_SEGMENT_COST = 0.5
_OMISSION_COST = 2
# How much text that was correct already counts, beside as much MT.
_CORRECT_TEXT_WEIGHT = 0.25
_MOST_DOUBT = 0.05
_CALIBRATION_BINS = 10

# The columns of an outcome: what is saved in a segment, and its size.
WORDS, CHARACTERS, TER, OMITTED, LENGTH = range(5)
Outcome = NDArray[np.int64]


@dataclass(frozen=True)
class Verdict:
    selection: Selection
    calibration: Calibration
    # On the held-out MT.
    summary: dict[str, float]
    doubt: str | None
    # There is a gain, but too few segments to tell it from chance.
    is_undecided: bool
    # (confidence, word edits saved) of every edit that a lenient threshold would let through.
    offered: list[tuple[float, float]]
    least_balance: float | None = None

    def after_second_look(
        self, held_out: Sequence[Measured], predictions: Sequence[NDArray[np.float32]], seed: int
    ) -> "Verdict":
        """Further segments may settle an undecided verdict. They have no say in the selection."""
        trial = _Trial(held_out, predictions)
        further = trial.outcome(self.selection)[~trial.is_correct_text]
        is_settled = self.is_undecided and doubt_about(further, seed) is None
        return replace(self, doubt=None, is_undecided=False) if is_settled else self


def check(
    held_out: Sequence[Measured], predictions: Sequence[NDArray[np.float32]], seed: int
) -> Verdict:
    """Each prediction is of a judge that has not learnt from those segments."""
    trial = _Trial(held_out, predictions)
    selections = [Selection(at, trust, 0, floor) for trust, floor in _TRUSTS for at in _THRESHOLDS]
    outcomes = np.array([trial.outcome(selection) for selection in selections])
    is_mt = ~trial.is_correct_text
    weight = _CORRECT_TEXT_WEIGHT * is_mt.sum() / max((~is_mt).sum(), 1)
    merits = _work(outcomes) - _SPOILT_SEGMENT_COST * (outcomes[..., WORDS] < 0)
    merits *= np.where(is_mt, 1, weight)

    def best_on(segments: NDArray[np.bool_]) -> int:
        sums = merits[:, segments].sum(axis=1).reshape(len(_TRUSTS), -1)
        # Averaging with the neighbouring thresholds keeps noise from choosing.
        padded = np.pad(sums, ((0, 0), (1, 1)), "edge")
        smooth = padded[:, :-2] + 2 * sums + padded[:, 2:]
        # With little evidence many settings tie, and one at the edge of that range is brittle.
        off = [abs(selection.threshold - _USUAL_THRESHOLD) for selection in selections]
        return int(np.lexsort((off, -smooth.ravel()))[0])

    # The gain is tested on each half with the selection that the other half chose.
    even = trial.halves
    tested = np.where(even[:, None], outcomes[best_on(~even)], outcomes[best_on(even)])[is_mt]
    doubt = doubt_about(tested, seed)
    best = best_on(even | ~even)
    calibration, error, offered = trial.calibrated(selections[best])
    summary = trial.summary(selections[best], outcomes[best]) | {"calibration_error": error}
    is_undecided = doubt is not None and _is_gain(tested)
    return Verdict(selections[best], calibration, summary, doubt, is_undecided, offered)


def doubt_about(outcome: Outcome, seed: int) -> str | None:
    """Why the gain is not credible, if it is not."""
    better, worse = (outcome[:, WORDS] > 0).sum(), (outcome[:, WORDS] < 0).sum()
    where = f"on {len(outcome):,} held-out segments"
    if better + worse == 0:
        return f"{where} it found nothing to correct"
    counts = f"{where} its edits made {better} better and {worse} worse"
    if not _is_gain(outcome):
        return f"{counts}, and saved no work"
    chance = paired_bootstrap(_work(outcome), outcome[:, LENGTH], seed=seed).p / 2
    return f"{counts}, which may be chance (p = {chance:.2f})" if chance > _MOST_DOUBT else None


def calibration_error(confidences: NDArray[np.float64], helped: NDArray[np.bool_]) -> float:
    """The mean gap between confidence and the share that helped, in bins of equal width."""
    bins = np.minimum(confidences * _CALIBRATION_BINS, _CALIBRATION_BINS - 1).astype(np.int64)
    return float(np.abs(np.bincount(bins, confidences - helped)).sum() / max(len(bins), 1))


def _work(outcome: Outcome) -> NDArray[np.float64]:
    typed = (outcome[..., WORDS] + outcome[..., CHARACTERS] / CHARACTERS_A_WORD) / 2
    work: NDArray[np.float64] = typed - _OMISSION_COST * outcome[..., OMITTED]
    return work


def _is_gain(outcome: Outcome) -> bool:
    """If only by chance."""
    sums = outcome.sum(axis=0)
    return bool(_work(sums) > 0 and (sums[[WORDS, CHARACTERS, TER]] >= 0).all())


class _Trial:
    """Held-out segments under any selection."""

    def __init__(
        self, held_out: Sequence[Measured], predictions: Sequence[NDArray[np.float32]]
    ) -> None:
        self._chunks = list(zip(held_out, predictions, strict=True))
        sizes = [len(some.mt) for some in held_out]
        self.is_correct_text = np.repeat([some.is_correct_text for some in held_out], sizes) > 0
        self.halves = np.concatenate([[], *(np.arange(size) % 2 for size in sizes)]) == 0
        # Most selections differ in few segments.
        self._saved = cache(self._measure)

    def outcome(self, selection: Selection) -> Outcome:
        rows = []
        for number, (some, _) in enumerate(self._chunks):
            by_segment: list[tuple[int, ...]] = [()] * len(some.mt)
            chosen = self._chosen(number, selection)
            segments = some.candidates.edits.places[chosen, 0]
            for row, segment in zip(chosen.tolist(), segments.tolist(), strict=True):
                by_segment[segment] += (row,)
            rows += [self._saved(number, *numbered) for numbered in enumerate(by_segment)]
        return np.array(rows, np.int64).reshape(-1, LENGTH + 1)

    def summary(self, selection: Selection, outcome: Outcome) -> dict[str, float]:
        of_mt, of_correct = outcome[~self.is_correct_text], outcome[self.is_correct_text]
        sides = [
            (
                some.mt,
                some.candidates.edits.take(self._chosen(k, selection)).applied_to(some.mt),
                some.pe,
            )
            for k, (some, _) in enumerate(self._chunks)
            if not some.is_correct_text
        ]
        mt, outputs, pe = (Ragged.join([one[side] for one in sides]) for side in range(3))
        before, after = (corpus_bleu(bleu_statistics(side, pe)) for side in (mt, outputs))
        return {
            "segments": len(of_mt),
            "better": int((of_mt[:, WORDS] > 0).sum()),
            "worse": int((of_mt[:, WORDS] < 0).sum()),
            "work_saved": float(_work(of_mt).sum()),
            "ter_change": -100 * int(of_mt[:, TER].sum()) / max(len(pe.values), 1),
            "bleu_change": after - before,
            "correct_text_changed": float(
                (of_correct[:, WORDS] < 0).sum() / max(len(of_correct), 1)
            ),
        }

    def calibrated(
        self, selection: Selection
    ) -> tuple[Calibration, float, list[tuple[float, float]]]:
        """With its error on each half as the other fits it, and the edits that it is fitted to."""
        table = np.zeros((0, 3), np.float32)
        for number, (some, gains) in enumerate(self._chunks):
            if not some.is_correct_text:
                rows = self._chosen(number, selection, _LOWEST_OFFERED_GAIN)
                half = some.candidates.edits.places[rows, 0] % 2
                table = np.vstack(
                    [table, np.column_stack([gains[rows], some.gains.words[rows], half])]
                )
        predicted, helped, even = table[:, 0], table[:, 1] > 0, table[:, 2] == 0
        from_odd, from_even = (calibrate(predicted[half], helped[half]) for half in (~even, even))
        unseen = np.where(even, from_odd.confidence(predicted), from_even.confidence(predicted))
        calibration = calibrate(predicted, helped)
        confidences = calibration.confidence(predicted).round(3).tolist()
        offered = list(zip(confidences, table[:, 1].tolist(), strict=True))
        return calibration, calibration_error(unseen, helped), offered

    def _chosen(
        self, chunk: int, selection: Selection, least: float | None = None
    ) -> NDArray[np.int64]:
        some, gains = self._chunks[chunk]
        return selection.rows(some.candidates.edits, some.candidates.trusted, gains, least)

    def _measure(self, chunk: int, segment: int, rows: tuple[int, ...]) -> tuple[int, ...]:
        some = self._chunks[chunk][0]
        mt, pe, edits = some.mt[segment], some.pe[segment], some.candidates.edits
        if not rows:
            return 0, 0, 0, 0, len(pe)
        output = list(mt)
        for row in reversed(rows):
            output[edits.places[row, 1] : edits.places[row, 2]] = edits.outputs[row]
        old, new, goal = (
            "".join(map(as_typed, some.vocabulary.decode(side))) for side in (mt, output, pe)
        )
        before, after = ter_edits(Ragged.of([mt, output]), Ragged.of([pe, pe])).tolist()
        return (
            distance(mt, pe) - distance(output, pe),
            distance(old, goal) - distance(new, goal),
            before - after,
            int(some.gains.omitted[list(rows)].sum()),
            len(pe),
        )
