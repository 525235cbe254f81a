"""Reads the outputs of further systems, and checks them against dev and test."""

from pathlib import Path

from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.errors import ApeError
from ape.stages.job import write_json
from ape.stages.pairs import load_post_edits


def run(dev: Path, test: Path, dev_outputs: list[str], test_outputs: list[str], out: Path) -> None:
    for part, pairs, files in (("dev", dev, dev_outputs), ("test", test, test_outputs)):
        outputs, segments = list(map(_lines, files)), len(load_post_edits(pairs))
        for file, lines in zip(files, outputs, strict=True):
            if len(lines) != segments:
                raise ApeError(
                    f"{file} has {len(lines):,} lines, but the {part} set has {segments:,} "
                    "segments. It must have one line for each."
                )
        write_json(out / f"{part}.json", {f"system {n}": o for n, o in enumerate(outputs, 1)})


def _lines(name: str) -> list[str]:
    location = Location.parse(name)
    return read_lines(location.path or name, location.encoding)
