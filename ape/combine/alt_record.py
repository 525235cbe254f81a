"""How often post-editors kept each n-gram that the MT had, another engine had, or both had."""

import zlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.ragged import Ragged
from ape.text.edits import WordEdits

_ORDERS = (1, 2, 3)
_MARGIN = max(_ORDERS) - 1
# Who has an n-gram in a segment: 1 for the MT, plus 2 for the other engine.
_HOLDERS = ("neither", "mt", "other", "both")
# The rate of all n-grams with the same holders counts as this many sightings.
_PRIOR_WEIGHT = 2
_RATE_OF_NEITHER = 0.05
_Hashes = NDArray[np.uint64]


def word_hashes(words: Iterable[str]) -> NDArray[np.uint32]:
    """Ids would not do, since a word outside the vocabulary has another in each batch."""
    return np.array(
        [zlib.crc32(word.encode("utf-8", "surrogatepass")) for word in words], np.uint32
    )


class AltRecord(NamedTuple):
    """All text is given to it as `word_hashes`."""

    # Sorted. Each is the hash of an n-gram plus its holders.
    keys: _Hashes
    # The share of the segments in which the post-edit has it too.
    rates: NDArray[np.float32]
    # By order and holders, for an n-gram that has no key.
    priors: NDArray[np.float32]

    @classmethod
    def counted(cls, mt: Ragged, alt: Ragged, pe: Ragged) -> "AltRecord":
        keys, rates, priors = [], [], []
        sides = list(map(_with_margins, (mt, alt, pe)))
        for order in _ORDERS:
            of_mt, of_alt, of_pe = (_Ngrams.of(side, order) for side in sides)
            placed, first = np.unique(np.append(of_mt.placed, of_alt.placed), return_index=True)
            holders = np.isin(placed, of_mt.placed) + 2 * np.isin(placed, of_alt.placed)
            is_kept = np.isin(placed, of_pe.placed)
            prior = np.bincount(holders, is_kept, 4) / np.maximum(np.bincount(holders, None, 4), 1)
            prior[0] = _RATE_OF_NEITHER
            own = np.append(of_mt.hashes, of_alt.hashes)[first] + holders.astype(np.uint64)
            own, one, groups = np.unique(own, return_index=True, return_inverse=True)
            kept = np.bincount(groups, is_kept) + _PRIOR_WEIGHT * prior[holders[one]]
            keys.append(own)
            rates.append(kept / (np.bincount(groups) + _PRIOR_WEIGHT))
            priors.append(prior)
        all_keys, rows = np.unique(np.concatenate(keys), return_index=True)
        all_rates = np.concatenate(rates)[rows].astype(np.float32)
        return cls(all_keys, all_rates, np.array(priors, np.float32))

    @classmethod
    def stored(cls, arrays: Arrays, name: str) -> "AltRecord":
        return cls(*(arrays[f"{name}.{part}"] for part in cls._fields))

    def arrays(self, name: str) -> Arrays:
        return {f"{name}.{part}": array for part, array in self._asdict().items()}

    def gains(self, mt: Ragged, alt: Ragged, edits: WordEdits) -> dict[str, NDArray[np.float64]]:
        """Sums over the n-grams that each edit brings, less those over the ones that it ends."""
        mt, alt = _with_margins(mt), _with_margins(alt)
        segments, begins, ends = edits.places.T
        start, end = mt.starts[segments] + begins, mt.starts[segments] + ends + _MARGIN
        old = stretches(mt.values, start, end + _MARGIN)
        left, right = (stretches(mt.values, at, at + _MARGIN) for at in (start, end))
        windows = Ragged.join([_side_by_side([left, edits.outputs, right]), old])
        columns: dict[str, NDArray[Any]] = {}
        for order, priors in zip(_ORDERS, self.priors, strict=True):
            found = _Ngrams.of(windows, order)
            rows, signs = found.rows % max(len(edits), 1), np.where(found.rows < len(edits), 1, -1)
            placed = _Ngrams(segments[rows], found.hashes).placed
            of_mt, of_alt = (np.sort(_Ngrams.of(side, order).placed) for side in (mt, alt))
            holders = (_find(of_mt, placed) >= 0) + 2 * (_find(of_alt, placed) >= 0)
            known = _find(self.keys, found.hashes + holders.astype(np.uint64))
            rates = priors[holders]
            rates[known >= 0] = self.rates[known[known >= 0]]
            values = {"kept": rates - 0.5, "lift": rates - priors[holders]}
            values |= {name: holders == number for number, name in enumerate(_HOLDERS)}
            for name, own in values.items():
                columns[f"{order}grams.{name}"] = np.bincount(rows, signs * own, len(edits))
        return columns


class _Ngrams(NamedTuple):
    rows: NDArray[np.integer]
    hashes: _Hashes

    @classmethod
    def of(cls, text: Ragged, order: int) -> "_Ngrams":
        rows = np.repeat(np.arange(len(text)), text.lengths)
        starts = np.flatnonzero(np.arange(len(rows)) + order <= text.starts[rows + 1])
        hashes = np.full(len(starts), order << 32, np.uint64)
        for offset in range(order):
            hashes = (hashes ^ text.values[starts + offset]) * np.uint64(0x9E3779B97F4A7C15)
            hashes ^= hashes >> np.uint64(29)
        return cls(rows[starts], hashes)

    @property
    def placed(self) -> _Hashes:
        """Hashes of each n-gram together with its row."""
        return self.hashes + self.rows.astype(np.uint64) * np.uint64(0xD1342543DE82EF95)


def stretches(
    values: NDArray[np.uint32], starts: NDArray[np.int64], ends: NDArray[np.int64]
) -> Ragged:
    cuts = np.append(np.column_stack([starts, ends]), 0)
    return Ragged(values, cuts).take(2 * np.arange(len(starts)))


def _side_by_side(parts: Sequence[Ragged]) -> Ragged:
    rows = np.arange(len(parts) * len(parts[0])).reshape(len(parts), -1).T.ravel()
    joined = Ragged.join(parts).take(rows)
    return Ragged(joined.values, joined.starts[:: len(parts)])


def _with_margins(text: Ragged) -> Ragged:
    margin = Ragged.from_lengths(np.zeros(_MARGIN * len(text), np.uint32), [_MARGIN] * len(text))
    return _side_by_side([margin, text, margin])


def _find(keys: _Hashes, wanted: _Hashes) -> NDArray[np.int64]:
    """The place of each among the sorted keys, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[places] == wanted, places, -1)
