"""Measures online learning: its gain in simulated post-editing, or its speed.

usage: python benchmarks/online.py gain|speed MODEL CORPUS [--start N] [--segments N] [--run NAME]

The model must not have been trained on the segments. Its own journal is neither read nor written.
"""

import argparse
import tempfile
from pathlib import Path
from time import perf_counter, process_time

import numpy as np

from ape import PostEditor
from ape.adapt.simulation import RUNS, simulate
from ape.corpus.pair import Pair
from ape.corpus.read import read_corpus
from ape.model.loaded import Model
from ape.report.learning_table import learning_table


def print_gain(folder: Path, pairs: list[Pair], runs: list[str]) -> None:
    model = Model.load(folder)
    outputs = {"raw MT": [pair.mt for pair in pairs]}
    outputs |= {run: list(simulate(model, run, pairs)) for run in runs}
    print(learning_table(outputs, [pair.pe for pair in pairs]))


def print_speed(link: Path, pairs: list[Pair]) -> None:
    editor = PostEditor.load(link, threads=1)
    tried, pairs = pairs[:500], pairs[500:]
    mts, sources = [pair.mt for pair in tried], [pair.source for pair in tried]

    def print_rate(name: str) -> None:
        list(editor.correct_many(mts, sources))
        start = process_time()
        list(editor.correct_many(mts, sources))
        print(f"Correcting {name}: {len(mts) / (process_time() - start):,.0f} segments a second")

    print_rate("before")
    times = []
    for pair in pairs:
        cpu, wall = process_time(), perf_counter()
        editor.learn(pair.mt, pair.pe, pair.source)
        times.append((process_time() - cpu, perf_counter() - wall))
    print("| Pairs | CPU ms, median | 95% | Wall ms, median | 95% |\n|---|---|---|---|---|")
    for rows in np.array_split(np.arange(len(times)), 5):
        figures = np.percentile(1000 * np.array(times)[rows], [50, 95], axis=0).T.ravel()
        print(f"| {rows[0] + 1:,}-{rows[-1] + 1:,} |", *(f"{one:.1f} |" for one in figures))
    print_rate("after")
    editor = PostEditor.load(link, threads=1)
    start = process_time()
    editor.correct(mts[0], sources[0])
    print(f"Replaying: {process_time() - start:.2f} CPU seconds")
    print(f"Journal: {Path(f'{link}.journal').stat().st_size / 1e6:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["gain", "speed"])
    parser.add_argument("model", type=Path)
    parser.add_argument("corpus")
    parser.add_argument("--start", type=int, default=0)
    parser.add_argument("--segments", type=int, default=5000)
    parser.add_argument("--run", action="append", choices=RUNS)
    options = parser.parse_args()
    pairs = list(read_corpus(options.corpus))[options.start :][: options.segments]
    if options.what == "gain":
        print_gain(options.model, pairs, options.run or list(RUNS))
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder) / "model"
        link.symlink_to(options.model.resolve())
        print_speed(link, pairs)


if __name__ == "__main__":
    main()
