"""The GIZA++ chain (Och and Ney 2003) in both directions, joined by grow-diag-final-and.

sil-thot does the work, in a process for each direction: its OpenMP threads add floats in no fixed
order, and only the environment at start-up can turn them off.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ape._native import align as native
from ape.align.batches import sample_rows
from ape.arrays import Arrays, load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.errors import ApeError
from ape.ragged import Ragged

TRAINING_CELLS = 4_000_000
# IBM 4's hill climbing takes I J² steps a move, so only a small corpus can afford long pieces.
_LONG_PIECE, _SHORT_PIECE = 50, 20
_SMALL_CORPUS_STEPS = 20_000_000


def train(inputs: Ragged, outputs: Ragged, threads: int) -> Arrays:
    """Gives the forms trained on, the length of a piece, and an archive of each direction."""
    steps = (inputs.lengths * outputs.lengths**2).sum()
    longest = _LONG_PIECE if steps <= _SMALL_CORPUS_STEPS else _SHORT_PIECE
    pieces = native.Anchoring(inputs, outputs, 0, longest, threads)
    inputs, outputs = pieces.inputs(), pieces.outputs()
    rows = sample_rows(inputs, outputs, TRAINING_CELLS)
    inputs, outputs = inputs.take(rows), outputs.take(rows)
    arrays = {"giza": np.union1d(inputs.values, outputs.values), "giza_piece": np.array([longest])}
    for direction, model in enumerate(_run("train", inputs, outputs, [arrays, arrays], threads)):
        arrays = arrays | {f"giza_thot{direction}": model["archive"]}
    return arrays


def align(model: Arrays, inputs: Ragged, outputs: Ragged, threads: int) -> Ragged:
    pieces = native.Anchoring(inputs, outputs, 0, int(model["giza_piece"][0]), threads)
    jobs = [{"giza": model["giza"], "archive": model[f"giza_thot{side}"]} for side in (0, 1)]
    results = _run("align", pieces.inputs(), pieces.outputs(), jobs, threads)
    forward, backward = (ragged_from(result, "links") for result in results)
    return pieces.restore(native.grow_diag_final_and(forward, backward, threads), threads)


def _run(
    task: str, inputs: Ragged, outputs: Ragged, jobs: list[Arrays], threads: int
) -> list[Arrays]:
    pairs = ragged_arrays("inputs", inputs) | ragged_arrays("outputs", outputs)

    def run_direction(direction: int) -> Arrays:
        with TemporaryDirectory(prefix="ape-giza-") as name:
            save_arrays(Path(name, "job"), jobs[direction] | pairs)
            command = [sys.executable, "-P", "-m", "ape.align.thot_job", task, str(direction), name]
            environment = os.environ | {"OMP_NUM_THREADS": "1"}
            done = subprocess.run(command, env=environment, capture_output=True, check=False)
            if done.returncode:
                last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
                raise ApeError(
                    f"sil-thot failed with status {done.returncode}: {last_words}\n"
                    "Use the aligner fast_align in place of giza."
                )
            return {key: array.copy() for key, array in load_arrays(Path(name, "result")).items()}

    with ThreadPoolExecutor(max(threads, 1)) as pool:
        return list(pool.map(run_direction, (0, 1)))
