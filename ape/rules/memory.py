"""The training pairs themselves, read back from a model: exact repeats, and examples of edits."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ape._native.search import Knowledge
from ape._native.text import BOUNDARY
from ape.arrays import Arrays
from ape.ragged import Ragged
from ape.text.spacing import learnt_gap

_MOST_REPEATS = 50
# The share of a segment's post-edits that must agree.
_CONSISTENT = 2 / 3


def memory_arrays(mt: Ragged, pe: Ragged, source: Ragged, pe_gaps: NDArray[np.uint16]) -> Arrays:
    """What `Memory` needs beyond the indexed text."""
    sides = {"mt": mt, "pe": pe, "source": source}
    starts = {f"{name}.starts": side.starts.astype(np.uint32) for name, side in sides.items()}
    characters = np.unique(pe_gaps)
    # A table, since np.unique's own inverse takes several 8-byte indices for each word.
    numbers = np.zeros(1 << 16, np.uint8)
    numbers[characters] = np.arange(len(characters))
    return starts | {"pe.gaps": numbers[pe_gaps], "pe.gap_characters": characters}


class Memory:
    def __init__(self, arrays: Arrays, knowledge: Knowledge) -> None:
        self._arrays = arrays
        self._knowledge = knowledge
        starts = arrays["mt.starts"]
        # Each sentence follows a boundary of its own.
        self._boundaries = starts + np.arange(len(starts), dtype=np.uint32)

    def sentences(self, side: str) -> Ragged:
        text = self._arrays[f"{side}.text"]
        return Ragged(text[text != BOUNDARY], self._arrays[f"{side}.starts"].astype(np.int64))

    def words(self, side: str, pair: int) -> list[int]:
        start, end = self._arrays[f"{side}.starts"][pair : pair + 2].tolist()
        words: list[int] = self._arrays[f"{side}.text"][start + pair + 1 : end + pair + 1].tolist()
        return words

    def count(self, side: str, word: int) -> int:
        # Bucket w + 1 holds the suffixes that start with word w.
        edges: list[int] = self._arrays[f"{side}.buckets"][word + 1 : word + 3].tolist()
        return edges[1] - edges[0] if len(edges) == 2 else 0

    def gaps(self, pair: int) -> list[str]:
        """The white space before each word of the post-edit."""
        start, end = self._arrays["pe.starts"][pair : pair + 2].tolist()
        codes = self._arrays["pe.gap_characters"][self._arrays["pe.gaps"][start:end]]
        return list(map(learnt_gap, codes.tolist()))

    def pairs_with(self, phrase: list[int], most: int) -> list[int]:
        """Some of the pairs whose MT has these words."""
        return sorted(
            set(self._pairs_at(self._knowledge.occurrences(Ragged.of([phrase]), most)[0]))
        )

    def repeats(self, mt: Ragged, sources: Ragged) -> Iterator[tuple[int, int, int]]:
        """(segment, pair, times) where the MT was post-edited consistently, as in that pair.

        A pair whose source was another does not count.
        """
        edges = np.column_stack([mt.starts[:-1], mt.starts[1:]]).ravel()
        whole = Ragged.from_lengths(np.insert(mt.values, edges, BOUNDARY), mt.lengths + 2)
        found = self._knowledge.occurrences(whole, _MOST_REPEATS)
        for segment in np.flatnonzero((found.lengths > 0) & (mt.lengths > 0)).tolist():
            source = sources[segment]
            pairs = [
                pair
                for pair in sorted(self._pairs_at(found[segment]))
                if not source or self.words("source", pair) in ([], source)
            ]
            post_edits = [tuple(self.words("pe", pair)) for pair in pairs]
            for post_edit, times in Counter(post_edits).most_common(1):
                if times >= _CONSISTENT * len(pairs):
                    yield segment, pairs[post_edits.index(post_edit)], times

    def _pairs_at(self, positions: list[int]) -> list[int]:
        pairs: list[int] = (
            np.searchsorted(self._boundaries, np.array(positions, np.uint32), "right") - 1
        ).tolist()
        return pairs
