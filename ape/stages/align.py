"""The jobs that align the dumps, and gather them into one corpus."""

from pathlib import Path

import numpy as np

from ape.align.hybrid import PostEditAligner
from ape.align.settings import AlignSettings
from ape.align.source import SourceAligner
from ape.arrays import load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.corpus.split import text_keys
from ape.model.corpus import TrainingCorpus
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.stages.job import notice, read_json
from ape.stages.pairs import load_pairs, load_post_edits
from ape.stages.split import load_tokeniser
from ape.stages.tokenise import TokenisedText
from ape.text.vocabulary import Vocabulary


def train_aligner(tokens: list[Path], settings: AlignSettings, threads: int, out: Path) -> None:
    """Trains the statistical aligners of MT and post-edit on the first dumps."""
    text = TokenisedText.join([TokenisedText.load(folder) for folder in tokens])
    mt, pe = text.sides["mt"], text.sides["pe"]
    PostEditAligner.train(mt, pe, text.words, settings, threads).save(out)


def align(tokens: Path, aligner: Path, threads: int, out: Path) -> None:
    """Aligns MT and post-edit in one shard of a dump."""
    text, model = TokenisedText.load(tokens), PostEditAligner.load(aligner)
    wanted = {"links": model.settings.aligner}
    if model.settings.aligner == "hybrid":
        wanted["a1_links"] = model.settings.a1
    mt, pe = text.sides["mt"], text.sides["pe"]
    links = model.align_each(mt, pe, text.words, list(wanted.values()), threads)
    for key, name in wanted.items():
        save_arrays(out, ragged_arrays(key, links[name]))


def train_source_aligner(tokens: list[Path], threads: int, out: Path) -> None:
    """Trains the aligner of the source on the first dumps, if they have sources."""
    text = TokenisedText.join([TokenisedText.load(folder) for folder in tokens])
    source, mt, pe = (text.sides[side] for side in ("source", "mt", "pe"))
    if len(source.values):
        SourceAligner.train(source, mt, pe, text.words, threads).save(out / "model")


def align_source(tokens: Path, name: str, aligner: Path, threads: int, out: Path) -> None:
    """Aligns the source to the MT and to the post-edit in one shard of a dump."""
    text = TokenisedText.load(tokens)
    source = text.sides["source"]
    model = SourceAligner.load(aligner / "model") if (aligner / "model").exists() else None
    if model is None and len(source.values):
        notice(f"{name} has sources, but the earlier dumps had none. Rebuild to make use of them.")
    for side in ("pe", "mt"):
        if model is None:
            links = Ragged.blank(len(source))
        else:
            links = model.align(source, text.sides[side], text.words, threads)
        save_arrays(out, ragged_arrays(f"source_{side}_links", links))


def gather(
    tokens: list[Path],
    links: list[Path],
    links_name: str,
    source_links: list[Path],
    monolingual: list[Path],
    split: Path,
    partition: Path,
    lang: str,
    source_lang: str | None,
    out: Path,
) -> None:
    """Joins the shards of all dumps into the corpus that the model is counted from."""
    chosen = load_arrays(partition)
    rows = chosen["rows"]
    text = TokenisedText.join([TokenisedText.load(folder) for folder in (*tokens, *monolingual)])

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
        latest=[pair[:3] for pair in load_pairs(partition / "latest")],
        language=lang,
        source_language=source_lang,
        alts=read_json(partition / "alts.json"),
    ).save(out)


def _without_held_out(text: TokenisedText, folders: list[Path], partition: Path) -> Ragged:
    """Monolingual text often comes from the same translators, so it may hold dev and test."""
    if not folders:
        return Ragged.blank(0)
    held_out = text_keys(
        [*load_post_edits(partition / "dev"), *load_post_edits(partition / "test")]
    )
    keys = np.concatenate([load_arrays(folder)["keys"] for folder in folders])
    return text.sides["monolingual"].take(np.flatnonzero(~np.isin(keys, held_out)))
