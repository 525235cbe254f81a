"""Trains the aligner of the source on the first dumps, if they have sources."""

from pathlib import Path

from ape.align.bilingual import SourceAligner
from ape.stages.tokens import Tokens


def run(tokens: list[Path], threads: int, out: Path) -> None:
    text = Tokens.join([Tokens.load(folder) for folder in tokens])
    source, mt, pe = (text.sides[side] for side in ("source", "mt", "pe"))
    if len(source.values):
        SourceAligner.train(source, mt, pe, text.words, threads).save(out / "model")
