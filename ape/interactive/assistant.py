"""`Assistant`: the door to the interactive search."""

from ape.interactive.layout import Layout
from ape.interactive.preferences import Preferences, first_weights
from ape.interactive.search import Input, Searcher, WordList
from ape.interactive.session import Session
from ape.interactive.template import ANYTHING, Fixed
from ape.model.corrector import Corrector
from ape.patterns.cells import Cells
from ape.patterns.repeats import edits_toward
from ape.search.features import as_vector
from ape.text.draft import Draft

# Sparse features do not take part in the search; they reorder a list of this many outputs.
RERANKED = 50


class Assistant:
    """Several threads may use one, and its sessions, at once."""

    def __init__(self, corrector: Corrector, preferences: Preferences | None = None) -> None:
        model = corrector.model
        self._corrector = corrector
        self._is_retuned = preferences is not None
        self._searcher = Searcher(
            model,
            preferences or Preferences(as_vector(first_weights(model))),
            WordList(model.vocabulary),
        )

    def open(self, mt: str, source: str | None = None, corrected: str | None = None) -> Session:
        """`corrected` stands in for the corrector's output, if the caller has one already."""
        if corrected is None:
            corrected = self._corrector.correct([mt], [source])[0].text
        draft = self._draft(mt, source)
        first = self._preferred(draft, corrected) if self._is_retuned else corrected
        return Session(self._searcher, draft, corrected, first)

    def following(self, mt: str, source: str | None, text: str) -> Session:
        """With `text` as the first suggestion, as after an accepted move."""
        return Session(self._searcher, self._draft(mt, source), text, text)

    def _draft(self, mt: str, source: str | None) -> Draft:
        return Draft(mt, source, self._corrector.model.tokeniser, self._corrector.glossary)

    def _preferred(self, draft: Draft, corrected: str) -> str:
        model = self._corrector.model
        guide = Fixed.of(corrected, model.tokeniser)
        segment = Input.of(draft, guide.words, model)
        if not segment.is_searchable():
            return corrected
        best = self._searcher.outputs(segment, ANYTHING, RERANKED).texts[0]
        text = Layout(guide, model.spacing).write(ANYTHING, [best]).text
        edits = edits_toward(Cells(draft.text, model.language), Cells(text, model.language), 0)
        differs = best != guide.words and len(draft.vetted([edits])) == len(edits)
        return text if differs else corrected
