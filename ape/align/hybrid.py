"""Aligns MT to its post-edit: five aligners, and the hybrid of Pal, Naskar and van Genabith."""

from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path

from ape._native import align as native
from ape.align import statistical
from ape.align.batches import batches
from ape.align.settings import AlignerName, AlignSettings
from ape.align.statistical import StatisticalModels
from ape.align.storage import load_aligner, save_aligner
from ape.metrics.meteor import WordMatcher
from ape.metrics.ter import ter_links
from ape.ragged import Ragged

_ENLARGED_PHRASE = 3


class PostEditAligner:
    """A pair's links depend on the model and that pair's words alone: not on the rest of its batch,
    on how the words are numbered, or on the threads."""

    def __init__(self, settings: AlignSettings, models: StatisticalModels) -> None:
        self.settings = settings
        self._models = models

    @classmethod
    def train(
        cls, mt: Ragged, pe: Ragged, words: list[str], settings: AlignSettings, threads: int = 1
    ) -> "PostEditAligner":
        """Trains the statistical aligners that `settings.aligner` needs."""
        names = [name for name in _parts(settings, settings.aligner) if name in statistical.NAMES]
        return cls(settings, StatisticalModels.train(mt, pe, words, names, threads))

    def save(self, folder: Path) -> None:
        save_aligner(folder, "post-edit", asdict(self.settings), self._models.arrays)

    @classmethod
    def load(cls, folder: Path) -> "PostEditAligner":
        settings, arrays = load_aligner(folder, "post-edit", AlignSettings)
        return cls(settings, StatisticalModels(arrays))

    def align(self, mt: Ragged, pe: Ragged, words: list[str], threads: int = 1) -> Ragged:
        """The links of `settings.aligner`: sorted `i << 16 | j`, with i in the MT."""
        name = self.settings.aligner
        return self.align_each(mt, pe, words, [name], threads)[name]

    def align_each(
        self,
        mt: Ragged,
        pe: Ragged,
        words: list[str],
        names: Collection[AlignerName],
        threads: int = 1,
    ) -> dict[str, Ragged]:
        """The links of several aligners. The hybrid's parts come with it at no further cost."""
        settings = self.settings
        parts = {part for name in names for part in _parts(settings, name)}
        trained = [name for name in statistical.NAMES if name in parts]
        edit_based = {"ter": ter_links} if "ter" in parts else {}
        if "meteor" in parts:
            thesaurus = Path(settings.thesaurus) if settings.thesaurus else None
            edit_based["meteor"] = WordMatcher(words, settings.lang, thesaurus).links
        results: dict[str, list[Ragged]] = {name: [] for name in names}
        for pairs in batches(mt, pe):
            links = self._models.align(*pairs, words, trained, threads) if trained else {}
            for name, match in edit_based.items():
                links[name] = match(*pairs, threads)
                if settings.enlarge:
                    links[name] = native.enlarge(links[name], *pairs, _ENLARGED_PHRASE, threads)
            if "hybrid" in results:
                standard, second, third, ter, meteor = map(
                    links.__getitem__, _parts(settings, "hybrid")
                )
                links["hybrid"] = native.hybrid(standard, second, third, ter, meteor, threads)
            for name, done in results.items():
                done.append(links[name])
        return {name: Ragged.join(done) for name, done in results.items()}


def align_post_edits(
    mt: Ragged, pe: Ragged, words: list[str], settings: AlignSettings, threads: int = 1
) -> Ragged:
    """Trains on these pairs and aligns them."""
    return PostEditAligner.train(mt, pe, words, settings, threads).align(mt, pe, words, threads)


def _parts(settings: AlignSettings, name: str) -> list[str]:
    """The single aligners behind `name`; the hybrid's standard comes first."""
    if name != "hybrid":
        return [name]
    others = {"a1": settings.a1, "a2": "agreement", "a3": "symmetrised"}
    return [others.pop(settings.standard), *others.values(), "ter", "meteor"]
