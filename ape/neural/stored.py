"""The encoder as arrays of a model, and opening it when it is first needed."""

import json
import threading
from typing import TYPE_CHECKING

import numpy as np

from ape.arrays import Arrays
from ape.neural.extra import check_can_apply

if TYPE_CHECKING:
    from ape.neural.encoder import Encoder
    from ape.neural.inputs import InputMaker, PieceVectors

PREFIX = "encoder."


def encoder_arrays(graph: bytes, vectors: "PieceVectors", inputs: "InputMaker") -> Arrays:
    words = {"listed": inputs.listed, "most_pieces": inputs.most_pieces}
    contents = {
        "graph": graph,
        "tokenizer": inputs.tokenizer.to_str().encode(),
        "words": json.dumps(words).encode(),
    }
    arrays: Arrays = {name: np.frombuffer(content, np.uint8) for name, content in contents.items()}
    arrays |= {"vectors": vectors.steps, "scales": vectors.scales}
    return {PREFIX + name: array for name, array in arrays.items()}


class StoredEncoder:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = {name: array for name, array in arrays.items() if name.startswith(PREFIX)}
        self._encoder: Encoder | None = None
        self._lock = threading.Lock()

    def open(self) -> "Encoder":
        with self._lock:
            self._encoder = self._encoder or self._load()
            return self._encoder

    def _load(self) -> "Encoder":
        check_can_apply()
        from ape.neural.encoder import Encoder
        from ape.neural.inputs import InputMaker, PieceVectors

        graph, tokenizer, words = (
            self.arrays[PREFIX + name].tobytes() for name in ("graph", "tokenizer", "words")
        )
        vectors = PieceVectors(self.arrays[PREFIX + "vectors"], self.arrays[PREFIX + "scales"])
        try:
            return Encoder(graph, vectors, InputMaker(tokenizer.decode(), **json.loads(words)))
        # The errors of both libraries have no other common class.
        except Exception as error:
            raise ValueError(f"the encoder cannot be opened: {error}") from error
