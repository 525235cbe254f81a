"""Other engines' versions of the input, which `ape apply` reads beside it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path

from ape.corpus.document import Segment
from ape.corpus.formats import EVERYTHING, open_document
from ape.corpus.inputs import InputStream, input_file, open_input
from ape.corpus.lines import unequal_files
from ape.corpus.rewrite import lines_beside
from ape.corpus.scope import Scope
from ape.errors import ApeError, ApeWarning

# From MT and sources to the versions of each segment.
Fetch = Callable[[Sequence[str], Sequence[str | None]], Sequence[tuple[str, ...]]]


class ParallelLines:
    def __init__(self, stream: InputStream, other: InputStream) -> None:
        self._names, self._count = (stream.name, other.name), 0
        stream.find_encoding()
        self._lines = lines_beside(stream, other)

    def texts(self, segments: Sequence[Segment], name: str) -> list[str]:
        lines = [line or "" for line in islice(self._lines, len(segments))]
        self._count += len(lines)
        if any(segment.text.strip() for segment in segments[len(lines) :]):
            raise ApeError(
                f"{self._names[1]} ends after line {self._count:,}, but {name} goes on. Give a "
                "line for each segment, and leave it empty where the other engine has none."
            )
        return lines + [""] * (len(segments) - len(lines))

    def check_finished(self) -> None:
        left = [bool(line and line.strip()) for line in self._lines]
        if any(left):
            mt, other = self._names
            raise unequal_files(mt, self._count, other, self._count + len(left))


class SameDocument:
    """A segment is found by its source or, in a format that has none, by its key."""

    def __init__(self, other: InputStream, scope: Scope) -> None:
        self._name = other.name
        segments = open_document(other.whole(), Scope(scope.languages, EVERYTHING)).segments
        filled = [segment for segment in reversed(segments) if segment.text.strip()]
        self._by_both = {(one.id, one.source or None): one.text for one in filled}
        self._by_source = {one.source: one.text for one in filled if one.source}

    def texts(self, segments: Sequence[Segment], name: str) -> list[str]:
        found = [
            self._by_both.get((one.id, one.source))
            or self._by_source.get(one.source or "")
            or self._by_both.get((one.id, None), "")
            for one in segments
        ]
        if segments and not any(found):
            message = f"{self._name} has none of the segments of {name}."
            warnings.warn(message, ApeWarning, stacklevel=2)
        return found


class SameFolder:
    """A file's other version has the same path within its folder, and may be missing."""

    def __init__(self, root: Path, other: Path, scope: Scope) -> None:
        self._root, self._other, self._scope = root, other, scope
        self._opened: dict[Path, SameDocument] = {}

    def texts(self, segments: Sequence[Segment], name: str) -> list[str]:
        path = self._other / Path(name).relative_to(self._root)
        if not path.is_file():
            return [""] * len(segments)
        if path not in self._opened:
            with open_input(str(path)) as stream:
                self._opened = {path: SameDocument(stream, self._scope)}
        return self._opened[path].texts(segments, name)


class SecondOpinions:
    """Those of one run. Fetched ones come first, then the files named, then a table's columns."""

    def __init__(self, names: Sequence[str], fetch: Fetch | None, scope: Scope) -> None:
        if not all(isinstance(input_file(name), Path) for name in names):
            raise ApeError("--alt needs the name of a file, and cannot read standard input.")
        self._names, self._fetch, self._scope = names, fetch, scope
        self._versions: list[ParallelLines | SameDocument | SameFolder] = []

    @contextmanager
    def beside_file(self, stream: InputStream) -> Iterator[None]:
        with ExitStack() as stack:
            others = [stack.enter_context(open_input(name)) for name in self._names]
            self._versions = [self._version_of(stream, other) for other in others]
            yield
            for version in self._versions:
                if isinstance(version, ParallelLines):
                    version.check_finished()

    def beside_folder(self, root: Path) -> None:
        for name in self._names:
            if not Path(name).is_dir():
                raise ApeError(f"{name}: for a folder, --alt must name a folder too.")
        self._versions = [SameFolder(root, Path(name), self._scope) for name in self._names]

    def on(self, segments: Sequence[Segment], name: str) -> list[tuple[str, ...]]:
        """For the next segments of the file `name`. A text is blank where there is none."""
        fetched: Sequence[tuple[str, ...]] = [()] * len(segments)
        if self._fetch:
            fetched = self._fetch([one.text for one in segments], [one.source for one in segments])
        columns = [version.texts(segments, name) for version in self._versions]
        rows = zip(segments, fetched, *columns, strict=True)
        return [(*first, *texts, *segment.alts) for segment, first, *texts in rows]

    def _version_of(self, stream: InputStream, other: InputStream) -> ParallelLines | SameDocument:
        if (other.kind == "text") != (stream.kind == "text"):
            raise ApeError(
                f"{stream.name} is {stream.kind}, but {other.name} is {other.kind}. --alt takes "
                "the same file as another engine has translated it."
            )
        if stream.kind == "text":
            return ParallelLines(stream, other)
        return SameDocument(other, self._scope)
