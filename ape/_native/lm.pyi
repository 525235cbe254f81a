import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

_Numbers = NDArray[np.uint32]
COSTS_PER_LOG10: float

def estimate(
    sentences: Ragged, order: int, listing: bool, threads: int, /
) -> tuple[_Numbers, NDArray[np.uint64], list[int], list[_Numbers]]: ...
def narrowed(ngrams: NDArray[np.uint64], /) -> _Numbers: ...

# For tests: the cost of each word and of the end of each sentence.
def word_costs(
    unigrams: _Numbers, ngrams: NDArray[np.uint64] | _Numbers, sentences: Ragged, /
) -> Ragged: ...
