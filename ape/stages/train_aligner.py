"""Trains the statistical aligners of MT and post-edit on the first dumps."""

from pathlib import Path

from ape.align.hybrid import PostEditAligner
from ape.align.settings import AlignSettings
from ape.stages.tokens import Tokens


def run(tokens: list[Path], settings: AlignSettings, threads: int, out: Path) -> None:
    text = Tokens.join([Tokens.load(folder) for folder in tokens])
    mt, pe = text.sides["mt"], text.sides["pe"]
    PostEditAligner.train(mt, pe, text.words, settings, threads).save(out)
