"""What candidate edits really gain, measured against post-edits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.gate.candidates import Candidates
from ape.gate.evidence import Features, Shelf
from ape.metrics.effort import SHORTEST_CONTENT_WORD
from ape.ragged import Ragged
from ape.search.batch import HeldOut
from ape.text.edits import WordEdits
from ape.text.spacing import would_fuse
from ape.text.vocabulary import OpenVocabulary

# The unit of work is one word. A translator who loses a word must first notice that it is gone.
CHARACTERS_A_WORD = 6
_OMISSION_COST = 1
# Work that is added weighs more than work that is saved.
_LOSS_WEIGHT = 1.3


class Gains(NamedTuple):
    """Of each edit on its own. `ngrams` are matches gained, averaged over n = 1 to 4."""

    words: NDArray[np.float32]
    characters: NDArray[np.float32]
    ter: NDArray[np.float32]
    ngrams: NDArray[np.float32]
    # Content words that the post-editor kept, dropped with no word in their place.
    omitted: NDArray[np.float32]

    @property
    def worth(self) -> NDArray[np.float32]:
        typed = 0.4 * self.words + 0.3 * self.characters / CHARACTERS_A_WORD
        worth = typed + 0.2 * self.ter + 0.1 * self.ngrams - _OMISSION_COST * self.omitted
        return np.asarray(np.where(worth < 0, _LOSS_WEIGHT * worth, worth), np.float32)


@dataclass(frozen=True, eq=False)
class Measured:
    """Candidates for some segments, and what each would gain."""

    mt: Ragged
    pe: Ragged
    candidates: Candidates
    gains: Gains
    vocabulary: OpenVocabulary
    # Whether the post-edits were given as MT.
    is_correct_text: bool
    # While this is set, the candidates lack their features.
    fetch_features: Callable[[], Features] | None = None

    @classmethod
    def of(cls, candidates: Candidates, chunk: HeldOut) -> "Measured":
        gains = gains_toward(chunk.mt, chunk.pe, candidates.edits, chunk.vocabulary)
        return cls(chunk.mt, chunk.pe, candidates, gains, chunk.vocabulary, chunk.mt is chunk.pe)

    def shelved(self, shelf: Shelf) -> "Measured":
        """The features of all examples would be a fifth of the training's memory."""
        bare = replace(self.candidates, features=Features.of({}, len(self.candidates.edits)))
        return replace(self, candidates=bare, fetch_features=shelf.put(self.candidates.features))

    def fetched(self) -> "Measured":
        if self.fetch_features is None:
            return self
        whole = replace(self.candidates, features=self.fetch_features())
        return replace(self, candidates=whole, fetch_features=None)


@lru_cache(maxsize=1 << 15)
def as_typed(word: str) -> str:
    """With the space before it."""
    return " " * would_fuse("a", word[0]) + word


def gains_toward(
    mt: Ragged, pe: Ragged, edits: WordEdits, vocabulary: OpenVocabulary, is_exact: bool = False
) -> Gains:
    """Unless `is_exact`, TER loses its shifts where slow segments abound in the batch."""
    sides = mt, pe, edits.outputs
    used = np.unique(np.concatenate([side.values for side in sides]))
    words = vocabulary.decode(used.tolist())
    typed = list(map(as_typed, words))
    mt, pe, outputs = (
        Ragged(np.searchsorted(used, side.values).astype(np.uint32), side.starts) for side in sides
    )
    whole_words = Ragged(np.arange(len(used), dtype=np.uint32), np.arange(len(used) + 1))
    letters = np.frombuffer("".join(typed).encode("utf-32-le", "surrogatepass"), np.uint32)
    by_word, by_letter = (
        native.distances_saved(mt, pe, edits.places, outputs, spellings)
        for spellings in (whole_words, Ragged.from_lengths(letters, list(map(len, typed))))
    )
    ter, ngrams = native.measure_gains(mt, pe, edits.places, outputs, is_exact).T
    omitted = _omitted(mt, pe, edits.places, outputs, words)
    return Gains(by_word, by_letter, ter, ngrams, omitted)


def _omitted(
    mt: Ragged, pe: Ragged, places: NDArray[np.int32], outputs: Ragged, words: list[str]
) -> NDArray[np.float32]:
    is_word = np.array([word.isalpha() for word in words], np.bool_)
    is_content = is_word & (np.array(list(map(len, words))) >= SHORTEST_CONTENT_WORD)
    mt_keys, pe_keys = (
        np.repeat(np.arange(len(side)), side.lengths) * len(words) + side.values
        for side in (mt, pe)
    )
    _, inverse, counts = np.unique(mt_keys, return_inverse=True, return_counts=True)
    wanted = is_content[mt.values] & np.isin(mt_keys, pe_keys) & (counts[inverse] == 1)
    wanted_before, words_before = (
        np.concatenate([[0], np.cumsum(marks)]) for marks in (wanted, is_word[outputs.values])
    )
    begins, ends = (places[:, 1:] + mt.starts[places[:, :1]]).T
    lost = (wanted_before[ends] - wanted_before[begins]) * (
        np.diff(words_before[outputs.starts]) == 0
    )
    omitted: NDArray[np.float32] = lost.astype(np.float32)
    return omitted
