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

from ape.corpus.pair import Pair
from ape.gate.candidates import Panel
from ape.gate.fitting import fit_judge
from ape.gate.gains import Measured
from ape.gate.safety import check
from ape.gate.training import GateTrainer
from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.ter import corpus_ter, ter_statistics
from ape.model.loaded import Model
from ape.model.proposers import PROPOSERS
from ape.model.settings import GateSettings, SearchSettings, TuningSettings
from ape.model.systems import Systems
from ape.model.training import Trainer
from ape.ragged import Ragged
from ape.search.batch import HeldOut
from ape.stages.pairs import load_pairs
from ape.stages.tune import load_trainer

THREADS = 2
# LightGBM's threads would spin while they wait, which is ruinous on a busy machine.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
# How the names of each group's features start.
GROUPS = {"history": "history.", "language model": ("word_lm.", "class_lm."), "source": "source."}
LISTED_FEATURES = 15


def scores(outputs: Ragged, post_edits: Ragged) -> list[str]:
    ter = corpus_ter(ter_statistics(outputs, post_edits))
    return [f"{ter:.2f}", f"{corpus_bleu(bleu_statistics(outputs, post_edits)):.2f}"]


def without(group: str | None, some: Measured) -> Measured:
    some = some.fetched()
    found = some.candidates
    if group == "cues":
        return replace(some, candidates=replace(found, cues=Ragged.blank(len(found.cues))))
    kept = [not name.startswith(GROUPS.get(group, ())) for name in found.features.names]
    features = replace(found.features, values=found.features.values * np.float32(kept))
    return replace(some, candidates=replace(found, features=features))


def gate_scores(trainer: GateTrainer, dev: HeldOut, test: HeldOut, groups: list) -> list[list[str]]:
    sieve, examples = trainer.examples()
    held_out = [trainer.measured(sieve, pairs) for pairs in (dev, test)]
    rows = []
    for group in groups:
        judge = fit_judge(sieve, [without(group, some) for some in examples], 0, THREADS)
        checked, tested = (without(group, some) for some in held_out)
        selection = check([checked], [judge.gains(checked.candidates)], 0).selection
        found = tested.candidates
        chosen = selection.rows(found.edits, found.trusted, judge.gains(found))
        rows.append(scores(found.edits.take(chosen).applied_to(tested.mt), tested.pe))
    return rows


def print_most_used_features(model: Path) -> None:
    splits = Model.load(model).gate.judge.trees.splits()
    names = sorted(splits, key=splits.get, reverse=True)[:LISTED_FEATURES]
    shares = [[f"`{name}`", f"{splits[name] / sum(splits.values()):.1%}"] for name in names]
    print_table(["Feature", "Share of the trees' splits"], shares)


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
    print_most_used_features(Path(sys.argv[1]))
    trainer, test = open_run(Path(sys.argv[1]))
    unseen = trainer.counted().unseen(test)
    systems = trainer.systems()

    rows = [["`phrase`", "nothing", *scores(systems.best("phrase", unseen.batch()), unseen.pe)]]
    for name, switch in {"edit features": "edit_features", "word-class LM": "class_lm"}.items():
        tuned = trainer.tune_decoder("phrase", SearchSettings(**{switch: False}), TuningSettings())
        reduced = Systems(systems.search, {"phrase": tuned.facts["phrase"]["weights"]})
        rows.append(["`phrase`", name, *scores(reduced.best("phrase", unseen.batch()), unseen.pe)])

    gate, dev = trainer.gate_trainer(GateSettings()), trainer.counted().unseen(trainer.dev)
    groups = [None, "cues", *GROUPS]
    for group, row in zip(groups, gate_scores(gate, dev, unseen, groups), strict=True):
        rows.append(["gate", group or "nothing", *row])
    alone = replace(gate, panel=Panel(PROPOSERS))
    rows.append(["gate", "the decoders", *gate_scores(alone, dev, unseen, [None])[0]])
    print_table(["System", "Left out", "TER", "BLEU"], rows)


if __name__ == "__main__":
    main()
