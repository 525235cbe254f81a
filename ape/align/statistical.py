"""The statistical aligners: each is trained on, and applied to, what anchoring leaves of a pair."""

from collections.abc import Collection
from dataclasses import dataclass

from ape._native import align as native
from ape.align import giza
from ape.align.batches import sample_rows
from ape.align.forms import Forms
from ape.arrays import Arrays, ragged_arrays, ragged_from
from ape.ragged import Ragged

METHODS = {
    "fast_align": native.Method.FAST_ALIGN,
    "agreement": native.Method.AGREEMENT,
    "symmetrised": native.Method.SYMMETRISED,
}
NAMES = (*METHODS, "giza")

SHORTEST_RUN = 3
LONGEST_PIECE = 200
# A cell takes 4 bytes, and up to 32 more if its two words meet nowhere else.
TRAINING_CELLS = 80_000_000
COPY_PRIOR = 5.0
BACKOFF_PRIOR = 0.1
# All native models go on from the same first iterations, which have a fixed diagonal prior.
SHARED_ITERATIONS = 2
OWN_ITERATIONS = 3
LEAST_TRANSLATION = 1e-3
LINK_THRESHOLD = 0.3

_PARAMETERS = ("translations", "words", "positions")


@dataclass(frozen=True, eq=False)
class StatisticalModels:
    """`arrays` holds the forms, and each model's parameters under names that start with its own."""

    arrays: Arrays
    # Off only to measure what anchoring costs; it is not stored.
    anchored: bool = True

    @classmethod
    def train(
        cls,
        inputs: Ragged,
        outputs: Ragged,
        words: list[str],
        names: Collection[str],
        threads: int,
        anchored: bool = True,
    ) -> "StatisticalModels":
        rows = sample_rows(inputs, outputs, TRAINING_CELLS if names else 0)
        anchoring = _anchoring(inputs.take(rows), outputs.take(rows), anchored, threads)
        pieces = anchoring.inputs(), anchoring.outputs()
        del anchoring
        forms = Forms.of(*pieces, words)
        pieces = forms.encode(*pieces, words)
        arrays: Arrays = {"forms": forms.hashes}
        if native_names := [name for name in METHODS if name in names]:
            arrays |= _train_native(*pieces, len(forms), native_names, threads)
        if "giza" in names:
            arrays |= giza.train(*pieces, threads)
        return cls(arrays, anchored)

    def align(
        self,
        inputs: Ragged,
        outputs: Ragged,
        words: list[str],
        names: Collection[str],
        threads: int,
    ) -> dict[str, Ragged]:
        anchoring = _anchoring(inputs, outputs, self.anchored, threads)
        pieces = Forms(self.arrays["forms"]).encode(anchoring.inputs(), anchoring.outputs(), words)
        return {
            name: anchoring.restore(self._links(name, *pieces, threads), threads) for name in names
        }

    def _links(self, name: str, inputs: Ragged, outputs: Ragged, threads: int) -> Ragged:
        if name not in self.arrays:
            raise ValueError(f"the {name} aligner was not trained")
        if name == "giza":
            return giza.align(self.arrays, inputs, outputs, threads)
        translations, words, positions = (self.arrays[f"{name}_{part}"] for part in _PARAMETERS)
        model = ragged_from(self.arrays, name), translations, words, positions
        return native.align(METHODS[name], model, inputs, outputs, LINK_THRESHOLD, threads)


def _anchoring(inputs: Ragged, outputs: Ragged, anchored: bool, threads: int) -> native.Anchoring:
    return native.Anchoring(
        inputs, outputs, SHORTEST_RUN if anchored else 0, LONGEST_PIECE, threads
    )


def _train_native(
    inputs: Ragged, outputs: Ragged, form_count: int, names: list[str], threads: int
) -> Arrays:
    table = native.Cooccurrences(inputs, outputs, form_count, threads)
    shared = native.Trainer(table, COPY_PRIOR, BACKOFF_PRIOR)
    for _ in range(SHARED_ITERATIONS):
        shared.iterate(native.Method.FAST_ALIGN, variational=False, threads=threads)
    arrays: Arrays = {}
    for name in names:
        trainer = shared if name == names[-1] else shared.copy()
        for _ in range(OWN_ITERATIONS):
            trainer.iterate(METHODS[name], variational=name == "fast_align", threads=threads)
        kept, *parameters = trainer.model(LEAST_TRANSLATION)
        del trainer
        arrays |= ragged_arrays(name, kept)
        arrays |= {
            f"{name}_{part}": array for part, array in zip(_PARAMETERS, parameters, strict=True)
        }
    return arrays
