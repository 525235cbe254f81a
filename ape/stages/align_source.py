"""Aligns the source to the MT and to the post-edit in one shard of a dump."""

from pathlib import Path

from ape.align.bilingual import SourceAligner
from ape.arrays import ragged_arrays, save_arrays
from ape.ragged import Ragged
from ape.stages.job import notice
from ape.stages.tokens import Tokens


def run(tokens: Path, name: str, aligner: Path, threads: int, out: Path) -> None:
    text = Tokens.load(tokens)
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
