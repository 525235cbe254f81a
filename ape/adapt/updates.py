"""What one pair taught beyond its counts. The journal keeps it, so replaying decodes nothing.

Updates are whole numbers, so that taking one back is exact.
"""

import struct
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.patterns.casebook import PackedCase
from ape.patterns.judge import TRIAL, Trials, prior

# Raise this when the meaning of the steps changes. Older ones are then passed over, like those of
# another model.
LAYOUT = 1
STEP_UNIT = 2.0**-24
# Of verdicts and steps, and of two arrays that only format 1 filled.
# After all four come the cells, which start with their mark, and then the trials.
_COUNTS = struct.Struct("<4I")
_SIZES = (8, 4, 24, 1)
_CELLS, _CELLS_MARK = struct.Struct("<4s3I"), b"cell"
_PRIOR = struct.Struct("<I")


class Update(NamedTuple):
    # Those of an `Experience`.
    verdicts: NDArray[np.uint64]
    # The MIRA step.
    steps: NDArray[np.int32]
    # None if another prior, or none, judged the pair.
    trials: Trials | None
    # Cutting a text into cells would be most of the time that a journal takes to load.
    cells: PackedCase | None = None

    def packed(self) -> bytes:
        arrays = [self.verdicts.astype("<u8").tobytes(), self.steps.astype("<i4").tobytes()]
        if self.cells:
            arrays += [_CELLS.pack(_CELLS_MARK, *map(len, self.cells)), *self.cells]
        if self.trials is not None:
            arrays += [_PRIOR.pack(prior().version), self.trials.tobytes()]
        return _COUNTS.pack(len(self.verdicts), len(self.steps), 0, 0) + b"".join(arrays)

    @classmethod
    def unpack(cls, packed: bytes) -> "Update":
        packed = packed.ljust(_COUNTS.size, b"\0")
        counts = _COUNTS.unpack_from(packed)
        verdicts = np.frombuffer(packed, "<u8", counts[0], _COUNTS.size)
        steps = np.frombuffer(packed, "<i4", counts[1], _COUNTS.size + verdicts.nbytes)
        rest = packed[_COUNTS.size + sum(map(int.__mul__, counts, _SIZES)) :]
        cells = None
        if rest.startswith(_CELLS_MARK):
            _, *sizes = _CELLS.unpack_from(rest.ljust(_CELLS.size))
            edges = list(accumulate(sizes, initial=_CELLS.size))
            cells = PackedCase(*(rest[start:end] for start, end in pairwise(edges)))
            if edges[-1] > len(rest) or not cells.is_well_formed:
                raise ValueError("a pair's cells are malformed")
            rest = rest[edges[-1] :]
        is_current = rest[: _PRIOR.size] == _PRIOR.pack(prior().version)
        trials = np.frombuffer(rest[_PRIOR.size :], TRIAL) if is_current else None
        return cls(verdicts, steps, trials, cells)
