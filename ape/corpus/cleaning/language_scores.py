"""Naive Bayes over langdetect's own profiles, for a whole corpus at once.

langdetect takes milliseconds a line. This takes microseconds, and picks the lines worth its time.
"""

import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np
from langdetect.utils.ngram import NGram
from numpy.typing import NDArray

_HASH_BITS = 22
_CHUNK = 4000
_LONGEST = 300
# From here on a character is a syllable or a word, and says more than the trigram that it ends.
_FIRST_IDEOGRAPH = 0x2E80
# langdetect's smoothing: alpha / BASE_FREQ.
_UNSEEN = 0.5 / 10_000


@cache
def profiles() -> list[str]:
    """langdetect's profiles as JSON, in a fixed order."""
    folder = files("langdetect") / "profiles"
    return [file.read_text("utf-8") for file in sorted(folder.iterdir(), key=lambda f: f.name)]


def _code_points(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def _features(points: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """The hash of the feature that ends at each character, from the third on."""
    context = (points[:-2] * np.uint32(0x01000193) + points[1:-1]) * np.uint32(0x85EBCA6B)
    context[points[2:] >= _FIRST_IDEOGRAPH] = 0
    hashes: NDArray[np.uint32] = (context + points[2:]) * np.uint32(0x9E3779B1)
    return hashes >> np.uint32(32 - _HASH_BITS)


class LanguageScorer:
    def __init__(self) -> None:
        self.languages: list[str] = []
        hashes, weights = [], []
        for profile in map(json.loads, profiles()):
            self.languages.append(profile["name"])
            counts = {
                gram: count / profile["n_words"][len(gram) - 1]
                for gram, count in profile["freq"].items()
                if len(gram) == (1 if ord(gram[-1]) >= _FIRST_IDEOGRAPH else 3)
            }
            hashes.append(_features(_code_points("".join(g.rjust(3) for g in counts)))[::3])
            weights.append(np.log1p(np.fromiter(counts.values(), float) / _UNSEEN))
        known = np.unique(np.concatenate(hashes))
        # Row 0 stands for every feature that no language has.
        self._rows = np.zeros(1 << _HASH_BITS, np.int32)
        self._rows[known] = np.arange(1, len(known) + 1)
        self._weights = np.zeros((len(known) + 1, len(self.languages)), np.float32)
        for column, features in enumerate(hashes):
            self._weights[self._rows[features], column] = weights[column]
        self._normalised = np.zeros(0x110000, np.uint32)

    def scores(self, texts: Sequence[str]) -> NDArray[np.float32]:
        """Log likelihoods up to a constant: a row for each text, a column for each language."""
        from scipy.sparse import csr_array

        scores = np.zeros((len(texts), len(self.languages)), np.float32)
        for start in range(0, len(texts), _CHUNK):
            chunk = [text[:_LONGEST] for text in texts[start : start + _CHUNK]]
            points = self._normalise(_code_points(f"  {'  '.join(chunk)}  "))
            rows = self._rows[_features(points)]
            starts = np.cumsum([0, *(len(text) + 2 for text in chunk)], dtype=np.int32)
            shape = len(chunk), len(self._weights)
            counts = csr_array((np.ones(len(rows), np.float32), rows, starts), shape)
            scores[start : start + _CHUNK] = counts @ self._weights
        return scores

    def total(self, text: str) -> NDArray[np.float32]:
        """The scores of one text of any length. It is spared the slow import of SciPy."""
        rows = self._rows[_features(self._normalise(_code_points(f"  {text}  ")))]
        total: NDArray[np.float32] = self._weights[rows].sum(axis=0)
        return total

    def _normalise(self, points: NDArray[np.uint32]) -> NDArray[np.uint32]:
        normalised = self._normalised[points]
        if normalised.all():
            return normalised
        for point in np.unique(points[normalised == 0]).tolist():
            self._normalised[point] = ord(NGram.normalize(chr(point)))
        return self._normalised[points]
