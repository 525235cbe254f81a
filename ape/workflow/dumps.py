"""The corpora of a run, each under a name that its jobs keep from run to run."""

import hashlib
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ape.corpus.files import open_file
from ape.corpus.location import Location, corpus_files, find_corpora
from ape.stages.job import RECORD


@dataclass(frozen=True)
class DumpFiles:
    corpus: str
    files: tuple[Path, ...]

    @property
    def folder(self) -> str:
        """Safe in any path or wildcard, and still recognisable."""
        name = (Location.parse(self.corpus).path or self.files[0]).name
        return f"{re.sub(r'[^A-Za-z0-9]+', '-', name).strip('-')[:40]}-{_digest(self.corpus)[:8]}"

    def content(self) -> str:
        """Changes with the bytes of the files, whatever their names and times."""
        return _digest(" ".join(map(file_digest, self.files)))

    def size(self) -> int:
        """Roughly the bytes of text."""
        present = (file for file in self.files if file.exists())
        return sum(f.stat().st_size * (4 if f.suffix in (".gz", ".xlsx") else 1) for f in present)


def expanded(patterns: Iterable[str]) -> list[str]:
    """The corpora under these folders and globs, but for the files that ape's own jobs wrote."""
    return [
        corpus
        for pattern in patterns
        for corpus in find_corpora(pattern)
        if corpus == pattern or not _is_job_output(Location.parse(corpus).path)
    ]


def _is_job_output(path: Path | None) -> bool:
    return path is not None and (path.parent / RECORD).exists()


def find_dumps(patterns: Iterable[str], may_be_made: bool) -> list[DumpFiles]:
    """With `may_be_made`, files that are named in full may be missing: another rule writes them."""
    dumps: dict[object, DumpFiles] = {}
    for corpus in expanded(patterns):
        location = Location.parse(corpus)
        sides = [] if location.path else list(map(Path, location.sides.values()))
        if may_be_made and sides and not any(map(Path.is_dir, sides)):
            files = sides
        elif may_be_made and location.path and location.kind:
            files = [location.path]
        else:
            files = corpus_files(corpus)
        # A shell expands `train.*` to three names of one corpus.
        columns = location.sides if location.path else {}
        same = (*sorted(file.resolve() for file in files), *columns.items(), location.sheet)
        dumps.setdefault(same, DumpFiles(corpus, tuple(files)))
    return list(dumps.values())


def short_names(dumps: list[DumpFiles]) -> list[str]:
    """Without the folder that all share: a model does not tell, or depend on, where they lay."""
    if not dumps:
        return []
    shared = os.path.commonpath([file.absolute().parent for dump in dumps for file in dump.files])
    prefixes = (f"{shared.rstrip('/')}/", f"{os.path.relpath(shared)}/")
    start = rf"(?:^|(?<==))(?:{'|'.join(map(re.escape, prefixes))})"
    return [re.sub(start, "", dump.corpus) for dump in dumps]


def file_digest(path: Path) -> str:
    """Empty for a file that is yet to be made."""
    if path.is_dir():
        return _digest(" ".join(map(file_digest, sorted(path.iterdir()))))
    if not path.exists():
        return ""
    status = path.stat()
    return _file_digest(path.absolute(), status.st_size, status.st_mtime_ns)


@cache
def _file_digest(path: Path, size: int, modified: int) -> str:
    with open_file(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _digest(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:16]
