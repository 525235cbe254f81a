"""The tokenised, aligned training pairs from which every part of a model is counted."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ape.arrays import load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.ragged import Ragged
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

_SIDES = ("mt", "pe", "source", "mt_pe_links", "source_pe_links", "source_mt_links", "monolingual")


@dataclass(frozen=True, eq=False)
class TrainingCorpus:
    """Every Ragged but `monolingual` has one row a pair. A pair without a source has empty ones.

    No sentence of a pair is longer than 1,000 tokens.
    """

    tokeniser: Tokeniser
    vocabulary: Vocabulary
    mt: Ragged
    pe: Ragged
    source: Ragged
    mt_pe_links: Ragged
    source_pe_links: Ragged
    source_mt_links: Ragged
    monolingual: Ragged
    # Beside pe.values: Tokeniser.gaps of each post-edit.
    pe_gaps: NDArray[np.uint16]
    dumps: list[str]
    # One row a pair: its index in `dumps` and its line there.
    origins: NDArray[np.uint32]

    def save(self, folder: Path) -> None:
        save_arrays(folder, {"pe_gaps": self.pe_gaps, "origins": self.origins})
        for side in _SIDES:
            save_arrays(folder, ragged_arrays(side, getattr(self, side)))
        text = {
            "tokeniser": asdict(self.tokeniser),
            "dumps": self.dumps,
            "words": self.vocabulary.words,
        }
        (folder / "corpus.json").write_text(json.dumps(text), encoding="ascii")

    @classmethod
    def load(cls, folder: Path) -> "TrainingCorpus":
        arrays = load_arrays(folder)
        text = json.loads((folder / "corpus.json").read_bytes())
        return cls(
            tokeniser=Tokeniser(**text["tokeniser"]),
            vocabulary=Vocabulary(text["words"]),
            pe_gaps=arrays["pe_gaps"],
            dumps=text["dumps"],
            origins=arrays["origins"],
            **{side: ragged_from(arrays, side) for side in _SIDES},
        )
