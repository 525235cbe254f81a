"""Replays clients' streams in order: each segment is corrected, and then its post-edit is learnt.

usage: python benchmarks/streams.py DATA [STREAM...]

A model is trained on the first 100 pairs of train, dev and test joined, and scored on the rest.
"""

import sys
import tempfile
from pathlib import Path
from time import process_time

import numpy as np
from cost import measure
from runs import APE, SIDES, print_table, read, write

from ape import PostEditor
from ape.gate.safety import calibration_error
from ape.metrics.effort import EffortSaved, effort_statistics
from ape.patterns.repeats import work_saved
from ape.text.edits import apply_edits

STREAMS = (
    *("mozilla-enes", "mozilla-enzh", "mozilla-enhu", "maths-envi", "maths-ende"),
    *("city-google-jaen", "city-textra-jazh", "abstracts-enfr", "chat-enpt", "wmt24-enhi"),
)
FIRST = 100


def replay(corpus: Path, work: Path) -> tuple[EffortSaved, float, float]:
    """With the calibration error, and the median CPU time of learning a pair."""
    sides = [
        [line for part in ("train", "dev", "test") for line in read(corpus / part, side)]
        for side in SIDES
    ]
    for side, lines in zip(SIDES, sides, strict=True):
        write(work / f"first.{side}", lines[:FIRST])
    measure(
        APE,
        "train",
        work / "first",
        "--lang",
        corpus.name[-2:],
        "--out",
        work / "model",
        "--cores",
        1,
    )
    editor, outputs, times, edits = PostEditor.load(work / "model", threads=1), [], [], []
    sources, mts, post_edits = (lines[FIRST:] for lines in sides)
    for source, mt, post_edit in zip(sources, mts, post_edits, strict=True):
        correction = editor.correct(mt, source)
        outputs.append(correction.text)
        edits += [
            (edit.confidence, work_saved(mt, apply_edits(mt, [edit]), post_edit) > 0)
            for edit in correction.edits
        ]
        start = process_time()
        editor.learn(mt, post_edit, source)
        editor.correct("", "")
        times.append(process_time() - start)
    confidences, helped = np.array(edits).reshape(-1, 2).T
    effort = EffortSaved.of(effort_statistics(mts, outputs, post_edits))
    return effort, calibration_error(confidences, helped), float(np.median(times))


def main(data: Path, names: list[str]) -> None:
    rows, efforts = [], []
    for name in names:
        with tempfile.TemporaryDirectory() as work:
            effort, error, seconds = replay(data / name, Path(work))
        efforts.append(effort)
        rows.append([f"`{name}`", *cells(*effort), f"{error:.2f}", f"{1000 * seconds:.0f}"])
        print(*rows[-1], file=sys.stderr)
    table = np.array(efforts)
    rows.append(
        ["Mean, or sum", *cells(*table[:, :2].mean(axis=0), *table[:, 2:].sum(axis=0)), "", ""]
    )
    header = ["Stream", "Words", "Characters", "Better : worse", "Omitted", "Calibration", "ms"]
    print_table(header, rows)


def cells(words: float, characters: float, better: int, worse: int, omitted: int) -> list[str]:
    return [
        f"{words:.1f}%",
        f"{characters:.1f}%",
        f"{better:,.0f} : {worse:,.0f}",
        f"{omitted:.0f}",
    ]


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:] or list(STREAMS))
