"""Aligns MT and post-edit in one shard of a dump."""

from pathlib import Path

from ape.align.hybrid import PostEditAligner
from ape.arrays import ragged_arrays, save_arrays
from ape.stages.tokens import Tokens


def run(tokens: Path, aligner: Path, threads: int, out: Path) -> None:
    text, model = Tokens.load(tokens), PostEditAligner.load(aligner)
    wanted = {"links": model.settings.aligner}
    if model.settings.aligner == "hybrid":
        wanted["a1_links"] = model.settings.a1
    mt, pe = text.sides["mt"], text.sides["pe"]
    links = model.align_each(mt, pe, text.words, list(wanted.values()), threads)
    for key, name in wanted.items():
        save_arrays(out, ragged_arrays(key, links[name]))
