"""Runs the constrained search on words rather than ids."""

import re
import sys
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.interactive.preferences import Preferences
from ape.interactive.template import Template, Words
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import ANY_WORDS, CHOICE, LONGEST_SEGMENT, Batch, Constraints
from ape.search.nbest import Derivations
from ape.text.draft import Draft
from ape.text.protected import is_protected
from ape.text.vocabulary import OpenVocabulary, Vocabulary

_DIGIT = re.compile(r"\d")
# The search takes time in proportion to the input's words times the fixed ones.
_LONGEST_OUTPUT = 300


class WordList:
    """What a half-typed word may become. Numbers, placeholders and addresses are left out."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._words = sorted(
            word
            for word in vocabulary.words
            if word.isalpha() or not (_DIGIT.search(word) or is_protected(word))
        )
        self._ids = np.fromiter(map(vocabulary.ids.__getitem__, self._words), np.uint32)

    def starting_with(self, letters: str) -> NDArray[np.uint32]:
        first = bisect_left(self._words, letters)
        return self._ids[first : bisect_left(self._words, letters + chr(sys.maxunicode), first)]


class Input(NamedTuple):
    """A segment as the decoder sees it, with the output that the search stays near."""

    words: Words
    source: Words
    locks: Sequence[int]
    guide: Words

    @classmethod
    def of(cls, draft: Draft, guide: Words, model: Model) -> "Input":
        source = draft.pieces(LONGEST_SEGMENT, model.knowledge.has_sources)[0].source_words
        return cls(tuple(draft.words), tuple(source), draft.locks, guide)

    def is_searchable(self, fixed_words: int = 0) -> bool:
        longest = max(len(self.guide), fixed_words)
        return 0 < len(self.words) <= LONGEST_SEGMENT and longest <= _LONGEST_OUTPUT


class Outputs(NamedTuple):
    """One segment's list, the best first."""

    texts: list[Words]
    features: NDArray[np.float32]
    derivations: Derivations


@dataclass(frozen=True, eq=False)
class Searcher:
    """Keeps nothing from one call to the next, so several threads may use it."""

    model: Model
    preferences: Preferences
    word_list: WordList

    def outputs(self, segment: Input, template: Template, count: int) -> Outputs:
        vocabulary = OpenVocabulary(self.model.vocabulary)
        guide = vocabulary.encode([segment.guide])
        pattern: list[int] = []
        for part in template.parts:
            pattern += [ANY_WORDS] if part is None else vocabulary.encode([part.words])[0]
        choices = Ragged.blank(1)
        if template.half_typed:
            pattern[-2] = CHOICE
            choices = self._choices(segment, template.words[-1], vocabulary)
        lists = self._batch(segment, vocabulary).decode_constrained(
            self.preferences.weights,
            self.model.systems.search.beam,
            count,
            Constraints(guide, Ragged.of([pattern]), choices),
        )
        assert lists.derivations is not None
        scores = lists.scores(self.preferences.weights)
        rows = np.argsort(
            -scores - self.preferences.link_scores(lists.derivations.link_features), kind="stable"
        )
        texts = [tuple(vocabulary.decode(ids)) for ids in lists.hypotheses.take(rows)]
        return Outputs(texts, lists.features[rows], lists.derivations.take(rows))

    def alternatives(self, segment: Input, word: int) -> list[Words]:
        vocabulary = OpenVocabulary(self.model.vocabulary)
        guide = vocabulary.encode([segment.guide]).values
        options = self._batch(segment, vocabulary).options
        ranked = options.alternatives(self.preferences.weights, 0, guide, word)
        return [tuple(vocabulary.decode(ids)) for ids in ranked]

    def _choices(self, segment: Input, letters: str, vocabulary: OpenVocabulary) -> Ragged:
        own = [
            word
            for word in (*segment.words, *segment.source, *segment.guide)
            if word.startswith(letters)
        ]
        ids = np.union1d(
            self.word_list.starting_with(letters), vocabulary.encode([[letters, *own]]).values
        )
        return Ragged.from_lengths(ids, [len(ids)])

    def _batch(self, segment: Input, vocabulary: OpenVocabulary) -> Batch:
        """Comes last: a batch knows the spelling of only the words encoded before it."""
        mt, source = vocabulary.encode([segment.words]), vocabulary.encode([segment.source])
        return Batch(self.model.knowledge, vocabulary, mt, source, Ragged.of([segment.locks]))
