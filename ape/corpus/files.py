"""The bytes of users' files, plain or gzip. One function opens them all."""

import gzip
import io
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from ape.errors import ApeError

GZIP_MARK = b"\x1f\x8b"
MAX_BYTES = 2 << 30
# Text packs to a fifth and XML to a fiftieth; only a bomb is both large and much denser.
MAX_DENSE_BYTES = 128 << 20
MAX_PACKING = 200
_CHUNK = 1 << 18


def open_file(path: Path) -> io.BufferedReader:
    try:
        return path.open("rb")
    except OSError as error:
        raise ApeError(f"{path}: cannot read it: {error.strerror}.") from None


def read_chunks(file: io.BufferedReader, name: str) -> Iterator[bytes]:
    """The content, unpacked. From a pipe, each chunk is what has arrived."""
    stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP_MARK) else file
    size = 0
    try:
        while chunk := stream.read1(_CHUNK):
            size += len(chunk)
            if stream is not file and file.seekable():
                check_packing(name, file.tell(), size)
            yield chunk
    except (OSError, EOFError, zlib.error) as error:
        raise ApeError(f"{name}: the file is damaged or cut short ({error}).") from None


def check_packing(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(MAX_DENSE_BYTES, MAX_PACKING * packed):
        raise ApeError(
            f"{name}: it unpacks to over {MAX_DENSE_BYTES >> 20} MB and over {MAX_PACKING} times "
            "its size, which is past the limit."
        )


def check_size(name: str, size: int, limit: int | None = None) -> None:
    if size > (limit := limit or MAX_BYTES):
        shown = f"{limit >> 30} GB" if limit >> 30 else f"{limit >> 20} MB"
        raise ApeError(f"{name}: unpacked, it holds more than the limit of {shown}. Split it.")


def joined(chunks: Iterable[bytes], name: str, limit: int | None = None) -> bytes:
    content = io.BytesIO()
    for chunk in chunks:
        content.write(chunk)
        check_size(name, content.tell(), limit)
    return content.getvalue()


def unpacked(content: bytes, name: str, limit: int | None = None) -> bytes:
    """Content that may be gzipped. Unpacking stops as soon as it passes the limit."""
    return joined(read_chunks(io.BufferedReader(io.BytesIO(content)), name), name, limit)


def read_bytes(path: Path) -> bytes:
    with open_file(path) as file:
        return joined(read_chunks(file, str(path)), str(path))
