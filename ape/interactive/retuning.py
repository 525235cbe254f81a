"""Re-tunes the interactive search to HTER, from what users made of its suggestions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.interactive.assistant import RERANKED, Assistant
from ape.interactive.preferences import Preferences, first_weights
from ape.interactive.search import Input, Outputs, Searcher, WordList
from ape.interactive.template import ANYTHING, Template, Words
from ape.metrics.ter import corpus_ter, ter_statistics
from ape.model.corrector import Corrector
from ape.search.features import as_vector
from ape.text.draft import Draft
from ape.text.vocabulary import Vocabulary

Vector = NDArray[np.float64]
FEWEST_RECORDS = 50
_HELD_OUT_EVERY = 5
_DENSE_RATE, _SPARSE_RATE, _L1 = 0.1, 0.02, 0.001


class LoggedEdit(NamedTuple):
    mt: str
    source: str | None
    last_suggestion: str
    correction: str


class Retuning(NamedTuple):
    """`before` and `after` are the HTER of the first suggestion on the held-out records."""

    # None unless they lowered it.
    preferences: Preferences | None
    records: int
    held_out: int
    before: float
    after: float


def retune(corrector: Corrector, records: Iterable[LoggedEdit]) -> Retuning:
    """The corrector must not have learnt from these records, or it would know their answers."""
    given = list(records)
    # In the order of a hash, so that repeats of a segment stay on one side.
    texts = sorted({record.mt for record in given}, key=lambda mt: (_hash(mt), mt))
    if len(texts) < FEWEST_RECORDS:
        raise ApeError(
            f"Re-tuning needs {FEWEST_RECORDS} different segments, and the log has {len(texts)}. "
            "Confirm more segments first."
        )
    unseen = set(texts[: len(texts) // _HELD_OUT_EVERY])
    held_out = [record for record in given if record.mt in unseen]
    preferences = fit(corrector, [record for record in given if record.mt not in unseen])
    before, after = (
        corpus_ter(first_edits(corrector, chosen, held_out)) for chosen in (None, preferences)
    )
    return Retuning(
        preferences if after < before else None, len(given), len(held_out), before, after
    )


def first_edits(
    corrector: Corrector, preferences: Preferences | None, records: Sequence[LoggedEdit]
) -> NDArray[np.int32]:
    """For each record, the TER edits from the first suggestion to the correction, and its words."""
    assistant, words = Assistant(corrector, preferences), corrector.model.tokeniser.words
    firsts = [tuple(words(assistant.open(record.mt, record.source).first)) for record in records]
    corrections = [tuple(words(record.correction)) for record in records]
    return _ter_statistics(firsts, corrections)


def fit(corrector: Corrector, records: Sequence[LoggedEdit]) -> Preferences:
    """Online: each record is decoded under the weights that the ones before it have left."""
    model = corrector.model
    start = Preferences(as_vector(first_weights(model)))
    searcher = Searcher(model, start, WordList(model.vocabulary))
    lessons = [lesson for record in records if (lesson := _Lesson.of(record, corrector, searcher))]
    # Only what some user has accepted gets a weight.
    known = np.unique(np.concatenate([start.link_features, *(one.accepted for one in lessons)]))
    dense = AdaGrad(start.weights.astype(np.float64), _DENSE_RATE, 0)
    sparse = AdaGrad(np.zeros(len(known)), _SPARSE_RATE, _L1)
    # Shuffled, or the last job in the log would have the last word.
    for at in np.random.default_rng(0).permutation(len(lessons)):
        lesson = lessons[at]
        current = replace(searcher, preferences=Preferences(dense.weights.astype(np.float32)))
        choices = lesson.choices(current.outputs(lesson.segment, ANYTHING, RERANKED), known)
        _, dense_gradient, sparse_gradient = choices.loss(dense.weights, sparse.weights)
        dense.step(dense_gradient)
        sparse.step(sparse_gradient)
    used = sparse.weights != 0
    return Preferences(
        dense.weights.astype(np.float32), known[used], sparse.weights[used].astype(np.float32)
    )


@dataclass(frozen=True, eq=False)
class Choices:
    """One list of outputs. Sparse feature `columns[k]` fires once in output `rows[k]`."""

    dense: Vector
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    hter: Vector

    def loss(self, dense: Vector, sparse: Vector) -> tuple[float, Vector, Vector]:
        """With its gradient for each kind of weight."""
        scores = (self.dense * dense).sum(axis=1)
        scores += np.bincount(self.rows, sparse[self.columns], len(scores))
        loss, slopes = cross_entropy(scores, wanted_distribution(self.hter))
        by_column = np.bincount(self.columns, slopes[self.rows], len(sparse)).astype(np.float64)
        return loss, (self.dense * slopes[:, None]).sum(axis=0), by_column


@dataclass(frozen=True, eq=False)
class _Lesson:
    segment: Input
    correction: Words
    # The sparse features of the derivation that the user accepted.
    accepted: NDArray[np.uint32]

    @classmethod
    def of(cls, record: LoggedEdit, corrector: Corrector, searcher: Searcher) -> "_Lesson | None":
        model = corrector.model
        corrected = corrector.correct([record.mt], [record.source])[0].text
        guide, suggestion, correction = (
            tuple(model.tokeniser.words(text))
            for text in (corrected, record.last_suggestion, record.correction)
        )
        draft = Draft(record.mt, record.source, model.tokeniser, corrector.glossary)
        segment = Input.of(draft, guide, model)
        if not correction or not segment.is_searchable(max(len(suggestion), len(correction))):
            return None
        # The user accepted as much of the last suggestion as the correction kept.
        shown, kept = (
            searcher.outputs(segment, Template.of_words(words), 1).derivations.link_features.values
            for words in (suggestion or correction, correction)
        )
        return cls(segment, correction, np.intersect1d(shown, kept))

    def choices(self, outputs: Outputs, known: NDArray[np.uint32]) -> Choices:
        features = outputs.derivations.link_features
        fires = np.isin(features.values, known)
        rows = np.repeat(np.arange(len(features)), features.lengths)[fires]
        edits, words = _ter_statistics(outputs.texts, [self.correction] * len(outputs.texts)).T
        columns = np.searchsorted(known, features.values[fires])
        return Choices(outputs.features.astype(np.float64), rows, columns, edits / words)


def _ter_statistics(outputs: Sequence[Words], corrections: Sequence[Words]) -> NDArray[np.int32]:
    vocabulary = Vocabulary()
    return ter_statistics(vocabulary.encode(outputs), vocabulary.encode(corrections))


def _hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass"))


# The loss and the optimiser are those of Green et al. (2014).
def wanted_distribution(hter: Vector) -> Vector:
    """p(e_i) ∝ G(e_i) / log(1 + i), where G = max(1 - HTER, 0) and i is the rank by G.

    Equal gains share the best of their ranks. A list without any gain is all zeros.
    """
    gains = np.maximum(1 - hter, 0)
    ranks = 1 + np.searchsorted(np.sort(-gains), -gains)
    odds: Vector = gains / np.log1p(ranks)
    return odds / odds.sum() if odds.any() else odds


def cross_entropy(scores: Vector, wanted: Vector) -> tuple[float, Vector]:
    """-Σ p log q with q ∝ exp(scores), and its gradient with respect to the scores."""
    log_q = scores - np.logaddexp.reduce(scores)
    return float(-(wanted * log_q).sum()), wanted.sum() * np.exp(log_q) - wanted


class AdaGrad:
    """With L1 by forward-backward splitting (Duchi and Singer 2009)."""

    def __init__(self, weights: Vector, rate: float, l1: float) -> None:
        self.weights = weights.copy()
        self._squares = np.zeros_like(weights)
        self._rate, self._l1 = rate, l1

    def step(self, gradient: Vector) -> None:
        self._squares += gradient**2
        # The 1 keeps a first gradient that is mere rounding from taking a whole step.
        rates = self._rate / np.sqrt(1 + self._squares)
        moved = self.weights - rates * gradient
        self.weights = np.sign(moved) * np.maximum(np.abs(moved) - rates * self._l1, 0)
