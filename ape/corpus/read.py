"""Reads a CORPUS, in any format, as pairs of MT and post-edit."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat
from pathlib import Path

from ape.corpus.document import InputFile
from ape.corpus.files import read_bytes
from ape.corpus.formats import format_of, kind_of
from ape.corpus.lines import check_segment, lines_of
from ape.corpus.location import Location, corpus_files, find_corpora, side_files
from ape.corpus.mismatch import warn_of_mismatch
from ape.corpus.pair import DumpPairs, Pair
from ape.corpus.parallel import count_segments
from ape.corpus.roles import ROLE_NAMES
from ape.engines.command import translate
from ape.errors import ApeError, ApeWarning

__all__ = ["ReadOptions", "corpus_files", "find_corpora", "read_corpus"]


@dataclass(frozen=True)
class ReadOptions:
    """What holds for all corpora of a run. What holds for one is part of its CORPUS string."""

    lang: str | None = None
    mt_command: str | None = None


def read_corpus(corpus: str | Path, options: ReadOptions = ReadOptions()) -> Iterator[Pair]:
    """All faults are raised before the first pair. A corpus without MT gets it from the engine."""
    location = Location.parse(corpus)
    if paths := side_files(location):
        names = {role: str(path) for role, path in paths.items()}
        pairs, has_mt = _read_sides(paths, location)
    else:
        assert location.path is not None
        file = _load(location.path, location)
        names = {role: f"the {side} in {file.name}" for role, side in ROLE_NAMES.items()}
        pairs, has_mt = format_of(file).read_dump(file, options.lang)
        if not pairs:
            warnings.warn(f"{file.name} holds nothing to learn from.", ApeWarning, stacklevel=2)
        for pair in pairs:
            check_segment(max(pair.mt, pair.pe, pair.source or "", key=len), file.name, pair.line)
    if pairs and not has_mt:
        pairs = _with_engine_output(pairs, location, options.mt_command)
        names["mt"] = f"the output of `{options.mt_command}`"
    warn_of_mismatch(pairs, names)
    return iter(pairs)


def _load(path: Path, location: Location) -> InputFile:
    return InputFile(str(path), read_bytes(path), location)


def _read_sides(paths: dict[str, Path], location: Location) -> DumpPairs:
    files = {role: _load(path, location) for role, path in paths.items()}
    jobs = [role for role, file in files.items() if _is_xliff(file)]
    if jobs:
        if files.keys() != {"mt", "pe"} or len(jobs) != 2:
            raise ApeError(f"{location}: XLIFF files pair only as mt=BEFORE.xlf,pe=AFTER.xlf.")
        from ape.corpus.formats.xliff import pair_files

        return pair_files(files["mt"], files["pe"])
    sides = {role: lines_of(files.pop(role).decode()[0], str(paths[role])) for role in paths}
    count_segments({str(paths[role]): lines for role, lines in sides.items()}, str(paths["pe"]))
    columns = sides.get("mt", repeat("")), sides["pe"], sides.get("src", repeat(None)), count(1)
    return DumpPairs(list(map(Pair._make, zip(*columns, strict=False))), "mt" in sides)


def _is_xliff(file: InputFile) -> bool:
    return kind_of(Location(None), file.data, file.name) == "xliff"


def _with_engine_output(pairs: list[Pair], location: Location, command: str | None) -> list[Pair]:
    if not command:
        remedy = {
            "xliff": ", or pair the job's two states as mt=BEFORE.xlf,pe=AFTER.xlf",
            "tmx": "",
            "po": "",
            None: ", or add the MT's file",
        }.get(location.kind, ", or add ,mt=COLUMN to the file's name")
        raise ApeError(
            f"{location} holds sources and translations, but no MT. Give `ape train` your engine "
            f"with --mt-command{remedy}."
        )
    mts = translate([pair.source or "" for pair in pairs], command)
    return [pair._replace(mt=mt) for pair, mt in zip(pairs, mts, strict=True)]
