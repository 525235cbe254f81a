"""Counts the rules of both decoders."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.settings import RuleSettings
from ape.model.training import train_rules


def run(corpus: Path, settings: RuleSettings, threads: int, out: Path) -> None:
    train_rules(TrainingCorpus.load(corpus), settings, threads).save(out)
