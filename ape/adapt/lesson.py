"""What one pair taught beyond its counts. The journal keeps it, so that replaying decodes nothing.

Lessons are whole numbers that add up, so that taking one back is exact.
"""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# Raise this when the meaning of steps or observations changes. Older ones are then passed over,
# like those of another model.
LAYOUT = 1
STEP_UNIT = 2.0**-24
_COUNTS = struct.Struct("<II")


class Lesson(NamedTuple):
    # For each edit that was, or nearly was, made: a key of its words, plus 1 if it was right.
    verdicts: NDArray[np.uint64]
    # The MIRA steps of the decoders, end to end.
    steps: NDArray[np.int32]
    # The rows of the online gate's regression, end to end.
    observations: NDArray[np.int8]

    def packed(self) -> bytes:
        arrays = (self.verdicts.astype("<u8"), self.steps.astype("<i4"), self.observations)
        return _COUNTS.pack(len(self.verdicts), len(self.steps)) + b"".join(
            array.tobytes() for array in arrays
        )

    @classmethod
    def unpack(cls, packed: bytes) -> "Lesson":
        if len(packed) < _COUNTS.size:
            return NO_LESSON
        verdicts, steps = _COUNTS.unpack_from(packed)
        steps_at = _COUNTS.size + 8 * verdicts
        return cls(
            np.frombuffer(packed, "<u8", verdicts, _COUNTS.size),
            np.frombuffer(packed, "<i4", steps, steps_at),
            np.frombuffer(packed, np.int8, offset=steps_at + 4 * steps),
        )

    def for_another_model(self) -> "Lesson":
        return NO_LESSON._replace(verdicts=self.verdicts)


NO_LESSON = Lesson(np.zeros(0, np.uint64), np.zeros(0, np.int32), np.zeros(0, np.int8))
