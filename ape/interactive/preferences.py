"""The weights of the interactive search: the model's own, or those re-tuned on editing logs."""

import json
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError, ApeWarning
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import GUIDED_FEATURES
from ape.search.features import DECODER_FEATURES, Weights, as_vector

FORMAT_VERSION = 1


def first_weights(model: Model) -> dict[str, float]:
    tuned = model.systems.weights["hiero"]
    return {name: tuned[name] for name in DECODER_FEATURES} | GUIDED_FEATURES


@dataclass(frozen=True, eq=False)
class Preferences:
    weights: Weights
    # The sparse features that have a weight, sorted, and those weights.
    link_features: NDArray[np.uint32] = field(default_factory=lambda: np.zeros(0, np.uint32))
    link_weights: Weights = field(default_factory=lambda: np.zeros(0, np.float32))

    def link_scores(self, features: Ragged) -> NDArray[np.float64]:
        """For each row of sparse features, the sum of their weights."""
        if not len(self.link_features):
            return np.zeros(len(features))
        at = np.searchsorted(self.link_features, features.values) % len(self.link_features)
        weights = np.where(self.link_features[at] == features.values, self.link_weights[at], 0)
        rows = np.repeat(np.arange(len(features)), features.lengths)
        return np.bincount(rows, weights, len(features)).astype(np.float64)

    def save(self, path: Path, model: Model) -> None:
        document = {
            "format_version": FORMAT_VERSION,
            "tuned_from": first_weights(model),
            "weights": self.weights.tolist(),
            "link_features": self.link_features.tolist(),
            "link_weights": self.link_weights.tolist(),
        }
        aside = path.with_name(f".{path.name}.partial")
        try:
            aside.write_text(json.dumps(document, allow_nan=False), encoding="ascii")
            aside.replace(path)
        except OSError as error:
            raise ApeError(f"{path} cannot be written: {error.strerror}.") from None

    @classmethod
    def load(cls, path: Path, model: Model) -> "Preferences | None":
        """None if there is no such file, or if the model has been trained again since."""
        try:
            document = json.loads(path.read_bytes())
            if document["format_version"] > FORMAT_VERSION:
                raise ApeError(f"{path} was written by a newer ape. Upgrade ape, or delete it.")
            if document["tuned_from"] != first_weights(model):
                message = f"{path} was tuned for another model and is not used. Re-tune again."
                warnings.warn(message, ApeWarning, stacklevel=2)
                return None
            loaded = cls(
                np.array(document["weights"], np.float32),
                np.array(document["link_features"], np.uint32),
                np.array(document["link_weights"], np.float32),
            )
            if (
                loaded.weights.shape != as_vector(first_weights(model)).shape
                or loaded.link_features.shape != loaded.link_weights.shape
                or not np.isfinite(np.concatenate([loaded.weights, loaded.link_weights])).all()
            ):
                raise ValueError("its weights do not fit their features")
        except FileNotFoundError:
            return None
        except (OSError, ValueError, KeyError, TypeError, OverflowError) as error:
            raise ApeError(f"{path} is damaged ({error}). Delete it and re-tune.") from error
        return loaded
