"""The jobs that count the aligned corpus."""

from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.settings import LanguageModelSettings, RuleSettings
from ape.model.training import export_arpa, train_language_model, train_rules


def language_model(corpus: Path, settings: LanguageModelSettings, threads: int, out: Path) -> None:
    """Estimates the language model of the post-edits and the monolingual text."""
    train_language_model(TrainingCorpus.load(corpus), settings, threads).save(out)


def arpa(corpus: Path, settings: LanguageModelSettings, threads: int, out: Path) -> None:
    """Exports the language model for other tools."""
    export_arpa(TrainingCorpus.load(corpus), settings, out / "language_model.arpa", threads)


def rules(corpus: Path, settings: RuleSettings, threads: int, out: Path) -> None:
    """Counts the rules of both decoders."""
    train_rules(TrainingCorpus.load(corpus), settings, threads).save(out)
