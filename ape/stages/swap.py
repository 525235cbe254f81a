"""Replaces a model folder so that a reader, or a kill, finds a whole model at every moment."""

import filecmp
import os
import shutil
from pathlib import Path

from ape.errors import ApeError
from ape.model import PROVENANCE
from ape.operating_system import exchange


def previous_of(model: Path) -> Path:
    return model.parent / f"{model.name}.previous"


def check_replaceable(model: Path) -> None:
    """A folder of the user's own is never moved or deleted."""
    for folder in (model.resolve(), previous_of(model.resolve())):
        if folder.is_file() or (_is_filled(folder) and not (folder / PROVENANCE).exists()):
            raise ApeError(f"{folder} exists and is not a model. Name a new or empty folder.")


def is_same_model(candidate: Path, model: Path) -> bool:
    names = [file.relative_to(candidate) for file in candidate.rglob("*") if file.is_file()]
    return len(filecmp.cmpfiles(candidate, model, names, shallow=False)[0]) == len(names)


def replace_model(candidate: Path, model: Path) -> None:
    """Copies `candidate` to `model`, and keeps what was there as the previous model."""
    model = model.resolve()
    check_replaceable(model)
    staged, discarded = (model.parent / f".{model.name}.{end}" for end in ("staged", "discarded"))
    # After a kill the two may have been exchanged already, and only the last step is left.
    if not is_same_model(candidate, model):
        _copy(candidate, staged, model)
        if not _is_filled(model):
            staged.rename(model)
        elif not exchange(staged, model):
            # NFS cannot exchange. There the model is absent between two renames.
            _keep_as_previous(model, model, discarded)
            staged.rename(model)
    if staged.exists():
        _keep_as_previous(staged, model, discarded)
    shutil.rmtree(discarded, ignore_errors=True)


def _is_filled(folder: Path) -> bool:
    return folder.is_dir() and any(folder.iterdir())


def _keep_as_previous(folder: Path, model: Path, discarded: Path) -> None:
    if previous_of(model).exists():
        shutil.rmtree(discarded, ignore_errors=True)
        previous_of(model).rename(discarded)
    folder.rename(previous_of(model))


def _copy(candidate: Path, staged: Path, model: Path) -> None:
    shutil.rmtree(staged, ignore_errors=True)
    try:
        for source in sorted(file for file in candidate.rglob("*") if file.is_file()):
            target = staged / source.relative_to(candidate)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
            with target.open("r+b") as file:
                os.fsync(file.fileno())
    except OSError as error:
        shutil.rmtree(staged, ignore_errors=True)
        raise ApeError(f"{model}: the new model cannot be written: {error.strerror}.") from None
