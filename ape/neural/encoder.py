"""The fine-tuned encoder in use. It needs ONNX Runtime, and no PyTorch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from ape.neural.inputs import InputMaker, NetworkInput, PieceVectors

INPUT_NAMES = ("vectors", "roles", "bounds", "copies")
# So many of the likeliest words are kept for each slot, if they are this likely.
_KEPT_WORDS, _LEAST_CHANCE = 24, 0.002


class Reading(NamedTuple):
    """A row for each slot. `words` are columns of the network, the likeliest first."""

    tags: NDArray[np.float32]
    words: NDArray[np.int64]
    # Given that the tag is WRITE.
    chances: NDArray[np.float32]


class Encoder:
    """Several threads may use one at once.

    It reads one segment at a time: 8-bit arithmetic scales its input by the range of the whole
    batch, so a segment's result would otherwise depend on its neighbours.
    """

    def __init__(self, graph: bytes, vectors: PieceVectors, inputs: InputMaker) -> None:
        self.vectors, self.inputs = vectors, inputs
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        self._session = onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])

    def chances(self, given: NetworkInput) -> list[NDArray[np.float32]]:
        """For each slot, those of the tags and those of the words."""
        values = (self.vectors.rows(given.pieces), *given[1:])
        found: list[NDArray[np.float32]] = self._session.run(
            None, dict(zip(INPUT_NAMES, values, strict=True))
        )
        return found

    def read(self, mt: Sequence[str], source: Sequence[str]) -> Reading | None:
        """A segment that is too long is read without its source, or not at all."""
        given = self.inputs.input(mt, source) or self.inputs.input(mt, [])
        if given is None:
            return None
        tags, chances = self.chances(given)
        slots, words = np.divmod(np.flatnonzero(chances > _LEAST_CHANCE), chances.shape[1])
        order = np.lexsort((-chances[slots, words], slots))
        ranks = np.arange(len(slots)) - np.searchsorted(slots, slots)
        slots, words, ranks = (one[ranks < _KEPT_WORDS] for one in (slots, words[order], ranks))
        shape = len(tags), _KEPT_WORDS
        reading = Reading(tags, np.zeros(shape, np.int64), np.zeros(shape, np.float32))
        reading.words[slots, ranks], reading.chances[slots, ranks] = words, chances[slots, words]
        return reading
