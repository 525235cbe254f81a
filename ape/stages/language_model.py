"""Estimates the language model of the post-edits and the monolingual text."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.settings import LanguageModelSettings
from ape.model.training import train_language_model


def run(corpus: Path, settings: LanguageModelSettings, threads: int, out: Path) -> None:
    train_language_model(TrainingCorpus.load(corpus), settings, threads).save(out)
