"""Exports the language model for other tools."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.settings import LanguageModelSettings
from ape.model.training import export_arpa


def run(corpus: Path, settings: LanguageModelSettings, threads: int, out: Path) -> None:
    export_arpa(TrainingCorpus.load(corpus), settings, out / "language_model.arpa", threads)
