import numpy as np
from numpy.typing import NDArray

from ape._native.search import Batch
from ape.ragged import Ragged

_Floats = NDArray[np.float32]
_Numbers = NDArray[np.uint32]
_Places = NDArray[np.int32]
_Votes = tuple[Ragged, NDArray[np.int64], _Floats]

class Networks:
    def __init__(self, batch: Batch, systems: list[_Votes], /) -> None: ...
    def decode(
        self, weights: _Floats, beam: int, count: int, /
    ) -> tuple[Ragged, _Floats, NDArray[np.int64]]: ...

def find_candidates(
    batch: Batch, systems: list[_Votes], /
) -> tuple[_Places, Ragged, _Numbers, _Floats]: ...
def examine_edits(batch: Batch, places: _Places, outputs: Ragged, /) -> tuple[_Floats, Ragged]: ...
def fit_cues(
    cues: Ragged, gains: _Floats, groups: _Numbers, threads: int, /
) -> tuple[NDArray[np.int16], _Floats]: ...
def compare_with_rivals(places: _Places, cues: Ragged, scores: _Floats, /) -> _Floats: ...
def weigh_cues(weights: NDArray[np.int16], cues: Ragged, /) -> _Floats: ...
def measure_gains(mt: Ragged, pe: Ragged, places: _Places, outputs: Ragged, /) -> _Floats: ...
def choose_edits(places: _Places, values: _Floats, /) -> NDArray[np.int64]: ...
def predict(
    roots: _Numbers,
    depths: _Numbers,
    features: _Numbers,
    children: _Numbers,
    values: _Floats,
    rows: _Floats,
    columns: int,
    /,
) -> _Floats: ...
