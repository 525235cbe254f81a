"""Named flat arrays on disk: one .npy file each, memory-mapped, never pickled."""

from collections.abc import Mapping
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.ragged import Ragged

Arrays = dict[str, NDArray[Any]]


def save_arrays(folder: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)


def load_array(path: Path) -> NDArray[Any]:
    try:
        return np.asarray(np.lib.format.open_memmap(path, mode="r"))
    # NumPy reads an array's header as Python source.
    except (ValueError, TypeError, SyntaxError, TokenError, OSError) as error:
        raise ApeError(f"{path} is damaged ({error}). Restore it or train again.") from error


def load_arrays(folder: Path) -> Arrays:
    return {path.stem: load_array(path) for path in sorted(folder.glob("*.npy"))}


def ragged_arrays(name: str, rows: Ragged) -> Arrays:
    return {name: rows.values, f"{name}_starts": rows.starts}


def ragged_from(arrays: Arrays, name: str) -> Ragged:
    return Ragged(arrays[name], arrays[f"{name}_starts"])
