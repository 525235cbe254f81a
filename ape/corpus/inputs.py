"""Opens what a command is given by name: a file, or standard input."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ape.corpus.files import open_file
from ape.corpus.location import Location
from ape.corpus.stream import InputStream
from ape.errors import ApeError

_STANDARD_INPUT = 0


def input_file(name: str | Path) -> Path | int:
    """The path in a name with options. For `-` or options alone, standard input's descriptor."""
    path = Location.parse(name).path
    return path if path and path != Path("-") else _STANDARD_INPUT


@contextmanager
def open_inputs(mt: str, sources: str | None) -> Iterator[tuple[InputStream, InputStream | None]]:
    if input_file(mt) == _STANDARD_INPUT:
        if sources and input_file(sources) == _STANDARD_INPUT:
            raise ApeError("The MT and the sources cannot both come from standard input.")
        # In a corpus `mt=FILE` names a file; here it would wait for a table with such a column.
        column = Path(Location.parse(mt).sides.get("mt", ""))
        if column.suffix and column.is_file():
            raise ApeError(f"{mt}: name the MT's file without mt=, and the sources with --src.")
    with (
        open_input(mt) as stream,
        open_input(sources) if sources else nullcontext() as source_stream,
    ):
        yield stream, source_stream


@contextmanager
def open_input(name: str) -> Iterator[InputStream]:
    path, location = input_file(name), Location.parse(name)
    if isinstance(path, Path):
        with open_file(path) as file:
            yield InputStream(file, str(path), location)
    else:
        with open(path, "rb", closefd=False) as file:
            yield InputStream(file, "standard input", location)
