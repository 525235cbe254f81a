"""Trains the default system: the gate on jackknifed pairs, then the safety check on dev."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from ape.arrays import Arrays
from ape.combine.candidates import Candidates
from ape.combine.gate import sift
from ape.combine.gate_training import Judged, fit_gate, fit_sieve
from ape.combine.safety import Outcome, check
from ape.corpus.pair import Pair
from ape.model.held_out import Counted, HeldOut, in_threads
from ape.model.loaded import Policy
from ape.model.parts import Parts
from ape.model.settings import GateSettings
from ape.model.systems import Systems
from ape.ragged import Ragged
from ape.rules.memory import Memory
from ape.search.batch import Batch

_log = logging.getLogger(__name__)
# One training segment in this many loses its source, so that the gate can do without.
_SOURCELESS_EVERY = 12
_SIEVE_CHUNKS = 20
# A smaller dev set is joined by a third of the jackknifed pairs, up to this many.
_FEWEST_CHECKED_SEGMENTS = 500


def train_final_system(
    counted: Counted,
    systems: Systems,
    dev: Sequence[Pair],
    settings: GateSettings,
    seed: int,
    threads: int,
) -> Parts:
    def propose(chunk: HeldOut) -> tuple[Batch, Candidates]:
        batch = chunk.batch()
        return batch, systems.candidates(batch)

    def judge(chunk: HeldOut) -> Judged:
        batch, candidates = proposed.pop(chunk) if chunk in proposed else propose(chunk)
        return Judged.of(sift(sieve, batch, candidates), chunk.mt, chunk.pe)

    sieve: Arrays = {}
    proposed: dict[HeldOut, tuple[Batch, Candidates]] = {}
    examples: list[Judged] = []
    for fold in counted.jackknifed(settings.max_segments, seed, threads):
        chunks = _with_fewer_sources(fold).chunks()
        if not sieve:
            first = chunks[:_SIEVE_CHUNKS]
            proposed.update(zip(first, in_threads(propose, first, threads), strict=True))
            sieve = fit_sieve([(proposed[one][1], one.mt, one.pe) for one in first], seed, threads)
            del first
        examples += in_threads(judge, chunks, threads)
        _log.info("%d held-out segments decoded", sum(len(some.mt) for some in examples))
        # The next fold's counts need the memory.
        del fold, chunks
    sieve = sieve or fit_sieve([], seed, threads)
    unseen = counted.unseen(dev)
    checked = in_threads(judge, unseen.chunks(), threads)
    for _ in range(len(examples) // 3):
        if sum(len(some.mt) for some in checked) < _FEWEST_CHECKED_SEGMENTS:
            checked.append(examples.pop())

    _log.info("fitting trees to %d edits", sum(len(some.gains) for some in examples))
    trees = sieve | fit_gate(examples, seed, threads)
    verdict = check(trees, checked)
    doubt = verdict.outcome.doubt(seed)
    repeats_help = _outcome_of_repeats(counted, unseen).saved.sum() >= 0
    policy = Policy(verdict.selection, verdict.calibration, doubt is None, bool(repeats_help))

    notices = []
    if doubt:
        but = ", except for exact repeats of its training MT" if repeats_help else ""
        notices.append(f"The model passes MT through unchanged{but}: {doubt}.")
    if not repeats_help:
        notices.append("Repeated MT does not get its earlier post-edit: on dev that did harm.")
    saved = verdict.outcome.saved
    scores = {
        "segments": len(saved),
        "better": int((saved > 0).sum()),
        "worse": int((saved < 0).sum()),
        "ter_change": -100 * int(saved.sum()) / max(int(verdict.outcome.words.sum()), 1),
        "bleu_change": verdict.outcome.bleu_change,
    }
    lowest_confidence = float(
        verdict.calibration.confidence(np.array([verdict.selection.threshold], np.float32))[0]
    )
    findings = {"edits": verdict.offered, "threshold": lowest_confidence}
    return Parts(trees, {"final": {"policy": asdict(policy), "dev": scores}}, findings, notices)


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
