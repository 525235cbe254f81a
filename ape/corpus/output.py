"""Writes an output file whole or not at all, and never over an input."""

import gzip
import io
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ape.corpus.location import FORMATS, Location
from ape.errors import ApeError


def check_not_an_input(output: Path | int, inputs: Sequence[Path | int]) -> None:
    """Paths or descriptors are compared as files, so links and shell redirections are seen."""
    with suppress(OSError):
        written = os.stat(output)  # noqa: PTH116
        for file in inputs if stat.S_ISREG(written.st_mode) else ():
            with suppress(OSError):
                if os.path.samestat(written, os.stat(file)):  # noqa: PTH116
                    name = next((f for f in (output, file) if isinstance(f, Path)), "The output")
                    raise ApeError(f"{name} is both input and output. Write to another file.")


def check_holds(output: Path | None, kind: str) -> None:
    """Refuses an output that promises another format than `kind`, or cannot show it."""
    named = Location(output)
    # Endings such as .xml and .json are also given to plain text, records and XLIFF.
    free = kind in ("text", *FORMATS.values()) and named.suffix not in FORMATS
    if named.kind not in (None, kind) and not free:
        raise ApeError(
            f"{output}: the output has the input's format, {kind}, so it cannot end in "
            f"{named.suffix}. Give it another name."
        )
    if not output and kind in ("xlsx", "package") and os.isatty(1):
        raise ApeError("A workbook or package cannot be shown in a terminal. Name a file with -o.")


@contextmanager
def open_output(
    path: Path | None, packed: bool | None = None, synced: bool = True
) -> Iterator[io.BufferedIOBase]:
    """The file takes its name when the block ends well. Without a path, it is standard output.

    By default a name ending in .gz is `packed`. A file that is the only copy must be `synced`.
    """
    if packed is None:
        packed = path is not None and path.suffix.lower() == ".gz"
    try:
        with _open_aside(path, synced) as file:
            if packed:
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packer:
                    yield packer
            else:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ApeError(f"{path or 'standard output'}: cannot write it: {error.strerror}.") from None


@contextmanager
def _open_aside(path: Path | None, synced: bool) -> Iterator[io.BufferedWriter]:
    # A device, a named pipe or /dev/stdout must be written to, not replaced.
    if (
        not path
        or (path.exists() and not path.is_file())
        or str(path.parent) in ("/dev", "/dev/fd")
    ):
        with open(path or os.dup(1), "ab") as file:  # noqa: PTH123
            yield file
        return
    target = path.resolve()
    aside = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
    try:
        with aside.open("xb") as file:
            if target.exists():
                aside.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            if synced:
                file.flush()
                os.fsync(file.fileno())
        aside.replace(target)
    finally:
        aside.unlink(missing_ok=True)
