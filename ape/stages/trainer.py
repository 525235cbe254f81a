"""Opens what the stages that learn from held-out text all need."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.parts import Parts
from ape.model.training import Trainer
from ape.stages.pairs import load_pairs


def load_trainer(
    corpus: Path, parts: list[Path], partition: Path, seed: int, threads: int
) -> Trainer:
    dev = load_pairs(partition / "dev")
    return Trainer(TrainingCorpus.load(corpus), Parts.load(parts), dev, seed, threads)
