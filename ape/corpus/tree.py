"""Corrects the files of a folder that are MT in the model's language, and copies the rest."""

import shutil
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ape.corpus.files import GZIP_MARK
from ape.corpus.folders import GENERAL, FolderIndex
from ape.corpus.formats import UnknownFormatError
from ape.corpus.location import Location, is_hidden
from ape.corpus.output import open_output
from ape.corpus.rewrite import Rewriter
from ape.corpus.scope import check_one_language
from ape.errors import ApeError, ApeWarning

_PLAIN_TEXT = {".mt", ".hyp", ".txt"}
_NOT_MT = (".src", ".source", ".pe", ".ref")


@dataclass
class FileCounts:
    seen: int = 0
    changed: int = 0
    failed: int = 0

    def __str__(self) -> str:
        failed = f", {self.failed:,} could not be read" if self.failed else ""
        return f"{self.changed:,} of {self.seen:,} file{'s' * (self.seen != 1)} changed{failed}"


class TreeRewriter:
    """The options of `location` hold for every file. Links are copied as links, never followed.

    `spared` are files and folders, such as the model, that are neither edited nor written over.
    """

    def __init__(
        self,
        rewriter: Rewriter,
        location: Location,
        sources: Path | None,
        spared: Iterable[Path] = (),
    ) -> None:
        assert location.path is not None
        self.rewriter, self.root = rewriter, location.path
        self.counts = FileCounts()
        self._spared = {path.resolve() for path in spared}
        self._real_root = self.root.resolve()
        self._paths = list(_walk(self.root))
        self._index = FolderIndex(
            self.root, filter(self._may_hold_mt, self._paths), location, sources
        )
        self._inputs = [self.root, *([sources] if sources else [])]
        if not rewriter.scope.languages.target and not location.lang:
            check_one_language(str(self.root), self._index.languages.values())

    def write_to(self, folder: Path | None, in_place: bool) -> None:
        """In place, only what changes is written. Without a folder, nothing is."""
        if folder and not in_place:
            self._check_apart(folder)
            folder.mkdir(parents=True, exist_ok=True)
        for path in self._paths:
            self.counts.seen += path.is_symlink() or not path.is_dir()
            content = self._corrected(path) if path in self._index.languages else None
            self.counts.changed += content is not None
            if folder and (content is not None or not in_place):
                _place(path, content, folder / path.relative_to(self.root), in_place)

    def _check_apart(self, folder: Path) -> None:
        if folder.exists() and not folder.is_dir():
            raise ApeError(f"{folder} is a file. The output of a folder is a folder.")
        output = folder.resolve()
        for root in map(Path.resolve, self._inputs):
            if output.is_relative_to(root) or root.is_relative_to(output):
                raise ApeError(
                    f"The output {folder} and the input {root} must not hold each other. Name "
                    "another folder, or use --in-place."
                )
        for path in self._paths:
            if self._is_spared(place := output / path.relative_to(self.root)):
                raise ApeError(f"{place} is both input and output. Write to another folder.")

    def _is_spared(self, path: Path) -> bool:
        return not self._spared.isdisjoint([path, *path.parents])

    def _may_hold_mt(self, path: Path) -> bool:
        location = Location(path)
        return (
            (location.kind not in (None, "tmx") or location.suffix in _PLAIN_TEXT)
            and not (location.suffix == ".txt" and path.stem.endswith(_NOT_MT))
            and not any(map(is_hidden, path.relative_to(self.root).parts))
            and not self._is_spared(self._real_root / path.relative_to(self.root))
            and path.is_file()
            and not path.is_symlink()
        )

    def _corrected(self, path: Path) -> bytes | None:
        """None if the file stays as it is. One bad file does not stop the others."""
        try:
            document = self._index.open(path, self.rewriter.scope)
        except UnknownFormatError:
            return None
        except ApeError as error:
            self.counts.failed += (Location(path).kind or "text") not in GENERAL
            warnings.warn(f"{error} The file is left as it is.", ApeWarning, stacklevel=2)
            return None
        content = self.rewriter.rewrite_document(document)
        return None if content == document.file.data else content


def _walk(folder: Path) -> Iterator[Path]:
    """A folder comes before what is in it."""
    for path in sorted(folder.iterdir()):
        yield path
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path)


def _place(original: Path, content: bytes | None, path: Path, in_place: bool) -> None:
    # Writing through a link that an earlier run left could change a file outside the output.
    if path.is_symlink() or (original.is_symlink() and path.is_file()):
        path.unlink()
    if original.is_symlink():
        path.symlink_to(original.readlink())
    elif original.is_dir():
        path.mkdir(exist_ok=True)
    elif original.is_file():
        with original.open("rb") as source:
            packed = content is not None and source.peek(2).startswith(GZIP_MARK)
            with open_output(path, packed=packed, synced=in_place) as sink:
                if content is None:
                    shutil.copyfileobj(source, sink)
                else:
                    sink.write(content)
        if not in_place:
            (shutil.copystat if content is None else shutil.copymode)(original, path)
