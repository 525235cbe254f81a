"""Trains the gate: its judge on jackknifed pairs, then the safety check on dev."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ape.cores import in_threads
from ape.gate.candidates import Candidates, Panel
from ape.gate.evidence import ABSENT, Shelf
from ape.gate.fitting import fit_judge, fit_review, fit_sieve
from ape.gate.gains import Measured
from ape.gate.judge import Judge, Sieve, cue_balance
from ape.gate.safety import Verdict, check
from ape.operating_system import release_freed_memory
from ape.ragged import Ragged
from ape.search.batch import Batch, HeldOut

_log = logging.getLogger(__name__)
# One training segment in this many loses its source, so that the gate can do without.
_SOURCELESS_EVERY = 12
_ALTLESS_EVERY = 7
# One post-edit in this many is also given as MT, so that the gate learns when to do nothing.
_CORRECT_EVERY = 4
_CHUNKS_AT_ONCE, _SIEVE_CHUNKS = 48, 24
# Where most words change, each segment gives many examples, and fewer segments will do.
_ENOUGH_EDITS, _ENOUGH_HELPFUL_EDITS = 600_000, 120_000
# A smaller dev set is joined by jackknifed pairs, in a cross-validation of the gate.
_FEWEST_CHECKED_SEGMENTS = 500
_CHECK_FOLDS = 3
_FEWEST_CHOSEN, _ONE_MISSED_IN = 200, 1000
_BALANCE_MARGIN, _PROMISING_BALANCE = 0.15, 1.0


@dataclass(frozen=True, eq=False)
class GateTrainer:
    panel: Panel
    # Training pairs, fold by fold, each with counts that have not seen it.
    folds: Callable[[], Iterator[HeldOut]]
    seed: int
    threads: int

    def train(self, dev: HeldOut, earlier: Judge | None = None) -> tuple[Judge, Verdict]:
        """An earlier judge is kept if dev alone can tell whether it helps."""
        dev_suffices = len(dev.mt) >= _FEWEST_CHECKED_SEGMENTS
        kept = earlier if dev_suffices else None
        sieve, examples = (kept.sieve, []) if kept else self.examples()
        sizes = [len(dev.mt), *(_mt_count(_divided(examples, k)[1]) for k in range(_CHECK_FOLDS))]
        lacking = [k for k in range(_CHECK_FOLDS) if sum(sizes[: k + 1]) < _FEWEST_CHECKED_SEGMENTS]
        if not kept:
            edits = sum(len(some.candidates.edits) for some in examples)
            _log.info("fitting the gate to %d edits", edits)
        with ThreadPoolExecutor(self.threads) as pool:
            validated = pool.map(partial(self._cross_validated, sieve, examples), lacking)
            judge = kept or fit_judge(sieve, examples, self.seed, self.threads)
        release_freed_memory()

        chunks = _with_correct_text(dev, 1)
        checked = in_threads(partial(self.measured, sieve), chunks, self.threads)
        predictions = in_threads(lambda one: judge.gains(one.candidates), checked, self.threads)
        for left_out, predicted in validated:
            checked += left_out
            predictions += predicted
        verdict = check(checked, predictions, self.seed)
        if verdict.is_undecided and dev_suffices:
            if judge is earlier:
                # A second look needs the examples, and a kept judge comes without them.
                return self.train(dev)
            further = self._cross_validated(judge.sieve, examples, 0)
            verdict = verdict.after_second_look(*further, self.seed)
        judged = zip(checked[: len(chunks)], predictions, strict=False)
        return judge, replace(verdict, least_balance=_least_balance(judge, verdict, judged))

    def review(self, dev: HeldOut, judge: Judge, newcomer: str) -> tuple[Judge, Verdict] | None:
        """The judge, taught to hear a member of the panel that it was trained without.

        The folds must be new to both. None if no more work is saved than without the newcomer.
        """
        sieve, examples = self.examples(replace(judge.sieve, exempt=(newcomer,)))
        judge, examples = replace(judge, sieve=sieve), [some.fetched() for some in examples]
        reviewed = fit_review(judge, examples, self.seed, self.threads)
        chunks = _with_correct_text(dev, 1)
        checked = in_threads(lambda one: self.measured(sieve, one), chunks, self.threads)
        predictions = [reviewed.gains(some.candidates) for some in checked]
        for fold in range(_CHECK_FOLDS if len(dev.mt) < _FEWEST_CHECKED_SEGMENTS else 0):
            others, left_out = _divided(examples, fold)
            other = fit_review(judge, others, self.seed, self.threads)
            checked += left_out
            predictions += [other.gains(some.candidates) for some in left_out]
        without = [_gains_without(newcomer, judge, some.candidates) for some in checked]
        verdict, before = (check(checked, gains, self.seed) for gains in (predictions, without))
        saved_before = 0 if before.doubt else before.summary["work_saved"]
        helps = not verdict.doubt and verdict.summary["work_saved"] > saved_before
        return (reviewed, verdict) if helps else None

    def examples(self, sieve: Sieve | None = None) -> tuple[Sieve, list[Measured]]:
        """The sieve, which is fitted to the first segments if not given, and what passes it."""
        proposed: dict[HeldOut, tuple[Batch, Candidates]] = {}
        examples: list[Measured] = []
        shelf = Shelf()

        def measured(chunk: HeldOut) -> Measured:
            assert sieve is not None
            return self.measured(sieve, chunk, proposed.pop(chunk, None)).shelved(shelf)

        for fold in self.folds():
            chunks = _with_correct_text(_with_less_given(fold), _CORRECT_EVERY)
            if sieve is None:
                first = in_threads(self._propose, chunks[:_SIEVE_CHUNKS], self.threads)
                proposed.update(zip(chunks, first, strict=False))
                del first
                found = in_threads(
                    lambda chunk: Measured.of(proposed[chunk][1], chunk), proposed, self.threads
                )
                sieve = fit_sieve(found, self.seed, self.threads)
                del found
            for start in range(0, len(chunks), _CHUNKS_AT_ONCE):
                examples += in_threads(measured, chunks[start:][:_CHUNKS_AT_ONCE], self.threads)
                _log.info("%d held-out segments decoded", _mt_count(examples))
                gains = np.concatenate([some.gains.words for some in examples])
                if len(gains) >= _ENOUGH_EDITS or (gains > 0).sum() >= _ENOUGH_HELPFUL_EDITS:
                    return sieve, examples
            # The next fold's counts need the memory.
            del fold, chunks
            release_freed_memory()
        return sieve or fit_sieve([], self.seed, self.threads), examples

    def measured(
        self, sieve: Sieve, chunk: HeldOut, proposed: tuple[Batch, Candidates] | None = None
    ) -> Measured:
        batch, candidates = proposed or self._propose(chunk)
        examined = self.panel.examined(batch, sieve.sift(batch, candidates))
        return Measured.of(examined, chunk)

    def _propose(self, chunk: HeldOut) -> tuple[Batch, Candidates]:
        batch = chunk.batch()
        return batch, self.panel.candidates(batch)

    def _cross_validated(
        self, sieve: Sieve, examples: list[Measured], fold: int
    ) -> tuple[list[Measured], list[NDArray[np.float32]]]:
        """The examples of one fold, and their gains as a judge of the other folds predicts them."""
        others, left_out = _divided(examples, fold)
        judge = fit_judge(sieve, others, self.seed, self.threads)
        return left_out, [judge.gains(some.fetched().candidates) for some in left_out]


def _least_balance(
    judge: Judge, verdict: Verdict, judged: Iterable[tuple[Measured, NDArray[np.float32]]]
) -> float | None:
    """A little below the cue balance of nearly every edit that was chosen on its gain alone."""
    balances: list[float] = []
    for some, gains in judged:
        found = some.candidates
        chosen = verdict.selection.rows(found.edits, found.trusted, gains)
        balance = np.where(found.trusted, np.inf, cue_balance(judge.by_cues(found)))
        balances += balance[chosen].tolist()
    if len(balances) < _FEWEST_CHOSEN:
        return None
    least = sorted(balances)[len(balances) // _ONE_MISSED_IN] - _BALANCE_MARGIN
    return round(min(least, _PROMISING_BALANCE), 3)


def _divided(examples: list[Measured], fold: int) -> tuple[list[Measured], list[Measured]]:
    """The other folds, and this one. A chunk of correct text stays with that of its MT."""
    others = [some for k, some in enumerate(examples) if k // 2 % _CHECK_FOLDS != fold]
    return others, [some for k, some in enumerate(examples) if k // 2 % _CHECK_FOLDS == fold]


def _mt_count(examples: list[Measured]) -> int:
    return sum(len(some.mt) for some in examples if not some.is_correct_text)


def _gains_without(proposer: str, judge: Judge, candidates: Candidates) -> NDArray[np.float32]:
    others = [marks for name, marks in candidates.proposed.items() if name != proposer]
    return np.where(np.any(others, axis=0), judge.gains(candidates), np.float32(ABSENT))


def _with_correct_text(held_out: HeldOut, every: int) -> list[HeldOut]:
    """Chunks of MT, each followed by one of some of its post-edits."""
    chunks = []
    for chunk in held_out.chunks():
        rows = np.arange(0, len(chunk.mt), every)
        some = chunk.take(rows)
        chunks += [chunk, replace(some, mt=some.pe)]
    return chunks


def _with_less_given(held_out: HeldOut) -> HeldOut:
    def emptied(side: Ragged, rows: NDArray[np.bool_]) -> Ragged:
        return Ragged.from_lengths(
            side.values[~np.repeat(rows, side.lengths)], side.lengths * ~rows
        )

    rows = np.arange(1, len(held_out.mt) + 1)
    # All alts go at once, and of several each also goes alone.
    has_several, phase = len(held_out.alts) > 1, rows % _ALTLESS_EVERY
    alts = [
        emptied(alt, (phase == 0) | (has_several & (phase == place + 1)))
        for place, alt in enumerate(held_out.alts)
    ]
    sources = emptied(held_out.sources, rows % _SOURCELESS_EVERY == 0)
    return replace(held_out, sources=sources, alts=alts)
