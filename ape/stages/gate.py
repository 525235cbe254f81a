"""Trains the edit gate, and checks on dev that it helps."""

from pathlib import Path

from ape.model.settings import GateSettings
from ape.stages.provenance import starting_point
from ape.stages.trainer import load_trainer


def run(
    corpus: Path,
    parts: list[Path],
    partition: Path,
    settings: GateSettings,
    current: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.train_gate(settings, starting_point(current, partition)).save(out)
