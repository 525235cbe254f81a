"""What the benchmarks share: the corpora, and training on them with the `ape` command."""

import gzip
import json
import shutil
import sys
from pathlib import Path

from cost import Cost, measure

APE = str(Path(sys.executable).with_name("ape"))
SIDES = ("src", "mt", "pe")


def read(prefix: Path, side: str) -> list[str]:
    return gzip.decompress(Path(f"{prefix}.{side}.gz").read_bytes()).decode().split("\n")[:-1]


def write(path: Path, lines: list[str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return path


def train(
    corpus: Path,
    model: Path,
    settings: dict | None = None,
    pairs: Path | None = None,
    afresh: bool = True,
    ape: str = APE,
) -> Cost:
    """With the dev and test sets of `corpus`, on its training set or on `pairs`.

    A corpus's name ends in its language.
    """
    for folder in (model, model.with_name(f"{model.name}.previous"), work_folder(model)):
        if afresh:
            shutil.rmtree(folder, ignore_errors=True)
    config = write(model.with_name(f"{model.name}.yaml"), [json.dumps(settings or {})])
    held_out = ["--dev", corpus / "dev", "--test", corpus / "test"]
    options = ["--lang", corpus.name[-2:], "--out", model, "--config", config, "--cores", 2]
    return measure(ape, "train", pairs or corpus / "train", *held_out, *options)


def work_folder(model: Path) -> Path:
    return model.with_name(f"{model.name}.work")


def report(model: Path) -> dict:
    """The figures of the last training run."""
    return json.loads((work_folder(model) / "results/report/report.json").read_bytes())


def print_table(header: list[str], rows: list[list[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()
