"""Trains on real corpora and prints the test scores that docs/results.md quotes.

usage: python benchmarks/quality.py DATA WORK TABLE [CORPUS...]

DATA has a folder for each corpus, with {train,dev,test}.{src,mt,pe}.gz. TABLE is `effort` or
`systems` (default settings; a model that WORK has is used again), `seeds` (seeds 1 and 2) or
`paper` (config/paper.yaml).
"""

import sys
from pathlib import Path

import numpy as np
import yaml
from runs import print_table, report, train

from ape import PostEditor
from ape.corpus.read import read_corpus
from ape.gate.safety import calibration_error
from ape.metrics.effort import EffortSaved, effort_statistics
from ape.patterns.repeats import work_saved
from ape.text.edits import apply_edits

PAPER = Path(__file__).resolve().parents[1] / "config/paper.yaml"
CORPORA = (
    "it-ende",
    "rbmt-enes",
    "wiki-enzh",
    "wiki-roen",
    "wiki-ende",
    "forum-en",
    "pharma-deen",
    "nmt-ende",
)


def trained(corpus: Path, work: Path) -> Path:
    if not (work / corpus.name).exists():
        train(corpus, work / corpus.name)
    return work / corpus.name


def effort(corpora: list[Path], work: Path) -> None:
    rows = []
    for corpus in corpora:
        editor = PostEditor.load(trained(corpus, work))
        mts, post_edits, sources, *_ = zip(*read_corpus(corpus / "test"), strict=True)
        corrections = list(editor.correct_many(mts, sources))
        outputs = [correction.text for correction in corrections]
        saved = EffortSaved.of(effort_statistics(mts, outputs, post_edits))
        edits = [
            (edit.confidence, work_saved(one.mt, apply_edits(one.mt, [edit]), post_edit) > 0)
            for one, post_edit in zip(corrections, post_edits, strict=True)
            for edit in one.edits
        ]
        changed = (
            np.mean([bool(one.edits) for one in editor.correct_many(texts, sources)])
            for texts in (post_edits, outputs)
        )
        rows.append(
            [
                f"`{corpus.name}`",
                f"{saved.words_saved:.1f}%",
                f"{saved.characters_saved:.1f}%",
                f"{saved.better} : {saved.worse}",
                saved.omitted,
                *(f"{share:.1%}" for share in changed),
                f"{calibration_error(*np.array(edits).T):.2f}" if len(edits) >= 100 else "",
            ]
        )
        print(*rows[-1], file=sys.stderr)
    header = ["Corpus", "Words", "Characters", "Better : worse", "Omitted"]
    print_table([*header, "Correct text", "Second pass", "Calibration"], rows)


def pair(scores: dict) -> str:
    return f"{scores['TER']:.2f} / {scores['BLEU']:.2f}"


def systems(corpora: list[Path], work: Path) -> None:
    rows = []
    for corpus in corpora:
        figures = report(trained(corpus, work))
        final = figures["systems"]["final"]
        row = [f"`{corpus.name}`", pair(figures["mt"])]
        row += [pair(system["scores"]) for system in figures["systems"].values()]
        rows.append(
            [
                *row,
                f"{final['better']} : {final['worse']}",
                f"{final['differences']['TER']['p']:.3f}",
            ]
        )
    print_table(
        ["Corpus", "Raw MT", "`phrase`", "`hiero`", "`combined`", "`final`", "Better : worse", "p"],
        rows,
    )


def seeds(corpora: list[Path], work: Path) -> None:
    rows = []
    for corpus in corpora:
        for seed in (1, 2):
            model = work / f"{corpus.name}-seeded"
            train(corpus, model, {"seed": seed}, afresh=seed == 1)
            rows.append([corpus.name, seed, pair(report(model)["systems"]["final"]["scores"])])
    print_table(["Corpus", "Seed", "`final`"], rows)


def paper(corpora: list[Path], work: Path) -> None:
    settings = yaml.safe_load(PAPER.read_text())
    del settings["results"]
    for corpus in corpora:
        train(corpus, work / f"{corpus.name}-paper", settings)
        table = report(work / f"{corpus.name}-paper")["training"]["paper_table"]
        columns = table["systems"].values()
        rows = [
            [
                metric,
                *(
                    f"{scores[metric]:.2f}"
                    for scores in [table["mt"], *(one["scores"] for one in columns)]
                ),
            ]
            for metric in ("BLEU", "TER", "METEOR")
        ]
        rows.append(
            [
                "Better / worse",
                "",
                *(f"{one['better_by_bleu']} / {one['worse_by_bleu']}" for one in columns),
            ]
        )
        print_table([f"`{corpus.name}`", "Raw MT", *table["systems"]], rows)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (effort, systems, seeds, paper)}
    if len(sys.argv) < 4 or sys.argv[3] not in tables:
        sys.exit(__doc__)
    tables[sys.argv[3]](
        [Path(sys.argv[1], name) for name in sys.argv[4:] or CORPORA], Path(sys.argv[2])
    )
