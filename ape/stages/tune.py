"""The jobs that learn from held-out text."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.parts import Parts
from ape.model.settings import GateSettings, SearchSettings, TuningSettings
from ape.model.training import Trainer
from ape.stages.pairs import load_pairs
from ape.stages.provenance import starting_point


def load_trainer(
    corpus: Path, parts: list[Path], partition: Path, seed: int, threads: int
) -> Trainer:
    dev = load_pairs(partition / "dev")
    return Trainer(TrainingCorpus.load(corpus), Parts.load(parts), dev, seed, threads)


def tune(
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
    """Tunes one decoder."""
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.tune_decoder(system, search, tuning, starting_point(current, partition)).save(out)


def combine(
    corpus: Path,
    parts: list[Path],
    partition: Path,
    tuning: TuningSettings,
    current: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    """Tunes the confusion network that combines the raw MT and both decoders."""
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.tune_combination(tuning, starting_point(current, partition)).save(out)


def gate(
    corpus: Path,
    parts: list[Path],
    partition: Path,
    settings: GateSettings,
    current: Path | None,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    """Trains the edit gate, and checks on dev that it helps."""
    trainer = load_trainer(corpus, parts, partition, seed, threads)
    trainer.train_gate(settings, starting_point(current, partition)).save(out)
