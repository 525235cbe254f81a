"""Named flat arrays on disk: one .npy file each, memory-mapped or compressed, never pickled."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.ragged import Ragged

Arrays = dict[str, NDArray[Any]]
COMPRESSED = ".zst"
REMEDY = "Restore the model from a copy, or train it again."
# NumPy reads an array's header as Python source.
_DAMAGE = (ValueError, TypeError, SyntaxError, TokenError, OSError)
_LONGEST_HEADER = 4096


def save_arrays(folder: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)


def load_array(path: Path) -> NDArray[Any]:
    try:
        return np.asarray(np.lib.format.open_memmap(path, mode="r"))
    except _DAMAGE as error:
        raise damaged(path, error) from error


def compressed(path: Path) -> bytes:
    """A .npy file as Zstandard, with a checksum."""
    import zstandard

    return zstandard.ZstdCompressor(write_checksum=True).compress(path.read_bytes())


def expanded(path: Path) -> memoryview:
    """Threads can do this side by side."""
    import zstandard

    try:
        frame = path.read_bytes()
        # NumPy asks for huge pages, and touching small ones takes as long as the expanding.
        content = np.empty(zstandard.frame_content_size(frame), np.uint8).data
        with zstandard.ZstdDecompressor().stream_reader(frame, len(frame)) as reader:
            if reader.readinto(content) < len(content) or reader.read(1):
                raise damaged(path, "its size is wrong")
    except (zstandard.ZstdError, MemoryError, ValueError) as error:
        raise damaged(path, error) from error
    return content.toreadonly()


def array_in(path: Path, content: memoryview) -> NDArray[Any]:
    """Without a copy."""
    header = BytesIO(content[:_LONGEST_HEADER])
    try:
        np.lib.format.read_magic(header)
        shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(header)
        values = np.frombuffer(content, dtype, offset=header.tell())
        return values.reshape(shape, order="F" if is_by_column else "C")
    except _DAMAGE as error:
        raise damaged(path, error) from error


def damaged(path: Path, cause: object) -> ApeError:
    return ApeError(f"{path} is damaged ({cause}). {REMEDY}")


def load_arrays(folder: Path) -> Arrays:
    return {path.stem: load_array(path) for path in sorted(folder.glob("*.npy"))}


def ragged_arrays(name: str, rows: Ragged) -> Arrays:
    return {name: rows.values, f"{name}_starts": rows.starts}


def ragged_from(arrays: Arrays, name: str) -> Ragged:
    return Ragged(arrays[name], arrays[f"{name}_starts"])
