"""Tunes the confusion network that combines the raw MT and both decoders."""

from pathlib import Path

from ape.model.settings import TuningSettings
from ape.stages.provenance import starting_point
from ape.stages.trainer import load_trainer


def run(
    corpus: Path,
    parts: list[Path],
    partition: Path,
    tuning: TuningSettings,
    current: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.tune_combination(tuning, starting_point(current, partition)).save(out)
