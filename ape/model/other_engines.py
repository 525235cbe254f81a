"""Other engines' versions of the segments: edits toward them, and their agreement as evidence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from rapidfuzz.distance import Indel, Levenshtein

from ape._native import gate as native
from ape.combine.alt_record import AltRecord, stretches, word_hashes
from ape.combine.network import Votes
from ape.gate.candidates import Proposals
from ape.gate.evidence import ABSENT, Features
from ape.gate.gains import gains_toward
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch
from ape.text.edits import WordEdits
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import OpenVocabulary, Vocabulary

_LONGEST_REARRANGEMENT = 16


def encode_alts(
    texts: Sequence[Sequence[str]],
    count: int,
    tokeniser: Tokeniser,
    vocabulary: OpenVocabulary | Vocabulary,
) -> list[Ragged]:
    """From each segment's versions to each of `count` engines'. One that runs on is left out."""

    def words(own: Sequence[str], place: int) -> list[str]:
        found = tokeniser.words(own[place]) if place < len(own) else []
        return found if len(found) <= 2 * LONGEST_SEGMENT else []

    return [vocabulary.encode([words(own, place) for own in texts]) for place in range(count)]


@dataclass(frozen=True)
class OtherEngine:
    """As a proposer it adds to the plain differences from the MT those that belong together."""

    name: str
    place: int

    def votes(self, batch: Batch) -> Votes:
        return Votes.of_alt(self._version(batch), batch.mt)

    def propose(self, batch: Batch) -> Proposals:
        found = [
            ((segment, begin, end), words)
            for segment, sides in enumerate(zip(batch.mt, self._version(batch), strict=True))
            for begin, end, words in _rearrangements(*sides)
        ]
        places = np.array([place for place, _ in found], np.int32).reshape(-1, 3)
        return Proposals(WordEdits(places, Ragged.of(words for _, words in found)))

    def agreement(self, batch: Batch, edits: WordEdits) -> Features:
        """Whether the other engine has what an edit writes, and lacks what it takes away."""
        mt, alt = batch.mt, self._version(batch)
        segments, begins, ends = edits.places.T
        old = stretches(mt.values, mt.starts[segments] + begins, mt.starts[segments] + ends)

        def surplus(side: Ragged) -> NDArray[np.int64]:
            """For each word of the edits, how much more often the alt has it than the MT."""
            keys = _keys(side, segments)
            return _count(alt, keys) - _count(mt, keys)

        def share(side: Ragged, marks: NDArray[np.bool_]) -> NDArray[np.float64]:
            sums = np.diff(np.append(0, np.cumsum(marks))[side.starts])
            return np.where(side.lengths > 0, sums / np.maximum(side.lengths, 1), ABSENT)

        new = edits.outputs
        distances = np.array(list(map(Levenshtein.normalized_distance, mt, alt)))
        unshared = np.array(list(map(_unshared, mt, alt)))
        return self._features(
            batch,
            edits,
            {
                "words": _words_saved(mt, alt, edits),
                "new.wanted": share(new, surplus(new) > 0),
                "new.there": share(new, _count(alt, _keys(new, segments)) > 0),
                "old.unwanted": share(old, surplus(old) < 0),
                "old.there": share(old, _count(alt, _keys(old, segments)) > 0),
                "segment.distance": distances[segments],
                "segment.unshared": unshared[segments],
                "segment.growth": (alt.lengths - mt.lengths)[segments],
            },
        )

    def nearness(self, batch: Batch, edits: WordEdits) -> Features:
        """What an edit would gain if the other engine's version were the post-edit."""
        # A correction must not depend on the other segments of its batch.
        gains = gains_toward(batch.mt, self._version(batch), edits, batch.vocabulary, is_exact=True)
        size = np.maximum(edits.places[:, 2] - edits.places[:, 1], edits.outputs.lengths)
        columns: dict[str, ArrayLike] = {
            "characters": gains.characters,
            "ter": gains.ter,
            "ngrams": gains.ngrams,
            "omitted": gains.omitted,
            "words_per_word": gains.words / np.maximum(size, 1),
        }
        return self._features(batch, edits, columns)

    def record(self, batch: Batch, edits: WordEdits) -> Features:
        """What post-editors did where the two engines agreed or differed in the same words."""

        def hashed(side: Ragged) -> Ragged:
            used, places = np.unique(side.values, return_inverse=True)
            return Ragged(word_hashes(batch.vocabulary.decode(used.tolist()))[places], side.starts)

        mt, alt, outputs = map(hashed, (batch.mt, self._version(batch), edits.outputs))
        record = AltRecord.stored(batch.alt_records, self.name)
        return self._features(batch, edits, record.gains(mt, alt, WordEdits(edits.places, outputs)))

    def _version(self, batch: Batch) -> Ragged:
        return batch.alts[self.place] if batch.alts else Ragged.blank(len(batch.mt))

    def _features(
        self, batch: Batch, edits: WordEdits, columns: Mapping[str, ArrayLike]
    ) -> Features:
        is_given = self._version(batch).lengths[edits.places[:, 0]] > 0
        named = {f"{self.name}.{k}": np.where(is_given, own, ABSENT) for k, own in columns.items()}
        return Features.of(named, len(edits))


def _rearrangements(mt: list[int], alt: list[int]) -> Iterator[tuple[int, int, list[int]]]:
    """Two differences between which a word moves: with all between them, and without."""
    changes, begin, first = [], 0, 0
    for kept in Indel.opcodes(mt, alt).as_matching_blocks():
        if (kept.a, kept.b) != (begin, first):
            changes.append((slice(begin, kept.a), slice(first, kept.b)))
        begin, first = kept.a + kept.size, kept.b + kept.size
    for (old, new), (later_old, later_new) in combinations(changes, 2):
        if later_old.stop - old.start <= _LONGEST_REARRANGEMENT and (
            {*mt[old]} & {*alt[later_new]} or {*mt[later_old]} & {*alt[new]}
        ):
            between = mt[old.stop : later_old.start]
            yield old.start, later_old.stop, alt[new.start : later_new.stop]
            yield old.start, later_old.stop, alt[new] + between + alt[later_new]


def _unshared(mt: list[int], alt: list[int]) -> float:
    return len({*mt} ^ {*alt}) / max(len({*mt, *alt}), 1)


def _keys(side: Ragged, segments: NDArray[np.integer]) -> NDArray[np.int64]:
    return np.repeat(segments.astype(np.int64), side.lengths) << 32 | side.values


def _count(side: Ragged, keys: NDArray[np.int64]) -> NDArray[np.int64]:
    own = np.sort(_keys(side, np.arange(len(side))))
    return np.searchsorted(own, keys, "right") - np.searchsorted(own, keys)


def _words_saved(mt: Ragged, alt: Ragged, edits: WordEdits) -> NDArray[np.float32]:
    size = 1 + max(int(side.values.max(initial=0)) for side in (mt, alt, edits.outputs))
    whole_words = Ragged(np.arange(size, dtype=np.uint32), np.arange(size + 1))
    return native.distances_saved(mt, alt, edits.places, edits.outputs, whole_words)
