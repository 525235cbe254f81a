"""Trains the default system: the gate on jackknifed pairs, then the safety check on dev."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.combine.candidates import Candidates
from ape.combine.gate import GATE_ARRAYS, predicted_gains, sift
from ape.combine.gate_training import Judged, fit_gate, fit_sieve
from ape.combine.safety import Outcome, Verdict, check
from ape.corpus.pair import Pair
from ape.model.held_out import Counted, HeldOut, in_threads
from ape.model.loaded import Policy
from ape.model.parts import Parts
from ape.model.settings import GateSettings
from ape.model.store import read_model
from ape.model.systems import Systems
from ape.ragged import Ragged
from ape.rules.memory import Memory
from ape.search.batch import Batch

_log = logging.getLogger(__name__)
# One training segment in this many loses its source, so that the gate can do without.
_SOURCELESS_EVERY = 12
_CHUNKS_AT_ONCE = 20
# Where most words change, each segment gives many examples, and fewer segments will do.
_ENOUGH_EDITS = 600_000
# A smaller dev set is joined by jackknifed pairs, in a cross-validation of the gate.
_FEWEST_CHECKED_SEGMENTS = 500
_CHECK_FOLDS = 3
# The gate judges counts rather than holding them, so it outlasts this much growth of the corpus.
_GROWTH_BEFORE_REFITTING = 1.15


@dataclass(frozen=True, eq=False)
class FinalSystemTrainer:
    counted: Counted
    systems: Systems
    settings: GateSettings
    seed: int
    threads: int

    def train(self, dev: Sequence[Pair], earlier_model: Path | None) -> Parts:
        """`earlier_model` must have been trained on a part of the present corpus."""
        unseen = self.counted.unseen(dev)
        examples: list[Judged] = []
        dev_suffices = len(unseen.mt) >= _FEWEST_CHECKED_SEGMENTS
        fit = {
            "pairs": len(self.counted.corpus.pairs.mt),
            "seed": self.seed,
            **asdict(self.settings),
        }
        kept = _earlier_gate(earlier_model, fit) if earlier_model and dev_suffices else None
        if kept:
            gate, fit = kept
        else:
            gate, examples = self.jackknifed_examples()
            _log.info("fitting the gate to %d edits", sum(len(some.gains) for some in examples))
            gate |= fit_gate(examples, self.seed, self.threads)

        checked = in_threads(lambda chunk: self.judge(gate, chunk), unseen.chunks(), self.threads)
        predictions = [predicted_gains(gate, some.candidates) for some in checked]
        for fold in range(_CHECK_FOLDS):
            if sum(len(some.mt) for some in checked) < _FEWEST_CHECKED_SEGMENTS:
                left_out, predicted = self._cross_validated(examples, fold)
                checked += left_out
                predictions += predicted
        verdict = check(checked, predictions, self.seed)
        if verdict.is_undecided and dev_suffices:
            if kept:
                # A second look needs the examples, and a kept gate comes without them.
                return self.train(dev, None)
            verdict = verdict.after_second_look(*self._cross_validated(examples, 0), self.seed)
        return self._part(gate, fit, verdict, unseen)

    def _cross_validated(
        self, examples: list[Judged], fold: int
    ) -> tuple[list[Judged], list[NDArray[np.float32]]]:
        """The examples of one fold, and their gains as a gate of the other folds predicts them."""
        others = [some for k, some in enumerate(examples) if k % _CHECK_FOLDS != fold]
        gate, left_out = fit_gate(others, self.seed, self.threads), examples[fold::_CHECK_FOLDS]
        return left_out, [predicted_gains(gate, some.candidates) for some in left_out]

    def judge(self, sieve: Arrays, chunk: HeldOut) -> Judged:
        return _judge(sieve, chunk, *self._propose(chunk))

    def _propose(self, chunk: HeldOut) -> tuple[Batch, Candidates]:
        batch = chunk.batch()
        return batch, self.systems.candidates(batch)

    def jackknifed_examples(self) -> tuple[Arrays, list[Judged]]:
        """The sieve, fitted to the first segments, and what passes it in all."""
        sieve: Arrays = {}
        proposed: dict[HeldOut, tuple[Batch, Candidates]] = {}
        examples: list[Judged] = []

        def judge(chunk: HeldOut) -> Judged:
            return _judge(
                sieve, chunk, *(proposed.pop(chunk) if chunk in proposed else self._propose(chunk))
            )

        for fold in self.counted.jackknifed(self.settings.max_segments, self.seed, self.threads):
            chunks = _with_fewer_sources(fold).chunks()
            if not sieve:
                proposed.update(
                    zip(
                        chunks,
                        in_threads(self._propose, chunks[:_CHUNKS_AT_ONCE], self.threads),
                        strict=False,
                    )
                )
                first = [(found, chunk.mt, chunk.pe) for chunk, (_, found) in proposed.items()]
                sieve = fit_sieve(first, self.seed, self.threads)
            for start in range(0, len(chunks), _CHUNKS_AT_ONCE):
                examples += in_threads(judge, chunks[start : start + _CHUNKS_AT_ONCE], self.threads)
                _log.info("%d held-out segments decoded", sum(len(some.mt) for some in examples))
                if sum(len(some.gains) for some in examples) >= _ENOUGH_EDITS:
                    return sieve, examples
            # The next fold's counts need the memory.
            del fold, chunks
        return sieve or fit_sieve([], self.seed, self.threads), examples

    def _part(self, gate: Arrays, fit: dict[str, Any], verdict: Verdict, dev: HeldOut) -> Parts:
        doubt = verdict.doubt
        repeats_help = bool(_outcome_of_repeats(self.counted, dev).saved.sum() >= 0)
        policy = Policy(verdict.selection, verdict.calibration, doubt is None, repeats_help)
        notices = []
        if doubt:
            but = ", except for exact repeats of its training MT" if repeats_help else ""
            notices.append(f"The model passes MT through unchanged{but}: {doubt}.")
        if not repeats_help:
            notices.append("Repeated MT does not get its earlier post-edit: on dev that did harm.")
        threshold = np.array([verdict.selection.threshold], np.float32)
        findings = {
            "edits": verdict.offered,
            "threshold": float(verdict.calibration.confidence(threshold)[0]),
        }
        facts = {"policy": asdict(policy), "dev": verdict.outcome.summary(), "fit": fit}
        return Parts(gate, {"final": facts}, findings, notices)


def _judge(sieve: Arrays, chunk: HeldOut, batch: Batch, candidates: Candidates) -> Judged:
    return Judged.of(sift(sieve, batch, candidates), chunk.mt, chunk.pe)


def _earlier_gate(model: Path, fit: dict[str, Any]) -> tuple[Arrays, dict[str, Any]] | None:
    stored = read_model(model)
    earlier = stored.facts.get("final", {}).get("fit", {"pairs": 0})
    grown_little = earlier["pairs"] < fit["pairs"] <= _GROWTH_BEFORE_REFITTING * earlier["pairs"]
    if not grown_little or earlier | {"pairs": fit["pairs"]} != fit:
        return None
    return {
        name: array for name, array in stored.arrays.items() if name.startswith(GATE_ARRAYS)
    }, earlier


def _with_fewer_sources(held_out: HeldOut) -> HeldOut:
    sources = held_out.sources
    kept = np.arange(1, len(sources) + 1) % _SOURCELESS_EVERY != 0
    values = sources.values[np.repeat(kept, sources.lengths)]
    return replace(held_out, sources=Ragged.from_lengths(values, sources.lengths * kept))


def _outcome_of_repeats(counted: Counted, dev: HeldOut) -> Outcome:
    memory = Memory(counted.arrays, dev.knowledge)
    outputs = list(dev.mt)
    for segment, pair, _ in memory.repeats(dev.mt, dev.sources):
        outputs[segment] = memory.words("pe", pair)
    return Outcome.of(Ragged.of(outputs), dev.mt, dev.pe)
