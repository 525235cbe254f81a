"""The tokenised, aligned training pairs from which every part of a model is counted."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ape.arrays import load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.combine.alt_record import word_hashes
from ape.corpus.roles import ALT_ROLES
from ape.model.other_engines import encode_alts
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

_SIDES = tuple(side.name for side in fields(AlignedPairs))


@dataclass(frozen=True, eq=False)
class TrainingCorpus:
    """A pair without a source has empty rows for it. No sentence is over 1,000 tokens long."""

    tokeniser: Tokeniser
    vocabulary: Vocabulary
    pairs: AlignedPairs
    monolingual: Ragged
    # Beside pairs.pe.values: Tokeniser.gaps of each post-edit.
    pe_gaps: NDArray[np.uint16]
    dumps: list[str]
    # One row a pair: its index in `dumps` and its line there.
    origins: NDArray[np.uint32]
    # The last pairs as they were typed: (MT, post-edit, source).
    latest: list[tuple[str, str, str | None]]
    language: str | None = None
    source_language: str | None = None
    # For each pair its `Pair.alts`, or nothing if no pair has any.
    alts: Sequence[Sequence[str]] = ()

    @cached_property
    def alt_count(self) -> int:
        """How many other engines there are, up to the last that has given any text."""
        places = (k for texts in self.alts for k, text in enumerate(texts, 1) if text.strip())
        return min(max(places, default=0), len(ALT_ROLES))

    @cached_property
    def hashed_alts(self) -> list[Ragged]:
        """The words of each other engine."""
        vocabulary = Vocabulary()
        sides = encode_alts(self.alts, self.alt_count, self.tokeniser, vocabulary)
        return [side.mapped(word_hashes(vocabulary.words)) for side in sides]

    def take(self, rows: list[int]) -> "TrainingCorpus":
        """The rows must be in order."""
        kept = np.repeat(np.isin(np.arange(len(self.origins)), rows), self.pairs.pe.lengths)
        pairs = self.pairs.take(rows)
        first = len(self.origins) - len(self.latest)
        latest = [self.latest[row - first] for row in rows if row >= first]
        gaps, origins = self.pe_gaps[kept], self.origins[rows]
        alts = [self.alts[row] for row in rows] if self.alts else []
        return replace(self, pairs=pairs, pe_gaps=gaps, origins=origins, latest=latest, alts=alts)

    def save(self, folder: Path) -> None:
        save_arrays(folder, {"pe_gaps": self.pe_gaps, "origins": self.origins})
        for name, rows in {**vars(self.pairs), "monolingual": self.monolingual}.items():
            save_arrays(folder, ragged_arrays(name, rows))
        text = {
            "tokeniser": asdict(self.tokeniser),
            "dumps": self.dumps,
            "words": self.vocabulary.words,
            "latest": self.latest,
            "alts": self.alts,
            "languages": [self.language, self.source_language],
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
            latest=list(map(tuple, text["latest"])),
            language=text["languages"][0],
            source_language=text["languages"][1],
            alts=text["alts"],
            pairs=AlignedPairs(*(ragged_from(arrays, side) for side in _SIDES)),
            monolingual=ragged_from(arrays, "monolingual"),
        )
