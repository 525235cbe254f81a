"""Combines ape's own systems with further ones, on test."""

from pathlib import Path

from ape.model.joining import join_outputs
from ape.model.settings import TuningSettings
from ape.stages.job import read_json, write_json
from ape.stages.pairs import load_pairs


def run(
    bundle: Path,
    outputs: Path,
    partition: Path,
    tuning: TuningSettings,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    dev, test = load_pairs(partition / "dev"), load_pairs(partition / "test")
    on_dev, on_test = read_json(outputs / "dev.json"), read_json(outputs / "test.json")
    joined = join_outputs(bundle / "model", dev, on_dev, test, on_test, tuning, seed, threads)
    write_json(out / "test.json", joined)
