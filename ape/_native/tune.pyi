import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

def intervals(
    intercepts: NDArray[np.float32],
    slopes: NDArray[np.float32],
    starts: NDArray[np.int64],
    statistics: NDArray[np.int32],
    columns: int,
    limit: float,
    /,
) -> tuple[NDArray[np.float64], NDArray[np.int32]]: ...
def hash_rows(rows: Ragged, seeds: NDArray[np.uint64], /) -> NDArray[np.uint64]: ...
def model_scores(
    features: NDArray[np.float32], weights: NDArray[np.float64], /
) -> NDArray[np.float32]: ...
def nearest_rivals(
    features: NDArray[np.float32],
    starts: NDArray[np.int64],
    weights: NDArray[np.float64],
    spreads: NDArray[np.float64],
    count: int,
    /,
) -> Ragged: ...
def positions(keys: NDArray[np.uint64], among: NDArray[np.uint64], /) -> NDArray[np.int64]: ...
