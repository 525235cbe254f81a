"""Joins the parts into a model folder."""

import shutil
from pathlib import Path

from ape.corpus.glossary import read_glossary
from ape.model.bundle import bundle
from ape.model.corpus import TrainingCorpus
from ape.stages.provenance import PROVENANCE


def run(corpus: Path, parts: list[Path], partition: Path, glossary: Path | None, out: Path) -> None:
    terms = read_glossary(glossary) if glossary else []
    bundle(TrainingCorpus.load(corpus), parts, terms, out / "model")
    shutil.copyfile(partition / PROVENANCE, out / "model" / PROVENANCE)
