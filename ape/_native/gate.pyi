import numpy as np
from numpy.typing import NDArray

from ape._native.search import Batch
from ape.ragged import Ragged

_Floats = NDArray[np.float32]
_Numbers = NDArray[np.uint32]
_Places = NDArray[np.int32]
_Proposals = tuple[_Places, Ragged, NDArray[np.uint8], _Floats]
_Features = tuple[list[str], _Floats]

ABSENT: float

def propose_changes(
    batch: Batch, hypotheses: Ragged, starts: NDArray[np.int64], posteriors: _Floats, /
) -> tuple[_Proposals, _Floats, _Floats]: ...
def propose_rule_cores(batch: Batch, /) -> _Proposals: ...
def merge_proposals(
    batch: Batch, lists: list[tuple[_Places, Ragged, NDArray[np.uint8]]], /
) -> tuple[_Places, Ragged, NDArray[np.int64]]: ...
def describe_edits(batch: Batch, places: _Places, outputs: Ragged, /) -> _Features: ...
def examine_edits(batch: Batch, places: _Places, outputs: Ragged, /) -> _Features: ...
def find_cues(batch: Batch, places: _Places, outputs: Ragged, /) -> Ragged: ...
def fit_cues(
    cues: list[Ragged], gains: _Floats, groups: _Numbers, threads: int, /
) -> tuple[NDArray[np.int16], _Floats]: ...
def compare_with_rivals(places: _Places, cues: Ragged, scores: _Floats, /) -> _Floats: ...
def weigh_cues(weights: NDArray[np.int16], cues: Ragged, /) -> _Floats: ...
def distances_saved(
    mt: Ragged, pe: Ragged, places: _Places, outputs: Ragged, spellings: Ragged, /
) -> _Floats: ...
def measure_gains(
    mt: Ragged, pe: Ragged, places: _Places, outputs: Ragged, is_exact: bool, /
) -> _Floats: ...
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
