"""What one pair taught beyond its counts. The journal keeps it, so that replaying decodes nothing.

Lessons are whole numbers, so that taking one back is exact.
"""

import struct
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Raise this when the meaning of any field but the verdicts changes. Those of older lessons are
# then passed over, like those of another model.
LAYOUT = 1
STEP_UNIT = 2.0**-24
# The native `CueStep`.
CUE_STEP = np.dtype([("names", "<u4", 5), ("span", "u1", 2), ("errors", "i1", 2)])
CUE_ERROR_PARTS = 64
_TYPES: tuple[Any, ...] = ("<u8", "<i4", CUE_STEP, "i1")
_COUNTS = struct.Struct("<4I")


class Update(NamedTuple):
    # For each edit that was, or nearly was, made: a key of its words, plus 1 if it was right.
    verdicts: NDArray[np.uint64]
    # The MIRA step.
    steps: NDArray[np.int32]
    cue_steps: NDArray[np.void]
    # The rows of the online gate's regression, end to end.
    observations: NDArray[np.int8]

    def packed(self) -> bytes:
        arrays = [np.asarray(array, type_) for array, type_ in zip(self, _TYPES, strict=True)]
        return _COUNTS.pack(*map(len, arrays)) + b"".join(array.tobytes() for array in arrays)

    @classmethod
    def unpack(cls, packed: bytes) -> "Update":
        if len(packed) < _COUNTS.size:
            return NO_UPDATE
        arrays, offset = [], _COUNTS.size
        for count, type_ in zip(_COUNTS.unpack_from(packed), _TYPES, strict=True):
            arrays.append(np.frombuffer(packed, type_, count, offset))
            offset += arrays[-1].nbytes
        return cls(*arrays)

    def for_another_model(self) -> "Update":
        return NO_UPDATE._replace(verdicts=self.verdicts)


NO_UPDATE = Update(*(np.zeros(0, type_) for type_ in _TYPES))
