"""Tunes the hierarchical decoder with each optimiser, and scores it on ape's tokens of test.

usage: python benchmarks/optimisers.py MODEL    (as `ape train` left it, with MODEL.work beside it)
"""

import sys
from dataclasses import replace
from pathlib import Path
from time import process_time

from parts import open_run, scores
from runs import print_table

from ape.model.settings import SearchSettings, TuningSettings
from ape.model.systems import Systems

SEEDS = {"risk": [0], "mert": [0, 1, 2, 3], "mira": [0, 1, 2, 3]}


def main(model: Path) -> None:
    trainer, test = open_run(model)
    unseen, search = trainer.counted().unseen(test), trainer.systems().search
    batch, rows = unseen.batch(), []
    for optimiser, seeds in SEEDS.items():
        start, results = process_time(), []
        for seed in seeds:
            tuned = replace(trainer, seed=seed).tune_decoder(
                "hiero", SearchSettings(), TuningSettings(optimiser=optimiser)
            )
            systems = Systems(search, {"hiero": tuned.facts["hiero"]["weights"]})
            results.append(scores(systems.best("hiero", batch), unseen.pe))
        ranges = (" to ".join(sorted({min(one), max(one)})) for one in zip(*results, strict=True))
        rows.append([f"`{optimiser}`", *ranges, f"{(process_time() - start) / len(seeds):.0f}"])
    print_table(["Optimiser", "TER", "BLEU", "CPU seconds"], rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
