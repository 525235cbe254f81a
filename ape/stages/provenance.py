"""Which dumps a model was trained on: what the next run needs to know about it."""

from pathlib import Path

from ape.errors import ApeError
from ape.model import PROVENANCE
from ape.stages.job import read_json, write_json

_FORMAT_VERSION = 1


def write_provenance(folder: Path, names: list[str], contents: list[str]) -> None:
    dumps = dict(zip(names, contents, strict=True))
    write_json(folder / PROVENANCE, {"format_version": _FORMAT_VERSION, "dumps": dumps})


def is_sound(model: Path) -> bool:
    from ape.model.store import read_model

    try:
        read_model(model)
        _dumps(model)
    except (ApeError, OSError, ValueError, KeyError):
        return False
    return True


def removed_dumps(model: Path, now: Path) -> list[str]:
    """Those that `model` learnt from and that are gone. A renamed or grown dump is not gone."""
    present = _dumps(now)
    return [
        name
        for name, content in _dumps(model).items()
        if name not in present and content not in present.values()
    ]


def starting_point(model: Path | None, now: Path) -> Path | None:
    """The model whose weights tuning may start from: nothing of a removed dump must live on."""
    return model if model and is_sound(model) and not removed_dumps(model, now) else None


def _dumps(folder: Path) -> dict[str, str]:
    return dict(read_json(folder / PROVENANCE)["dumps"])
