"""Simulated post-editing of the test set, with each way of learning."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ape.adapt import simulation
from ape.model.loaded import Model
from ape.report.learning_table import learning_table
from ape.stages.pairs import load_pairs


def simulate(bundle: Path, partition: Path, threads: int, out: Path) -> None:
    model, test = Model.load(bundle / "model"), load_pairs(partition / "test")
    with ThreadPoolExecutor(threads) as pool:
        outputs = pool.map(
            lambda name: list(simulation.simulate(model, name, test)), simulation.RUNS
        )
    runs = {"raw MT": [pair.mt for pair in test]} | dict(zip(simulation.RUNS, outputs, strict=True))
    table = learning_table(runs, [pair.pe for pair in test])
    (out / "learning.md").write_text(table, "utf-8")
    print(table)
