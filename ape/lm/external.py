"""A user's own KenLM model, which rescores the decoders' n-best lists."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.lm.ngram import arpa_spelling


class ExternalModel:
    def __init__(self, path: Path) -> None:
        import kenlm

        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        try:
            self._model = kenlm.Model(str(path), config)
        # KenLM's message quotes the line that it stopped at, which need not be UTF-8.
        except (OSError, UnicodeError) as error:
            raise ApeError(
                f"{path} cannot be read as a KenLM model ({error}). "
                "Set search.kenlm to an ARPA file or a KenLM binary file."
            ) from error

    def log_probabilities(self, sentences: Iterable[list[str]]) -> NDArray[np.float32]:
        texts = (
            " ".join(map(arpa_spelling, words)).encode(errors="replace") for words in sentences
        )
        return np.fromiter(map(self._model.score, texts), np.float32) * np.float32(math.log(10))
