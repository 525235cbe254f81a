"""The job that fine-tunes the optional encoder."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.settings import RuleSettings
from ape.model.training import train_encoder_part
from ape.neural.settings import NeuralSettings


def encoder(
    corpus: Path,
    settings: NeuralSettings,
    rules: RuleSettings,
    checkpoints: Path,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    """Fine-tunes a pretrained encoder on most of the corpus, and exports it."""
    trained = TrainingCorpus.load(corpus)
    train_encoder_part(trained, settings, rules.use_source, checkpoints, seed, threads).save(out)
