"""Trains the edit gate, and checks on dev that it helps."""

from pathlib import Path

from ape.model.settings import GateSettings
from ape.stages.trainer import load_trainer


def run(
    corpus: Path,
    parts: list[Path],
    partition: Path,
    settings: GateSettings,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    load_trainer(corpus, parts, partition, seed, threads).train_gate(settings).save(out)
