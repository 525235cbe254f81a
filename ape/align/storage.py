"""A trained aligner on disk: its arrays, and a JSON file that describes them."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ape.arrays import Arrays, load_arrays, save_arrays
from ape.errors import ApeError

FORMAT_VERSION = 1
_MANIFEST = "aligner.json"
_Settings = TypeVar("_Settings")


def save_aligner(folder: Path, kind: str, settings: dict[str, Any], arrays: Arrays) -> None:
    # The manifest comes last, so a folder that has one is whole.
    (folder / _MANIFEST).unlink(missing_ok=True)
    save_arrays(folder, arrays)
    shapes = {name: _describe(array) for name, array in arrays.items()}
    manifest = {"format": FORMAT_VERSION, "kind": kind, "settings": settings, "arrays": shapes}
    (folder / _MANIFEST).write_text(json.dumps(manifest, indent=1, sort_keys=True), "utf-8")


def load_aligner(
    folder: Path, kind: str, settings_type: Callable[..., _Settings]
) -> tuple[_Settings, Arrays]:
    path = folder / _MANIFEST
    try:
        manifest = json.loads(path.read_text("utf-8"))
        if manifest["format"] != FORMAT_VERSION:
            raise ApeError(
                f"{path} has format {manifest['format']}, and this ape reads format "
                f"{FORMAT_VERSION}. Update ape or train again."
            )
        if manifest["kind"] != kind:
            raise ApeError(f"{folder} holds a {manifest['kind']} aligner. Give a {kind} aligner.")
        settings, shapes = settings_type(**manifest["settings"]), dict(manifest["arrays"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ApeError(f"{path} is missing or damaged. Restore it or train again.") from error
    arrays = load_arrays(folder)
    for name, shape in shapes.items():
        if name not in arrays or _describe(arrays[name]) != shape:
            raise ApeError(f"{folder / name}.npy is missing or damaged. Restore it or train again.")
    return settings, {name: arrays[name] for name in shapes}


def _describe(array: Any) -> list[str | int]:
    return [array.dtype.str, *array.shape]
