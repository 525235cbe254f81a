"""The hierarchical decoder's n-best lists, as the candidates that RYPT judges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ape.judge.rypt import Candidate, JudgedSegment, Words
from ape.judge.trees import Tree, tree_of_derivation
from ape.model.corrector import Corrector
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch
from ape.search.features import Weights, as_vector
from ape.search.nbest import Derivations, NBest
from ape.text.draft import Draft
from ape.text.glossary import Glossary
from ape.text.vocabulary import OpenVocabulary

SYSTEM = "hiero"
LIST_SIZE = 20
# The words of the MT, and those of its source.
Input = tuple[Words, Words]


def input_of(model: Model, mt: str, source: str | None) -> Input | None:
    """None for a segment that is empty, or too long to be decoded in one piece."""
    draft = Draft(mt, source, model.tokeniser, Glossary())
    pieces = draft.pieces(LONGEST_SEGMENT, model.knowledge.has_sources)
    if len(pieces) > 1 or not draft.words:
        return None
    return tuple(draft.words), tuple(pieces[0].source_words)


def batch_of(model: Model, inputs: Sequence[Input]) -> Batch:
    vocabulary = OpenVocabulary(model.vocabulary)
    mt, sources = (vocabulary.encode([one[side] for one in inputs]) for side in range(2))
    return Batch(model.knowledge, vocabulary, mt, sources, Ragged.blank(len(inputs)))


@dataclass(frozen=True, eq=False)
class Lists:
    batch: Batch
    nbest: NBest
    derivations: Derivations

    @classmethod
    def decode(cls, model: Model, batch: Batch, weights: Weights | None = None) -> "Lists":
        if weights is None:
            weights = as_vector(model.systems.weights[SYSTEM])
        nbest = batch.decode(SYSTEM, weights, model.systems.search, LIST_SIZE, derive=True)
        assert nbest.derivations is not None
        return cls(batch, nbest, nbest.derivations)

    def candidate(self, segment: int, row: int) -> Candidate:
        words = self.batch.vocabulary.decode(self.nbest.hypotheses[row])
        return Candidate.of(words, self.derivations.links[row], len(self.batch.mt[segment]))

    def __iter__(self) -> Iterator[list[Candidate]]:
        """Each segment's candidates, the best first. Leaving the MT alone is always among them."""
        for segment, (start, end) in enumerate(pairwise(self.nbest.starts.tolist())):
            found = [self.candidate(segment, row) for row in range(start, end)]
            mt = tuple(self.batch.vocabulary.decode(self.batch.mt[segment]))
            is_listed = any(candidate.words == mt for candidate in found)
            yield found if is_listed else [*found, Candidate.unchanged(mt)]

    def tree(self, segment: int) -> Tree:
        """That of the best derivation. It serves all candidates, so that they share questions."""
        best = self.derivations[int(self.nbest.starts[segment])]
        return tree_of_derivation(best, len(self.batch.mt[segment]))


@dataclass(frozen=True, eq=False)
class Reranker(Corrector):
    """Gives each judged segment the candidate with the highest RYPT, and others the decoder's."""

    judged: dict[Input, JudgedSegment] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, segments: Sequence[JudgedSegment]) -> "Reranker":
        judged = {(segment.words, segment.source_words): segment for segment in segments}
        return cls(model, SYSTEM, Glossary(), judged=judged)

    def _outputs(self, batch: Batch, *_: object) -> Ragged:
        decode, chosen = batch.vocabulary.decode, []
        lists = Lists.decode(self.model, batch)
        for mt, source, candidates in zip(batch.mt, batch.sources, lists, strict=True):
            segment = self.judged.get((tuple(decode(mt)), tuple(decode(source))))
            chosen.append((segment.reranked(candidates) if segment else candidates)[0].words)
        return batch.vocabulary.encode(chosen)
