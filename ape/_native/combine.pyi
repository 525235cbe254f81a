import numpy as np
from numpy.typing import NDArray

from ape._native.search import Batch
from ape.ragged import Ragged

_Floats = NDArray[np.float32]
_Votes = tuple[Ragged, NDArray[np.int64], _Floats]

class Networks:
    def __init__(self, batch: Batch, systems: list[_Votes], /) -> None: ...
    def decode(
        self, weights: _Floats, beam: int, count: int, /
    ) -> tuple[Ragged, _Floats, NDArray[np.int64]]: ...
