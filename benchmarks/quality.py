"""Trains on real corpora and prints the test scores that docs/results.md quotes.

usage: python benchmarks/quality.py DATA WORK TABLE [CORPUS...]

DATA has a folder for each corpus, with {train,dev,test}.{src,mt,pe}.gz. TABLE is `systems` (default
settings; all corpora if none is named), `seeds` (seeds 1 and 2) or `paper` (config/paper.yaml).
"""

import sys
from pathlib import Path

import yaml
from runs import LANGUAGES, print_table, report, train

PAPER = Path(__file__).resolve().parents[1] / "config/paper.yaml"


def pair(scores: dict) -> str:
    return f"{scores['TER']:.2f} / {scores['BLEU']:.2f}"


def systems(corpora: list[Path], work: Path) -> None:
    rows = []
    for corpus in corpora:
        train(corpus, work / corpus.name)
        figures = report(work / corpus.name)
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
    tables = {table.__name__: table for table in (systems, seeds, paper)}
    if len(sys.argv) < 4 or sys.argv[3] not in tables:
        sys.exit(__doc__)
    tables[sys.argv[3]](
        [Path(sys.argv[1], name) for name in sys.argv[4:] or LANGUAGES], Path(sys.argv[2])
    )
