"""What the encoder tells the gate: edits of its own, and evidence on every candidate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.gate.candidates import Proposals
from ape.gate.evidence import ABSENT, Features
from ape.neural.tagging import Step, Tag, steps_between
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

if TYPE_CHECKING:
    from ape.neural.encoder import Encoder

# It proposes the changes in the texts that result from taking every step at least this likely,
_BOLDNESS = (0.45, 0.3, 0.15)
# and on its own each step that is this likely.
_LEAST_CHANCE = 0.08
_NO_WORD = -1
# A word that is written a little way off mostly serves as well.
_NEAR_SLOTS = 3
_TINY = np.float32(1e-4)


@dataclass(frozen=True, eq=False)
class _BatchReading:
    """A row for each slot of a batch. A segment that was not read has KEEP everywhere."""

    firsts: NDArray[np.int64]
    is_read: NDArray[np.bool_]
    tags: NDArray[np.float32]
    # Ids in the batch's vocabulary, which may stand twice in a row, and the chance of writing each.
    words: NDArray[np.int64]
    chances: NDArray[np.float32]

    @classmethod
    def of(cls, batch: Batch, encoder: "Encoder") -> "_BatchReading":
        decode = batch.vocabulary.decode
        firsts = 2 * batch.mt.starts + np.arange(len(batch.mt) + 1)
        listed = [_NO_WORD, *batch.vocabulary.encode([encoder.inputs.listed])[0]]
        sides = list(zip(batch.mt, batch.sources, strict=True))
        readings = [encoder.read(decode(mt), decode(source)) for mt, source in sides]
        width = max((one.words.shape[1] for one in readings if one), default=1)
        tags = np.zeros((firsts[-1], len(Tag)), np.float32)
        tags[:, Tag.KEEP] = 1
        words = np.full((firsts[-1], width), _NO_WORD)
        chances = np.zeros(words.shape, np.float32)
        for segment, ((mt, source), reading) in enumerate(zip(sides, readings, strict=True)):
            if reading:
                slots = slice(*firsts[segment : segment + 2])
                tags[slots] = reading.tags
                words[slots] = np.array(listed + mt + source)[reading.words]
                chances[slots] = reading.chances * reading.tags[:, Tag.WRITE, None]
        is_read = np.array([one is not None for one in readings], np.bool_)
        return cls(firsts, is_read, tags, words, chances * (words != _NO_WORD))

    @property
    def dropped(self) -> NDArray[np.float32]:
        return self.tags[:, Tag.DELETE] + self.tags[:, Tag.MOVE]

    def written(self, slots: NDArray[np.int64], words: NDArray[np.int64]) -> NDArray[np.float32]:
        chances: NDArray[np.float32] = (
            self.chances[slots] * (self.words[slots] == words[:, None])
        ).sum(axis=1)
        return chances

    def segments_of(self, slots: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.searchsorted(self.firsts, slots, "right") - 1

    def written_anywhere(
        self, segments: NDArray[np.int64], words: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """How many times each word is expected to be written in its segment."""
        own = self.segments_of(np.arange(len(self.tags)))[:, None] << 33 | self.words + 1
        keys, groups = np.unique(np.append(own, segments << 33 | words + 1), return_inverse=True)
        sums = np.bincount(groups[: own.size], self.chances.ravel(), len(keys))
        return sums[groups[own.size :]].astype(np.float64)


class EncoderOpinion:
    """A proposer, whose `evidence` is costly. `load` is called for each batch."""

    name = "encoder"

    def __init__(self, load: Callable[[], "Encoder"]) -> None:
        self._load = load
        self._readings: WeakKeyDictionary[Batch, _BatchReading] = WeakKeyDictionary()

    def propose(self, batch: Batch) -> Proposals:
        reading = self._reading(batch)
        parts = [_single_steps(reading), *(_changes(batch, reading, at) for at in _BOLDNESS)]
        places = np.concatenate([part.places for part in parts])
        edits = WordEdits(places, Ragged.join([part.outputs for part in parts]))
        return Proposals(edits.take(np.argsort(places[:, 0], kind="stable")))

    def evidence(self, batch: Batch, edits: WordEdits) -> Features:
        reading = self._reading(batch)
        columns = _around(reading, edits) | _on_steps(batch, reading, edits)
        is_read = reading.is_read[edits.places[:, 0]]
        return Features.of(
            {f"encoder.{name}": np.where(is_read, own, ABSENT) for name, own in columns.items()},
            len(edits),
        )

    def _reading(self, batch: Batch) -> _BatchReading:
        if batch not in self._readings:
            self._readings[batch] = _BatchReading.of(batch, self._load())
        return self._readings[batch]


def _single_steps(reading: _BatchReading) -> WordEdits:
    writing, columns = np.nonzero(reading.chances >= _LEAST_CHANCE)
    slots = np.concatenate([writing, np.flatnonzero(reading.dropped >= 2 * _LEAST_CHANCE)])
    segments = reading.segments_of(slots)
    own = slots - reading.firsts[segments]
    places = np.column_stack([segments, own // 2, (own + 1) // 2]).astype(np.int32)
    words = reading.words[writing, columns].astype(np.uint32)
    return WordEdits(places, Ragged.from_lengths(words, np.arange(len(slots)) < len(writing)))


def _changes(batch: Batch, reading: _BatchReading, least: float) -> WordEdits:
    slots = np.arange(len(reading.tags))
    segments = reading.segments_of(slots)
    text = np.full(len(slots), _NO_WORD)
    text[(slots - segments) % 2 == 1] = batch.mt.values
    best = reading.words[slots, reading.chances.argmax(axis=1)]
    writes, drops = reading.written(slots, best), reading.dropped
    steps = np.where(writes > drops, best, _NO_WORD)
    text = np.where(np.maximum(writes, drops) >= least, steps, text)
    kept, count = text != _NO_WORD, len(batch.mt)
    lengths = np.bincount(segments[kept], minlength=count)
    texts = Ragged.from_lengths(text[kept].astype(np.uint32), lengths)
    votes = texts, np.arange(count + 1), np.ones(count, np.float32)
    (places, outputs, _, _), _, _ = native.propose_changes(batch.options, *votes)
    return WordEdits(places, outputs)


def _around(reading: _BatchReading, edits: WordEdits) -> dict[str, NDArray[np.floating]]:
    """The chances of any change at an edit's two ends, and in its whole segment."""
    segments, begins, ends = edits.places.T
    first, after = reading.firsts[segments], reading.firsts[segments + 1]
    left, right = first + 2 * begins, first + 2 * ends
    changed = np.append(1 - reading.tags[:, Tag.KEEP], 0)
    sums = np.concatenate([[0], np.cumsum(np.rint(changed * 2**20))]) / 2**20
    return {
        "gap_left": changed[left],
        "gap_right": changed[right],
        "word_left": np.where(left > first, changed[left - 1], ABSENT),
        "word_right": np.where(right + 1 < after, changed[right + 1], ABSENT),
        "within": sums[right + 1] - sums[left],
        "segment": (sums[after] - sums[first]) / (after - first),
    }


@lru_cache(1 << 16)
def _steps(old: tuple[str, ...], new: tuple[str, ...]) -> list[Step]:
    return steps_between(old, new)


def _on_steps(
    batch: Batch, reading: _BatchReading, edits: WordEdits
) -> dict[str, NDArray[np.floating]]:
    """An edit is taken apart into steps as a post-edit is, and their chances are pooled."""
    decode, mts = batch.vocabulary.decode, list(batch.mt)
    listed = []
    for row, ((segment, begin, end), output) in enumerate(
        zip(edits.places.tolist(), edits.outputs, strict=True)
    ):
        old, new = mts[segment][begin:end], tuple(decode(output))
        for slot, _, word in _steps(tuple(decode(old)), new):
            lost = old[slot // 2] if slot % 2 else _NO_WORD
            written = _NO_WORD if word is None else output[new.index(word)]
            listed.append((row, segment, 2 * begin + slot, lost, written))
    rows, segments, slots, olds, news = np.array(listed, np.int64).reshape(-1, 5).T
    first, last = reading.firsts[segments], reading.firsts[segments + 1] - 1
    slots = slots + first
    writes, at_word = news != _NO_WORD, olds != _NO_WORD
    kept, any_word = reading.tags[slots, Tag.KEEP], reading.tags[slots, Tag.WRITE]
    chance = np.where(writes, reading.written(slots, news), reading.dropped[slots])
    near = sum(
        reading.written(at.clip(first, last), news) * ((first <= at) & (at <= last))
        for at in (slots + offset for offset in range(-_NEAR_SLOTS, _NEAR_SLOTS + 1))
    )
    log_odds = np.log(chance + _TINY) - np.log(kept + _TINY)
    anywhere = reading.written_anywhere(np.tile(segments, 2), np.concatenate([news, olds]))

    def pooled(
        pool: np.ufunc, values: NDArray[np.floating], among: NDArray[np.bool_] | bool = True
    ) -> NDArray[np.floating]:
        result, among = np.full(len(edits), ABSENT, np.float64), among & (rows >= 0)
        own, starts = np.unique(rows[among], return_index=True)
        result[own] = pool.reduceat(values[among], starts)
        return result

    return {
        # A step saves one word's work if the post-editor takes it, and costs one if not needed.
        "gain": pooled(np.add, chance - kept),
        "gain_near": pooled(np.add, np.where(writes, near, chance) - kept),
        "log_odds": pooled(np.add, log_odds),
        "worst_log_odds": pooled(np.minimum, log_odds),
        "least_chance": pooled(np.minimum, chance),
        "most_chance": pooled(np.maximum, chance),
        "old.most_kept": pooled(np.maximum, kept, at_word),
        "old.least_kept": pooled(np.minimum, kept, at_word),
        "old.replaced": pooled(np.minimum, any_word, at_word),
        "old.deleted": pooled(np.minimum, reading.tags[slots, Tag.DELETE], at_word),
        "old.moved": pooled(np.maximum, reading.tags[slots, Tag.MOVE], at_word),
        "old.anywhere": pooled(np.maximum, anywhere[len(rows) :], at_word),
        "new.share": pooled(np.minimum, chance / (any_word + _TINY), writes),
        "new.near": pooled(np.minimum, np.asarray(near), writes),
        "new.anywhere": pooled(np.minimum, anywhere[: len(rows)], writes),
    }
