"""What one pair taught beyond its counts. The journal keeps it, so replaying decodes nothing.

Updates are whole numbers, so that taking one back is exact.
"""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.patterns.judge import TRIAL, Trials, prior

# Raise this when the meaning of the steps changes. Older ones are then passed over, like those of
# another model.
LAYOUT = 1
STEP_UNIT = 2.0**-24
# Of verdicts and steps, and of two arrays that only format 1 filled. Trials follow all four.
_COUNTS = struct.Struct("<4I")
_SIZES = (8, 4, 24, 1)
_PRIOR = struct.Struct("<I")


class Update(NamedTuple):
    # Those of an `Experience`.
    verdicts: NDArray[np.uint64]
    # The MIRA step.
    steps: NDArray[np.int32]
    # None if another prior, or none, judged the pair.
    trials: Trials | None

    def packed(self) -> bytes:
        arrays = [self.verdicts.astype("<u8").tobytes(), self.steps.astype("<i4").tobytes()]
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
        is_current = rest[: _PRIOR.size] == _PRIOR.pack(prior().version)
        return cls(
            verdicts, steps, np.frombuffer(rest[_PRIOR.size :], TRIAL) if is_current else None
        )
