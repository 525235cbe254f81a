"""What each part of the default system contributes: test scores with that part left out.

usage: python benchmarks/parts.py MODEL    (as `ape train` left it, with MODEL.work beside it)

Scores are on ape's tokens, so they equal the reported ones only for tokenised corpora.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from runs import print_table, work_folder

from ape.combine.candidates import Candidates
from ape.combine.gate import predicted_gains
from ape.combine.gate_training import Judged, fit_gate
from ape.combine.safety import check
from ape.combine.votes import Votes
from ape.corpus.pair import Pair
from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.ter import corpus_ter, ter_statistics
from ape.model.final_system import FinalSystemTrainer
from ape.model.settings import GateSettings, SearchSettings, TuningSettings
from ape.model.systems import Systems
from ape.model.training import Trainer
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.stages.pairs import load_pairs
from ape.stages.tune import load_trainer

THREADS = 2
# LightGBM's threads would spin while they wait, which is ruinous on a busy machine.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
# The gate's feature columns, in order.
GROUPS = {"votes": 21, "wording": 26, "language model": 14, "history": 41, "source": 15}


class RulesAlone(Systems):
    def candidates(self, batch: Batch) -> Candidates:
        return Candidates.find(batch, [Votes.of_outputs(batch.mt)] * 3)


def scores(outputs: Ragged, post_edits: Ragged) -> list[str]:
    ter = corpus_ter(ter_statistics(outputs, post_edits))
    return [f"{ter:.2f}", f"{corpus_bleu(bleu_statistics(outputs, post_edits)):.2f}"]


def without(group: str | None, some: Judged) -> Judged:
    found = some.candidates
    if group == "cues":
        return replace(some, candidates=replace(found, cues=Ragged.blank(len(found.cues))))
    kept = np.repeat([name != group for name in GROUPS], list(GROUPS.values()))
    return replace(some, candidates=replace(found, features=found.features * kept))


def gate_scores(final: FinalSystemTrainer, dev, test, groups: list[str | None]) -> list[list[str]]:
    sieve, examples = final.jackknifed_examples()
    held_out = [final.judge(sieve, final.counted.unseen(pairs)) for pairs in (dev, test)]
    rows = []
    for group in groups:
        gate = fit_gate([without(group, some) for some in examples if len(some.gains)], 0, THREADS)
        checked, tested = (without(group, some) for some in held_out)
        selection = check([checked], [predicted_gains(gate, checked.candidates)], 0).selection
        chosen = selection.rows(tested.candidates, predicted_gains(gate, tested.candidates))
        rows.append(scores(tested.candidates.edits.take(chosen).applied_to(tested.mt), tested.pe))
    return rows


def open_run(model: Path) -> tuple[Trainer, list[Pair]]:
    """What training had before it fitted the gate, and the test set."""
    results = work_folder(model) / "results"
    names = [f"main/{name}" for name in ("rules", "phrase", "hiero", "combined")]
    folders = [results / "parts" / name for name in ("language-model", *names)]
    trainer = load_trainer(results / "corpus/main", folders, results / "partition", 0, THREADS)
    return trainer, load_pairs(results / "partition/test")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    trainer, test = open_run(Path(sys.argv[1]))
    unseen = trainer.counted().unseen(test)
    systems = trainer.systems()

    rows = [["`phrase`", "nothing", *scores(systems.best("phrase", unseen.batch()), unseen.pe)]]
    for name, switch in {"edit features": "edit_features", "word-class LM": "class_lm"}.items():
        tuned = trainer.tune_decoder("phrase", SearchSettings(**{switch: False}), TuningSettings())
        reduced = Systems(systems.search, {"phrase": tuned.facts["phrase"]["weights"]})
        rows.append(["`phrase`", name, *scores(reduced.best("phrase", unseen.batch()), unseen.pe)])

    final = FinalSystemTrainer(trainer.counted(), systems, GateSettings(), 0, THREADS)
    groups = [None, "cues", "history", "language model", "source"]
    for group, row in zip(groups, gate_scores(final, trainer.dev, test, groups), strict=True):
        rows.append(["gate", group or "nothing", *row])
    alone = replace(final, systems=RulesAlone(systems.search, {}))
    rows.append(["gate", "the decoders", *gate_scores(alone, trainer.dev, test, [None])[0]])
    print_table(["System", "Left out", "TER", "BLEU"], rows)


if __name__ == "__main__":
    main()
