"""A made-up decoder whose best weights are known."""

import numpy as np

from ape.metrics.ter import corpus_ter, ter_statistics
from ape.ragged import Ragged
from ape.search.nbest import NBest

INITIAL = np.array([0.1, 1, -1, 0.4], np.float32)


class Task:
    """Feature 0 tells of a hypothesis's errors, 1 and 2 are noise, and 3 never varies."""

    def __init__(self, seed, segments=120, choices=20, length=10):
        generator = np.random.default_rng(seed)
        references = generator.integers(0, 50, (segments, length))
        wrong = generator.random((segments, choices, length)) < 0.3
        self.texts = np.where(wrong, generator.integers(50, 999, wrong.shape), references[:, None])
        self.features = generator.normal(size=(segments, choices, 4)).astype(np.float32)
        self.features[..., 0] = 0.3 * self.features[..., 0] - wrong.sum(axis=2)
        self.features[..., 3] = generator.normal(size=(segments, 1))
        self.references = Ragged.of(references.tolist())

    def decode(self, weights, size=5):
        order = np.argsort(-(self.features @ weights), axis=1, kind="stable")[:, :size, None]
        texts = np.take_along_axis(self.texts, order, axis=1).reshape(-1, self.texts.shape[2])
        features = np.take_along_axis(self.features, order, axis=1).reshape(-1, 4)
        return NBest(Ragged.of(texts.tolist()), features, np.arange(0, len(texts) + 1, size))

    def ter(self, weights):
        return corpus_ter(ter_statistics(self.decode(weights).best, self.references))
