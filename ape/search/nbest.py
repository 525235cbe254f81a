"""What a decoder returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged


@dataclass(frozen=True, eq=False)
class NBest:
    """Segment s has rows starts[s]:starts[s + 1]: at least one, distinct, the best first."""

    hypotheses: Ragged
    features: NDArray[np.float32]
    starts: NDArray[np.int64]

    @property
    def best(self) -> Ragged:
        return self.hypotheses.take(self.starts[:-1])
