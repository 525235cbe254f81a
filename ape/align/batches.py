"""Bounds on how much of a corpus is worked on at once."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.ragged import Ragged

# A link holds each position in 16 bits.
_MOST_WORDS = 65_535
BATCH_PAIRS = 250_000
_GOLDEN_RATIO = 0.6180339887498949


def check_pairs(inputs: Ragged, outputs: Ragged) -> None:
    if len(inputs) != len(outputs):
        raise ValueError("the two sides differ in their number of rows")
    lengths = np.maximum(inputs.lengths, outputs.lengths)
    if lengths.max(initial=0) > _MOST_WORDS:
        raise ApeError(
            f"Pair {lengths.argmax() + 1:,} has {lengths.max():,} words, and at most "
            f"{_MOST_WORDS:,} can be aligned. Split it into sentences."
        )


def batches(inputs: Ragged, outputs: Ragged) -> Iterator[tuple[Ragged, Ragged]]:
    check_pairs(inputs, outputs)
    for first in range(0, len(inputs), BATCH_PAIRS):
        yield _batch(inputs, first), _batch(outputs, first)


def _batch(rows: Ragged, first: int) -> Ragged:
    starts = rows.starts[first : first + BATCH_PAIRS + 1]
    return Ragged(rows.values[starts[0] : starts[-1]], starts - starts[0])


def sample_rows(inputs: Ragged, outputs: Ragged, cells: int) -> NDArray[np.int64]:
    """Pairs from all over the corpus whose grids hold at most `cells` cells together.

    A pair's cost grows with the square of its length and its evidence only with the length, so its
    chance is inversely proportional to its length. Pairs with an empty side are left out.
    """
    check_pairs(inputs, outputs)
    input_lengths, output_lengths = inputs.lengths, outputs.lengths
    costs = (input_lengths + 2) * (output_lengths + 2)
    rows = np.flatnonzero((input_lengths > 0) & (output_lengths > 0) & (costs <= cells))
    draws = (rows + 1) * _GOLDEN_RATIO % 1 * (input_lengths + output_lengths)[rows]
    rows = rows[np.argsort(draws, kind="stable")]
    return np.sort(rows[np.cumsum(costs[rows]) <= cells])
