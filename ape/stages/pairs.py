"""Pairs in the work folder: a JSON list for each field, which holds any text and loads fast."""

from collections.abc import Sequence
from pathlib import Path

from ape.corpus.pair import Pair
from ape.stages.job import read_json, write_json


def save_pairs(folder: Path, pairs: Sequence[Pair]) -> None:
    folder.mkdir(exist_ok=True)
    for position, field in enumerate(Pair._fields):
        write_json(folder / f"{field}.json", [pair[position] for pair in pairs])


def load_pairs(folder: Path) -> list[Pair]:
    columns = [read_json(folder / f"{field}.json") for field in Pair._fields[:-1]]
    # The work folder of an earlier release has none.
    if (alts := folder / "alts.json").exists():
        columns.append(map(tuple, read_json(alts)))
    return list(map(Pair, *columns))


def load_post_edits(folder: Path) -> list[str]:
    post_edits: list[str] = read_json(folder / "pe.json")
    return post_edits
