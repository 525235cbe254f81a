"""The section `neural` of the configuration."""

from dataclasses import dataclass


@dataclass(frozen=True)
class NeuralSettings:
    enabled: bool = False
    # A name on the Hugging Face Hub, or a folder.
    model: str = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
    # The model's lowest layers are used, up to this many.
    layers: int = 6
    epochs: int = 2
    max_segments: int = 100_000
