"""Replaces a model folder so that a reader, or a kill, finds a whole model at every moment."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

from ape.errors import ApeError

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def previous_of(model: Path) -> Path:
    return model.with_name(f"{model.name}.previous")


def _staged_of(model: Path) -> Path:
    return model.with_name(f".{model.name}.staged")


def check_replaceable(model: Path) -> None:
    """A folder of the user's own is never moved or deleted."""
    model = model.resolve()
    for folder in (model, previous_of(model)) if model.name else (model,):
        if folder.exists() and (not folder.is_dir() or _holds_other_files(folder)):
            raise ApeError(
                f"{folder} exists and is not a model. Choose another place for the model."
            )


def _holds_other_files(folder: Path) -> bool:
    return any(folder.iterdir()) and not (folder / "training.json").exists()


def replace_model(candidate: Path, model: Path) -> None:
    """Copies `candidate` to `model`, and keeps what was there as the previous model."""
    model = model.resolve()
    check_replaceable(model)
    staged = _staged_of(model)
    shutil.rmtree(staged, ignore_errors=True)
    try:
        shutil.copytree(candidate, staged, copy_function=_copy_durably)
    except OSError as error:
        shutil.rmtree(staged, ignore_errors=True)
        cause = error.args[0][0][2] if isinstance(error, shutil.Error) else error.strerror
        raise ApeError(f"{model}: the new model cannot be written ({cause}).") from None
    if model.exists() and any(model.iterdir()):
        _exchange(staged, model)
        keep_previous(model)
    else:
        staged.rename(model)


def keep_previous(model: Path) -> None:
    """The last step of a replacement, which a rerun finishes if a kill came just before it."""
    model = model.resolve()
    if _staged_of(model).exists():
        shutil.rmtree(previous_of(model), ignore_errors=True)
        _staged_of(model).rename(previous_of(model))


def _copy_durably(source: str, target: str) -> None:
    shutil.copyfile(source, target)
    with Path(target).open("rb") as file:
        os.fsync(file.fileno())


def _exchange(first: Path, second: Path) -> None:
    libc, names = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    if sys.platform == "darwin":
        done = libc.renamex_np(*names, _RENAME_EXCHANGE) == 0
    else:
        swap = getattr(libc, "renameat2", None)
        done = swap and swap(_AT_FDCWD, names[0], _AT_FDCWD, names[1], _RENAME_EXCHANGE) == 0
    if not done:
        # NFS cannot exchange. There the model is absent for a moment, and a kill leaves it here.
        waiting = previous_of(second)
        shutil.rmtree(waiting, ignore_errors=True)
        second.rename(waiting)
        first.rename(second)
