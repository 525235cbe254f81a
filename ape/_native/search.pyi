import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.ragged import Ragged

_Floats = NDArray[np.float32]
_NBest = tuple[Ragged, _Floats, NDArray[np.int64]]
_Derived = tuple[_NBest, tuple[Ragged, Ragged, Ragged] | None]

class Knowledge:
    def __init__(self, arrays: Arrays, max_phrase_length: int, /) -> None: ...
    @property
    def has_sources(self) -> bool: ...
    def occurrences(self, phrases: Ragged, most: int, /) -> Ragged: ...

class Batch:
    def __init__(
        self,
        knowledge: Knowledge,
        mt: Ragged,
        sources: Ragged,
        locks: Ragged,
        unknown_traits: NDArray[np.uint32],
        /,
    ) -> None: ...
    def decode_phrases(
        self, weights: _Floats, beam: int, distortion_limit: int, count: int, derive: bool, /
    ) -> _Derived: ...
    def decode_hierarchically(
        self, weights: _Floats, beam: int, count: int, derive: bool, /
    ) -> _Derived: ...
    def decode_constrained(
        self,
        weights: _Floats,
        beam: int,
        count: int,
        guides: Ragged,
        patterns: Ragged,
        choices: Ragged,
        /,
    ) -> _Derived: ...
    def alternatives(
        self, weights: _Floats, segment: int, guide: NDArray[np.uint32], word: int, /
    ) -> Ragged: ...
