"""Tunes one decoder."""

from pathlib import Path

from ape.model.settings import SearchSettings, TuningSettings
from ape.stages.provenance import starting_point
from ape.stages.trainer import load_trainer


def run(
    system: str,
    corpus: Path,
    parts: list[Path],
    partition: Path,
    search: SearchSettings,
    tuning: TuningSettings,
    current: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.tune_decoder(system, search, tuning, starting_point(current, partition)).save(out)
