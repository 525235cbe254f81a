"""A model on disk: one folder, with a manifest that names and checks every other file."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ape.arrays import (
    COMPRESSED,
    REMEDY,
    Arrays,
    array_in,
    compressed,
    damaged,
    expanded,
    load_array,
)
from ape.cores import available_cores, in_threads
from ape.errors import ApeError

FORMAT_VERSION = 2
MANIFEST = "manifest.json"
# What reading or using nonsense raises, in Python and from the native core's checks.
FAULTS = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
# Reading all of a large file would cost more than the rest of start-up; its size is still checked.
_LARGEST_HASHED_ON_LOAD = 2 << 20
_LARGEST_ALWAYS_MAPPED = 1 << 19


@dataclass(frozen=True)
class Stored:
    folder: Path
    facts: dict[str, Any]
    arrays: Arrays
    documents: dict[str, Any]


def write_model(
    folder: Path, facts: Mapping[str, Any], files: Mapping[str, Path | bytes], threads: int = 1
) -> None:
    """Writes aside, then renames: the folder, which must not exist yet, appears whole."""
    aside = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(aside, ignore_errors=True)
    aside.mkdir(parents=True)

    def write(name: str) -> tuple[str, dict[str, Any]]:
        path, stored = _smallest(aside / name, files[name])
        if isinstance(stored, bytes):
            path.write_bytes(stored)
        else:
            shutil.copyfile(stored, path)
        return path.name, {"bytes": path.stat().st_size, "sha256": _digest(path)}

    listing = dict(in_threads(write, sorted(files), threads))
    manifest = {"format_version": FORMAT_VERSION, **facts, "files": listing}
    (aside / MANIFEST).write_text(json.dumps(manifest, indent=1) + "\n", encoding="ascii")
    aside.rename(folder)


def _smallest(path: Path, content: Path | bytes) -> tuple[Path, Path | bytes]:
    """A mapped array loads at once, so only a large one that shrinks to half is compressed."""
    if isinstance(content, Path) and path.suffix == ".npy":
        size = content.stat().st_size
        if size > _LARGEST_ALWAYS_MAPPED and len(packed := compressed(content)) < size / 2:
            return path.with_name(path.name + COMPRESSED), packed
    return path, content


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        too_new = manifest["format_version"] > FORMAT_VERSION
    except (FileNotFoundError, NotADirectoryError) as error:
        raise ApeError(
            f"{folder} is not a model: {path} is missing. Make one with `ape train`."
        ) from error
    except OSError as error:
        raise _unreadable(path, error) from error
    except FAULTS as error:
        raise damaged(path, repr(error)) from error
    if too_new:
        raise ApeError(
            f"{path} has format {manifest['format_version']}, and this ape reads up to "
            f"{FORMAT_VERSION}. Upgrade ape."
        )
    return manifest


def read_model(folder: Path) -> Stored:
    """Retraining may swap the folder at any moment, so the manifest is read again at the end."""
    while True:
        manifest = read_manifest(folder)
        try:
            stored = _read_files(folder, manifest)
        except ApeError:
            if read_manifest(folder) == manifest:
                raise
        else:
            if read_manifest(folder) == manifest:
                return stored


def diagnose(folder: Path, error: Exception) -> ApeError:
    """Why a model failed in use. This reads all of it, to name the file at fault if it can."""
    try:
        _read_files(folder, read_manifest(folder), hash_all=True)
    except ApeError as found:
        return found
    return ApeError(
        f"{folder} cannot be used ({error!r}), and is probably damaged. {REMEDY} "
        "If a new model fails too, this is a bug in ape."
    )


def _unreadable(path: Path, error: OSError) -> ApeError:
    return ApeError(f"{path} cannot be read ({error.strerror}). Check its permissions.")


def _read_files(folder: Path, manifest: dict[str, Any], hash_all: bool = False) -> Stored:
    stored = Stored(folder, manifest, {}, {})
    path, packed = folder / MANIFEST, {}
    pool = ThreadPoolExecutor(available_cores())
    try:
        # The compressed arrays come first, and expand while the other files are read.
        for name in sorted(manifest["files"], key=lambda name: not name.endswith(COMPRESSED)):
            expected = manifest["files"][name]
            path = folder / Path(name).name
            size = path.stat().st_size
            if size != expected["bytes"]:
                raise damaged(path, f"it has {size:,} bytes, not {expected['bytes']:,}")
            hashed = hash_all or size <= _LARGEST_HASHED_ON_LOAD
            if hashed and _digest(path) != expected["sha256"]:
                raise damaged(path, "its checksum is wrong")
            if path.suffix == ".npy":
                stored.arrays[path.stem] = load_array(path)
            elif path.suffix == COMPRESSED:
                packed[path] = pool.submit(expanded, path)
            elif path.suffix == ".json":
                stored.documents[path.stem] = json.loads(path.read_bytes())
        for path, content in packed.items():
            stored.arrays[Path(path.stem).stem] = array_in(path, content.result())
    except FileNotFoundError as error:
        raise ApeError(f"{path} is missing. {REMEDY}") from error
    except OSError as error:
        raise _unreadable(path, error) from error
    except FAULTS as error:
        raise damaged(path, repr(error)) from error
    finally:
        pool.shutdown(cancel_futures=True)
    return stored


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
