"""Aligns the source to its MT and to its post-edit, with one pair of HMMs trained by agreement."""

from pathlib import Path

from ape.align import statistical
from ape.align.batches import batches, sample_rows
from ape.align.statistical import StatisticalModels
from ape.align.storage import load_aligner, save_aligner
from ape.ragged import Ragged

_MODEL = "agreement"
# The MT is trained on as well, for the words that only the engine uses.
_POST_EDIT_SHARE = 0.65


class SourceAligner:
    """A pair's links depend on the model and that pair's words alone."""

    def __init__(self, models: StatisticalModels) -> None:
        self._models = models

    @classmethod
    def train(
        cls, source: Ragged, mt: Ragged, pe: Ragged, words: list[str], threads: int = 1
    ) -> "SourceAligner":
        cells = int(_POST_EDIT_SHARE * statistical.TRAINING_CELLS)
        pe_rows = sample_rows(source, pe, cells)
        mt_rows = sample_rows(source, mt, statistical.TRAINING_CELLS - cells)
        sources = Ragged.join([source.take(pe_rows), source.take(mt_rows)])
        targets = Ragged.join([pe.take(pe_rows), mt.take(mt_rows)])
        return cls(StatisticalModels.train(sources, targets, words, [_MODEL], threads))

    def save(self, folder: Path) -> None:
        save_aligner(folder, "source", {}, self._models.arrays)

    @classmethod
    def load(cls, folder: Path) -> "SourceAligner":
        return cls(StatisticalModels(load_aligner(folder, "source", dict)[1]))

    def align(self, source: Ragged, target: Ragged, words: list[str], threads: int = 1) -> Ragged:
        """Sorted `i << 16 | j`, with i in the source and j in its MT or post-edit."""
        return Ragged.join(
            [
                self._models.align(*pairs, words, [_MODEL], threads)[_MODEL]
                for pairs in batches(source, target)
            ]
        )
