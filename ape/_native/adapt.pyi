import numpy as np
from numpy.typing import NDArray

from ape._native.search import Batch, Knowledge
from ape.ragged import Ragged

_Floats = NDArray[np.float32]
_Numbers = NDArray[np.uint32]

class CueLearner:
    def step(
        self,
        knowledge: Knowledge,
        mt: Ragged,
        sources: Ragged,
        traits: _Numbers,
        steps: Ragged,
        backwards: bool,
        /,
    ) -> None: ...

class LearntTable:
    def __init__(self, knowledge: Knowledge, /) -> None: ...
    def push(
        self, mt: Ragged, sources: Ragged, pe: Ragged, counted: _Numbers, traits: _Numbers, /
    ) -> None: ...
    def pop(self) -> None: ...
    def pairs_with(self, phrase: _Numbers, /) -> _Numbers: ...
    def evidence(
        self,
        cues: CueLearner,
        batch: Batch,
        places: NDArray[np.int32],
        outputs: Ragged,
        hypotheses: Ragged,
        starts: NDArray[np.int64],
        posteriors: _Floats,
        /,
    ) -> tuple[NDArray[np.int32], Ragged, _Floats, _Numbers]: ...

class BackgroundSeating:
    def __init__(self, sentences: Ragged, vocabulary_size: int, sweeps: int, /) -> None: ...

class PitmanYorModel:
    def __init__(self, background: BackgroundSeating, /) -> None: ...
    def push(self, sentences: Ragged, /) -> None: ...
    def pop(self) -> None: ...
    def log_probability(self, first: int, second: int, word: int, /) -> float: ...

class LearntBatch:
    def __init__(
        self, batch: Batch, table: LearntTable | None, language_model: PitmanYorModel | None, /
    ) -> None: ...
    def decode(
        self, hierarchical: bool, weights: _Floats, beam: int, distortion_limit: int, count: int, /
    ) -> tuple[Ragged, _Floats, NDArray[np.int64]]: ...
