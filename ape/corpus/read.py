"""Reads a CORPUS, in any format, as pairs of MT and post-edit."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, repeat
from pathlib import Path

from ape.corpus.document import InputFile
from ape.corpus.files import read_bytes
from ape.corpus.formats import (
    TABLES,
    read_dump,
)
from ape.corpus.languages import Languages
from ape.corpus.lines import check_segment, lines_of
from ape.corpus.location import Location, corpus_files, find_corpora, side_files
from ape.corpus.mismatch import warn_of_mismatch
from ape.corpus.pair import DumpPairs, Pair
from ape.corpus.parallel import count_segments
from ape.corpus.reviewed import read_files, read_folders, side_kind
from ape.corpus.roles import ALT_ROLES, ROLE_NAMES, alts_in_order
from ape.engines.command import translate
from ape.errors import ApeError, ApeWarning

__all__ = ["ReadOptions", "corpus_files", "find_corpora", "read_corpus"]


@dataclass(frozen=True)
class ReadOptions:
    """What holds for all corpora of a run. What holds for one is part of its CORPUS string."""

    lang: str | None = None
    mt_command: str | None = None
    source_lang: str | None = None

    @property
    def languages(self) -> Languages:
        return Languages(self.lang, self.source_lang)


def read_corpus(corpus: str | Path, options: ReadOptions = ReadOptions()) -> Iterator[Pair]:
    """All faults are raised before the first pair. A corpus without MT gets it from the engine."""
    location = Location.parse(corpus)
    if paths := side_files(location):
        names = {role: str(path) for role, path in paths.items()}
        pairs, has_mt = _read_sides(paths, location, options.languages)
    else:
        assert location.path is not None
        file = _load(location.path, location)
        names = {role: f"the {side} in {file.name}" for role, side in ROLE_NAMES.items()}
        pairs, has_mt = read_dump(file, options.languages)
        if not pairs:
            warnings.warn(f"{file.name} holds nothing to learn from.", ApeWarning, stacklevel=2)
        for pair in pairs:
            check_segment(
                max(pair.mt, pair.pe, pair.source or "", *pair.alts, key=len), file.name, pair.line
            )
    if pairs and not has_mt:
        pairs = _with_engine_output(pairs, location, options.mt_command)
        names["mt"] = f"the output of `{options.mt_command}`"
    warn_of_mismatch(pairs, names)
    return iter(pairs)


def _load(path: Path, location: Location) -> InputFile:
    return InputFile(
        str(path),
        read_bytes(path),
        location if location.path else replace(location, path=path, sides={}),
    )


def _read_sides(paths: dict[str, Path], location: Location, languages: Languages) -> DumpPairs:
    if paths["pe"].is_dir():
        _check_no_alts(paths, location)
        return read_folders(paths, location, languages)
    files = {role: _load(path, location) for role, path in paths.items()}
    if {side_kind(file) for file in files.values()} != {"text"}:
        _check_no_alts(paths, location)
        return read_files(files, languages)
    sides = {role: lines_of(files.pop(role).decode()[0], str(paths[role])) for role in paths}
    count_segments({str(paths[role]): lines for role, lines in sides.items()}, str(paths["pe"]))
    columns = sides.get("mt", repeat("")), sides["pe"], sides.get("src", repeat(None)), count(1)
    others = alts_in_order(sides, [""] * len(sides["pe"]))
    alts = zip(*others, strict=False) if others else repeat(())
    return DumpPairs(list(map(Pair._make, zip(*columns, alts, strict=False))), "mt" in sides)


def _check_no_alts(paths: dict[str, Path], location: Location) -> None:
    if paths.keys() & ALT_ROLES:
        raise ApeError(
            f"{location}: only plain text and tables can have an alt side. Leave it out, and let "
            "`ape train` fetch the other engine's output with --alt-engine."
        )


def _with_engine_output(pairs: list[Pair], location: Location, command: str | None) -> list[Pair]:
    if not command:
        remedy = {
            "xliff": ", or pair the job's two states as mt=BEFORE.xlf,pe=AFTER.xlf",
            "tmx": "",
            "po": ", or pair the file's two states as mt=BEFORE.po,pe=AFTER.po",
            None: ", or add the MT's file",
        }.get(location.kind, ", or pair its two states as mt=BEFORE,pe=AFTER")
        if location.kind in TABLES:
            remedy = ", or add ,mt=COLUMN to the file's name"
        raise ApeError(
            f"{location} holds sources and translations, but no MT. Give `ape train` your engine "
            f"with --mt-command{remedy}."
        )
    mts = translate([pair.source or "" for pair in pairs], command)
    return [pair._replace(mt=mt) for pair, mt in zip(pairs, mts, strict=True)]
