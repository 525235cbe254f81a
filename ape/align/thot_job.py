"""One direction of the GIZA++ chain, run by `ape.align.giza` as a process of its own."""

import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
from thot import alignment as thot

from ape.arrays import Arrays, load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.ragged import Ragged

# Moses's schedule for GIZA++.
_IBM1_ITERATIONS, _HMM_ITERATIONS, _IBM3_ITERATIONS, _IBM4_ITERATIONS = 5, 5, 3, 3
# Stand-ins for new words that are on both sides of a pair, and for other new words.
_COPIES = [f"copy{number}" for number in range(16)]
_UNKNOWN = "unknown"


def _sentences(job: Arrays, direction: int) -> Iterator[tuple[list[str], list[str]]]:
    """Words are spelt as their numbers, so none can be taken for thot's NULL or <UNUSED_WORD>."""
    known = {form: str(form) for form in job["giza"].tolist()}
    sides = ragged_from(job, "inputs"), ragged_from(job, "outputs")
    for given, emitted in zip(sides[direction], sides[1 - direction], strict=True):
        copied = dict.fromkeys(form for form in given if form not in known and form in emitted)
        copies = dict(zip(copied, _COPIES, strict=False))
        given_words, emitted_words = (
            [known.get(form) or copies.get(form, _UNKNOWN) for form in side]
            for side in (given, emitted)
        )
        yield given_words, emitted_words


def _iterate(model: thot.AlignmentModel, iterations: int) -> None:
    model.start_training()
    for _ in range(iterations):
        model.train()
    model.end_training()


def _train(job: Arrays, direction: int, scratch: Path) -> Arrays:
    ibm1 = thot.Ibm1AlignmentModel()
    for given, emitted in _sentences(job, direction):
        ibm1.add_sentence_pair(given, emitted)
    # A dictionary of each word with itself is the prior for copying.
    for word in [*map(str, job["giza"].tolist()), *_COPIES, _UNKNOWN]:
        ibm1.add_sentence_pair([word], [word])
    _iterate(ibm1, _IBM1_ITERATIONS)
    hmm = thot.HmmAlignmentModel(ibm1)
    _iterate(hmm, _HMM_ITERATIONS)
    ibm3 = thot.Ibm3AlignmentModel(hmm)
    _iterate(ibm3, _IBM3_ITERATIONS)
    ibm4 = thot.Ibm4AlignmentModel(ibm3)
    _iterate(ibm4, _IBM4_ITERATIONS)
    if not ibm4.print(str(scratch / "model")):
        raise OSError(f"cannot write the model to {scratch}")
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for path in sorted(scratch.iterdir()):
            # A bare ZipInfo has a fixed date, so equal models give equal bytes.
            archive.writestr(ZipInfo(path.name), path.read_bytes(), ZIP_DEFLATED, 1)
    return {"archive": np.frombuffer(packed.getvalue(), np.uint8)}


def _align(job: Arrays, direction: int, scratch: Path) -> Arrays:
    with ZipFile(BytesIO(job["archive"].tobytes())) as archive:
        archive.extractall(scratch)
    model = thot.Ibm4AlignmentModel()
    if not model.load(str(scratch / "model")):
        raise OSError("cannot read the stored model")

    def links(given: list[str], emitted: list[str]) -> list[int]:
        # For each emitted word, the given word counted from 1, or 0.
        choices = enumerate(model.get_best_alignment(given, emitted)[1].to_list())
        return sorted(j << 16 | i - 1 if direction else i - 1 << 16 | j for j, i in choices if i)

    return ragged_arrays("links", Ragged.of(links(*pair) for pair in _sentences(job, direction)))


def main(task: str, direction: int, folder: Path) -> None:
    scratch = folder / "model"
    scratch.mkdir()
    work = {"train": _train, "align": _align}[task]
    save_arrays(folder / "result", work(load_arrays(folder / "job"), direction, scratch))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
