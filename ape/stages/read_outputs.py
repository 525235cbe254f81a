"""Reads the outputs of further systems, and checks them against dev and test."""

from pathlib import Path

from ape.corpus.lines import read_lines
from ape.errors import ApeError
from ape.stages.job import write_json
from ape.stages.pairs import load_post_edits


def run(
    dev: Path, test: Path, dev_outputs: list[Path], test_outputs: list[Path], out: Path
) -> None:
    for part, pairs, files in (("dev", dev, dev_outputs), ("test", test, test_outputs)):
        outputs, segments = list(map(read_lines, files)), len(load_post_edits(pairs))
        for file, lines in zip(files, outputs, strict=True):
            if len(lines) != segments:
                raise ApeError(
                    f"{file} has {len(lines):,} lines, but the {part} set has {segments:,} "
                    "segments. It must have one line for each."
                )
        write_json(out / f"{part}.json", {f"system {n}": o for n, o in enumerate(outputs, 1)})
