"""Tokenises the training pairs of one shard of a dump."""

from pathlib import Path

import numpy as np

from ape.arrays import load_arrays
from ape.corpus.split import Side
from ape.stages.pairs import load_pairs
from ape.stages.split import load_split, load_tokeniser
from ape.stages.tokens import shard_of, tokenise


def run(cleaned: Path, split: Path, shard: int, shards: int, threads: int, out: Path) -> None:
    sides = load_split(split).sides(load_arrays(cleaned)["keys"])
    rows = shard_of(np.flatnonzero(sides == Side.TRAIN).tolist(), shard, shards)
    pairs = list(map(load_pairs(cleaned).__getitem__, rows))
    texts = {
        "mt": [pair.mt for pair in pairs],
        "pe": [pair.pe for pair in pairs],
        "source": [pair.source or "" for pair in pairs],
    }
    tokenise(load_tokeniser(split), texts, threads).save(out)
