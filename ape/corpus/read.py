"""Reads a CORPUS, in any format, as pairs of MT and post-edit."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat
from pathlib import Path

from ape.corpus.engine import translate
from ape.corpus.lines import read_lines
from ape.corpus.location import Location, corpus_files, find_corpora, side_files
from ape.corpus.pair import Pair
from ape.errors import ApeError

__all__ = ["ReadOptions", "corpus_files", "find_corpora", "read_corpus"]


@dataclass(frozen=True)
class ReadOptions:
    """What holds for all corpora of a run. What holds for one is part of its CORPUS string."""

    lang: str | None = None
    mt_command: str | None = None


def read_corpus(corpus: str | Path, options: ReadOptions = ReadOptions()) -> Iterator[Pair]:
    location = Location.parse(corpus)
    files = side_files(location)
    if files is None:
        raise ApeError(f"{corpus}: this format cannot be read.")
    sides = {role: read_lines(path, location.encoding) for role, path in files.items()}
    for role, lines in sides.items():
        if len(lines) != len(sides["pe"]):
            raise ApeError(
                f"{files[role]} has {len(lines):,} lines, but {files['pe']} has "
                f"{len(sides['pe']):,}. They must have one line for each segment."
            )
    if "mt" not in sides:
        if not options.mt_command:
            raise ApeError(f"{corpus} holds no MT. Name your engine with --mt-command.")
        sides["mt"] = translate(sides["src"], options.mt_command)
    return map(Pair, sides["mt"], sides["pe"], sides.get("src", repeat(None)), count(1))
