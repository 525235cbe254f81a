"""Joins the shards of all dumps into the corpus that the model is counted from."""

from pathlib import Path

import numpy as np

from ape.arrays import load_arrays, ragged_from
from ape.corpus.split import text_keys
from ape.model.corpus import TrainingCorpus
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.stages.job import read_json
from ape.stages.pairs import load_post_edits
from ape.stages.split import load_tokeniser
from ape.stages.tokens import Tokens
from ape.text.vocabulary import Vocabulary


def run(
    tokens: list[Path],
    links: list[Path],
    links_name: str,
    source_links: list[Path],
    monolingual: list[Path],
    split: Path,
    partition: Path,
    out: Path,
) -> None:
    chosen = load_arrays(partition)
    rows = chosen["rows"]
    text = Tokens.join([Tokens.load(folder) for folder in (*tokens, *monolingual)])

    def joined(folders: list[Path], name: str) -> Ragged:
        parts = [ragged_from(load_arrays(folder), name) for folder in folders]
        return Ragged.join(parts).take(rows) if parts else Ragged.blank(len(rows))

    trained = np.zeros(len(text.sides["pe"]), bool)
    trained[rows] = True
    TrainingCorpus(
        tokeniser=load_tokeniser(split),
        vocabulary=Vocabulary(text.words),
        pairs=AlignedPairs(
            mt=text.sides["mt"].take(rows),
            pe=text.sides["pe"].take(rows),
            source=text.sides["source"].take(rows) if source_links else Ragged.blank(len(rows)),
            mt_pe_links=joined(links, links_name),
            source_pe_links=joined(source_links, "source_pe_links"),
            source_mt_links=joined(source_links, "source_mt_links"),
        ),
        monolingual=_without_held_out(text, monolingual, partition),
        pe_gaps=text.gaps[np.repeat(trained, text.sides["pe"].lengths)],
        dumps=read_json(partition / "summary.json")["dumps"],
        origins=chosen["origins"],
    ).save(out)


def _without_held_out(text: Tokens, folders: list[Path], partition: Path) -> Ragged:
    """Monolingual text often comes from the same translators, so it may hold dev and test."""
    if not folders:
        return Ragged.blank(0)
    held_out = text_keys(
        [*load_post_edits(partition / "dev"), *load_post_edits(partition / "test")]
    )
    keys = np.concatenate([load_arrays(folder)["keys"] for folder in folders])
    return text.sides["monolingual"].take(np.flatnonzero(~np.isin(keys, held_out)))
