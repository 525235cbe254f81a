from enum import Enum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

_Floats: TypeAlias = NDArray[np.float32]
# The table, then the parameters of its entries, of the words and of the positions: see model.hpp.
_Model: TypeAlias = tuple[Ragged, _Floats, _Floats, _Floats]

class Method(Enum):
    FAST_ALIGN = 0
    AGREEMENT = 1
    SYMMETRISED = 2

class Anchoring:
    def __init__(
        self,
        inputs: Ragged,
        outputs: Ragged,
        shortest_run: int,
        longest_piece: int,
        threads: int,
        /,
    ) -> None: ...
    def inputs(self) -> Ragged: ...
    def outputs(self) -> Ragged: ...
    def restore(self, piece_links: Ragged, threads: int, /) -> Ragged: ...

class Cooccurrences:
    def __init__(
        self, inputs: Ragged, outputs: Ragged, vocabulary_size: int, threads: int, /
    ) -> None: ...

class Trainer:
    def __init__(
        self, corpus: Cooccurrences, copy_prior: float, backoff_prior: float, /
    ) -> None: ...
    def copy(self) -> Trainer: ...
    def iterate(self, method: Method, variational: bool, threads: int) -> None: ...
    def model(self, least: float, /) -> _Model: ...

def align(
    method: Method,
    model: _Model,
    inputs: Ragged,
    outputs: Ragged,
    threshold: float,
    threads: int,
    /,
) -> Ragged: ...

# For tests: the link probabilities of one pair, in both directions.
def posteriors(
    method: Method, model: _Model, input: NDArray[np.uint32], output: NDArray[np.uint32], /
) -> _Floats: ...
def grow_diag_final_and(forward: Ragged, backward: Ragged, threads: int, /) -> Ragged: ...
def enlarge(
    links: Ragged, inputs: Ragged, outputs: Ragged, longest: int, threads: int, /
) -> Ragged: ...
def hybrid(
    standard: Ragged, second: Ragged, third: Ragged, ter: Ragged, meteor: Ragged, threads: int, /
) -> Ragged: ...
