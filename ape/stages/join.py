"""The jobs that combine the outputs of further systems with the model."""

from pathlib import Path

from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.errors import ApeError
from ape.model.settings import TuningSettings
from ape.stages.job import read_json, write_json
from ape.stages.pairs import load_pairs, load_post_edits


def read_outputs(
    dev: Path, test: Path, dev_outputs: list[str], test_outputs: list[str], out: Path
) -> None:
    """Reads the outputs of further systems, and checks them against dev and test."""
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


def join(
    bundle: Path,
    outputs: Path,
    partition: Path,
    tuning: TuningSettings,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    """Combines ape's own systems with further ones, on test."""
    from ape.model.joining import join_outputs

    dev, test = load_pairs(partition / "dev"), load_pairs(partition / "test")
    on_dev, on_test = read_json(outputs / "dev.json"), read_json(outputs / "test.json")
    joined = join_outputs(bundle / "model", dev, on_dev, test, on_test, tuning, seed, threads)
    write_json(out / "test.json", joined)
