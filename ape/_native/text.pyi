import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged

_Numbers = NDArray[np.uint32]
# Stands before, between and after the sentences of an indexed text.
BOUNDARY: int

def suffix_array(sentences: Ragged, threads: int, /) -> tuple[_Numbers, _Numbers, _Numbers]: ...
def diff(
    inputs: Ragged, outputs: Ragged, known_traits: _Numbers, unknown_traits: _Numbers, /
) -> tuple[NDArray[np.int32], Ragged]: ...
