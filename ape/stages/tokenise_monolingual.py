"""Tokenises one shard of a monolingual text."""

from pathlib import Path

from ape.arrays import save_arrays
from ape.corpus.split import text_keys
from ape.stages.job import read_json
from ape.stages.split import load_tokeniser
from ape.stages.tokens import shard_of, tokenise


def run(cleaned: Path, split: Path, shard: int, shards: int, threads: int, out: Path) -> None:
    lines = shard_of(read_json(cleaned / "lines.json"), shard, shards)
    save_arrays(out, {"keys": text_keys(lines)})
    tokenise(load_tokeniser(split), {"monolingual": lines}, threads).save(out)
