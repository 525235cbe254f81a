"""Corrects a batch of segments with one of a model's systems."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ape._native.text import diff
from ape.gate.gate import Gate
from ape.model.loaded import Model
from ape.model.other_engines import encode_alts
from ape.patterns.deciding import decide
from ape.patterns.habits import Habits, Task
from ape.patterns.switches import Switches
from ape.ragged import Ragged
from ape.search.batch import LONGEST_SEGMENT, Batch
from ape.text.draft import Draft, Piece
from ape.text.edits import Correction, Edit
from ape.text.glossary import Glossary
from ape.text.rendering import TokenEdit
from ape.text.tokeniser import MAY_BE_UNSPACED
from ape.text.vocabulary import OpenVocabulary
from ape.text.word_boundaries import WordBoundaries


class EmptyJournal:
    """A model with what a journal adds to it. This one has nothing to say."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.switches = Switches([], model.language)

    @property
    def habits(self) -> Habits:
        return self.model.habits

    def vocabulary(self) -> OpenVocabulary:
        return OpenVocabulary(self.model.vocabulary)

    def outputs(self, system: str, batch: Batch) -> Ragged:
        return self.model.systems.best(system, batch)


@dataclass(frozen=True, eq=False)
class Corrector:
    model: Model
    system: str
    glossary: Glossary
    # Overrides the safety check's decisions about the gate.
    min_confidence: float | None = None

    def correct(
        self,
        mts: Sequence[str],
        sources: Sequence[str | None],
        journal: EmptyJournal | None = None,
        alts: Sequence[Sequence[str]] | None = None,
    ) -> list[Correction]:
        journal = journal or EmptyJournal(self.model)
        drafts = list(map(self._draft, mts, sources, alts or [()] * len(mts)))
        with self.model.in_use():
            if self.system == "final" and self.model.gate:
                tasks = self._tasks(drafts, self.model.gate)
                edits = decide(journal.habits, tasks, self.min_confidence)
            else:
                self._decode(drafts, journal)
                forbids = journal.switches.forbids
                edits = [
                    draft.vetted([[e] for e in self._rendered(draft) if not forbids(e.old, e.new)])
                    for draft in drafts
                ]
            return list(map(Draft.correction, drafts, edits))

    def task_for(self, mt: str, source: str | None) -> Task:
        """As the model alone sees it, whatever this corrector's settings."""
        assert self.model.gate
        plain = Corrector(self.model, "final", Glossary())
        draft = Draft(mt, source, self.model.tokeniser, plain.glossary, restores=False)
        return plain._tasks([draft], self.model.gate)[0]

    def _draft(self, mt: str, source: str | None, alts: Sequence[str]) -> Draft:
        languages = self.model.language, self.model.source_language
        return Draft(
            mt, source, self.model.tokeniser, self.glossary, languages, self.system == "final", alts
        )

    def _tasks(self, drafts: list[Draft], gate: Gate) -> list[Task]:
        model, vocabulary = self.model, OpenVocabulary(self.model.vocabulary)
        pieces, mt, source = self._pieces(drafts, vocabulary)
        uses_gate = gate.policy.uses_gate or self.min_confidence is not None
        if uses_gate:
            for row, edit in gate.edits(
                self._batch(pieces, vocabulary, mt, source), self.min_confidence
            ):
                if not any(map(partial(self._leaks, gate, pieces[row]), edit.words)):
                    pieces[row].add(edit)
        post_edits: dict[Draft, list[str]] = {}
        for row, pair, times in (
            model.memory.repeats(mt, source) if gate.policy.uses_repeats else ()
        ):
            if pieces[row].words is pieces[row].draft.words:
                words = vocabulary.decode(model.memory.words("pe", pair))
                text = "".join(map(str.__add__, model.memory.gaps(pair), words)).lstrip()
                post_edits[pieces[row].draft] = [text] * times
        return [
            Task(
                draft.mt,
                draft.text,
                draft.source,
                self._rendered(draft) if uses_gate else None,
                post_edits.get(draft, []),
                draft.vetted,
            )
            for draft in drafts
        ]

    def _rendered(self, draft: Draft) -> list[Edit]:
        """In Chinese a token is a character. An edit may take a whole word that training has."""
        model, edits = self.model, draft.rendered(self.model.spacing)
        if not edits or not MAY_BE_UNSPACED.search(draft.text):
            return edits
        boundaries, vocabulary = WordBoundaries(draft.text), OpenVocabulary(model.vocabulary)
        for at, edit in enumerate(edits):
            start, end = boundaries.widened(edit.start, edit.end)
            old = draft.text[start:end]
            if old != edit.old and model.memory.pairs_with(
                vocabulary.encode([model.tokeniser.words(old)])[0], 1
            ):
                new = draft.text[start : edit.start] + edit.new + draft.text[edit.end : end]
                edits[at] = edit._replace(start=start, end=end, old=old, new=new)
        return edits

    def _leaks(self, gate: Gate, piece: Piece, word: str) -> bool:
        """Whether it is a word of the source's language that no post-editor has kept.

        Code passes, and names may. A capital that opens the source makes no name.
        """
        source = piece.source_words
        if not word.lstrip("_").isalpha() or word not in source or word in piece.words:
            return False
        is_name = not word.islower() and (word in source[1:] or not word.istitle())
        known = self.model.vocabulary.ids.get(word)
        return not (is_name and gate.policy.restores_names) and (
            known is None or not self.model.memory.count("pe", known)
        )

    def _decode(self, drafts: list[Draft], journal: EmptyJournal) -> None:
        vocabulary = journal.vocabulary()
        pieces, mt, source = self._pieces(drafts, vocabulary)
        outputs = self._outputs(self._batch(pieces, vocabulary, mt, source), journal)
        places, outputs = diff(
            mt, outputs, self.model.arrays["traits"], vocabulary.unknown_traits()
        )
        for (row, begin, end), ids in zip(places.tolist(), outputs, strict=True):
            pieces[row].add(TokenEdit(begin, end, vocabulary.decode(ids), None, (self.system,)))

    def _outputs(self, batch: Batch, journal: EmptyJournal) -> Ragged:
        return journal.outputs(self.system, batch)

    def _pieces(
        self, drafts: list[Draft], vocabulary: OpenVocabulary
    ) -> tuple[list[Piece], Ragged, Ragged]:
        has_sources = self.model.knowledge.has_sources
        pieces = [piece for draft in drafts for piece in draft.pieces(LONGEST_SEGMENT, has_sources)]
        mt = vocabulary.encode([piece.words for piece in pieces])
        return pieces, mt, vocabulary.encode([piece.source_words for piece in pieces])

    def _batch(
        self, pieces: list[Piece], vocabulary: OpenVocabulary, mt: Ragged, source: Ragged
    ) -> Batch:
        locks = Ragged.of(piece.locks for piece in pieces)
        # A segment that was cut up goes without.
        texts = [piece.draft.alts if piece.words is piece.draft.words else () for piece in pieces]
        alts = encode_alts(texts, len(self.model.systems.alts), self.model.tokeniser, vocabulary)
        return Batch(self.model.knowledge, vocabulary, mt, source, locks, alts, self.model.arrays)
