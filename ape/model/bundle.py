"""Puts the parts that training left together as a model."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from ape.model.corpus import TrainingCorpus
from ape.model.loaded import KENLM_FILE
from ape.model.parts import Parts
from ape.model.store import write_model
from ape.text.spacing import Spacing
from ape.text.termbase import Concept


def bundle(
    corpus: TrainingCorpus,
    parts: Sequence[Path],
    glossary: Sequence[tuple[str, str]],
    folder: Path,
    termbase: Sequence[Concept] = (),
    threads: int = 1,
) -> None:
    """Writes the model. It has those systems whose parts are given."""
    facts = Parts.load(parts).facts
    documents = {
        "words": corpus.vocabulary.words,
        "spacing": Spacing.learn(corpus.pairs.pe, corpus.pe_gaps, corpus.vocabulary.words).gaps,
        "glossary": glossary,
        **({"termbase": termbase} if termbase else {}),
    }
    files: dict[str, Path | bytes] = {
        path.name: path for part in parts for path in part.glob("*.npy")
    }
    files |= {
        f"{name}.json": json.dumps(content, separators=(",", ":")).encode()
        for name, content in documents.items()
    }
    if facts["search"]["kenlm"]:
        files[KENLM_FILE] = Path(facts["search"]["kenlm"])
        facts["search"]["kenlm"] = KENLM_FILE
    data = {
        "pairs": len(corpus.pairs.mt),
        "post_edited_words": len(corpus.pairs.pe.values),
        "dumps": corpus.dumps,
    }
    made = {
        "ape_version": version("ape-pipeline"),
        "data": data,
        "languages": {"target": corpus.language, "source": corpus.source_language},
        "tokeniser": asdict(corpus.tokeniser),
    }
    write_model(folder, made | facts, files, threads)
