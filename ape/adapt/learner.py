"""All that one context has learnt, in memory. It depends on the model and the entries alone."""

import threading
from collections.abc import Callable, Collection, Sequence
from functools import cached_property

import numpy as np

from ape.adapt.adaptation import Adaptation, Background, Methods, model_identity
from ape.adapt.journal import Record
from ape.adapt.updates import Update
from ape.model.corrector import Corrector, EmptyJournal
from ape.model.loaded import Model
from ape.patterns.casebook import Case, CaseCells, PackedCase
from ape.patterns.habits import Experience, Habits
from ape.patterns.judge import Trials, joined_trials
from ape.patterns.repeats import repeat_key
from ape.patterns.switches import Switches
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.vocabulary import OpenVocabulary

# Entries without trials of the present prior are tried again, but only so many of the latest.
_MOST_RETRIED = 1000


class Learner(EmptyJournal):
    """Any number of threads may read it while none changes it.

    The habits serve `final` and the adaptation the other systems. Each catches up with the
    records when it is asked for.
    """

    def __init__(
        self,
        model: Model,
        name: str,
        background: Callable[[], Background],
        methods: Methods | None = None,
    ) -> None:
        super().__init__(model)
        self.records: list[Record] = []
        self.identity = model_identity(model)
        self.switches = Switches([], model.language)
        self._name, self._background, self._methods = name, background, methods or Methods()
        self._habits: Habits | None = None
        self._adaptation: Adaptation | None = None
        self._in_habits = 0
        self._catching_up = threading.Lock()

    def withdraw(self, ids: Collection[int]) -> None:
        kept = (
            [record for record in self.records if record.entry.id not in ids]
            if ids
            else self.records
        )
        if len(kept) < len(self.records):
            self.records, self._habits = kept, None
            if self._adaptation:
                self._adaptation.withdraw(ids)

    @property
    def habits(self) -> Habits:
        with self._catching_up:
            # What is cut short is not kept.
            habits, self._habits = self._habits, None
            if habits is None:
                habits, self._in_habits = self.model.habits.continued(), 0
            self._add_to(habits, self.records[self._in_habits :])
            habits.switches = self.switches
            self._habits, self._in_habits = habits, len(self.records)
            return habits

    @property
    def adaptation(self) -> Adaptation:
        with self._catching_up:
            adaptation, self._adaptation = self._adaptation, None
            adaptation = adaptation or Adaptation(self._background(), self._methods)
            adaptation.add(self.records[len(adaptation.records) :])
            self._adaptation = adaptation
            return adaptation

    def vocabulary(self) -> OpenVocabulary:
        return self.adaptation.words.for_batch() if self.records else super().vocabulary()

    def outputs(self, system: str, batch: Batch) -> Ragged:
        if not self.records:
            return super().outputs(system, batch)
        return self.adaptation.systems().best(system, self.adaptation.batch(batch))

    def update_for(
        self, corrector: Corrector, mt: str, post_edit: str, source: str | None
    ) -> Update:
        """Corrects the MT as things stand, and sets that against its post-edit."""
        steps = self.adaptation.step(mt, post_edit, source)
        if not self._methods.habits or self.model.gate is None:
            return Update(np.zeros(0, np.uint64), steps, None)
        trials, verdicts = self.habits.experience(corrector.task_for(mt, source), post_edit)
        cells = PackedCase.of(mt, post_edit, source, self.model.language)
        return Update(verdicts, steps, trials, cells)

    @cached_property
    def _trained_on(self) -> set[tuple[str, str]]:
        return {(repeat_key(case.mt), case.pe) for case in self.model.habits.book.cases}

    def _add_to(self, habits: Habits, records: Sequence[Record]) -> None:
        cases, updates, known = [], [], []
        for (number, mt, post_edit, source), model, packed in records:
            case = Case(mt, post_edit, source, self._name, number)
            habits.remember(case)
            # A pair that an earlier model learnt may have been exported and trained on.
            if model == self.identity or (repeat_key(mt), post_edit) not in self._trained_on:
                cases.append(case)
                updates.append(Update.unpack(packed))
                # Another model may have had another language.
                known.append(updates[-1].cells if model == self.identity else None)
        if not cases:
            return
        stale = [at for at, update in enumerate(updates) if update.trials is None]
        first, after = (
            (max(stale[0], stale[-1] + 1 - _MOST_RETRIED), stale[-1] + 1) if stale else (0, 0)
        )

        def add(rows: slice, tried: int) -> list[Trials]:
            cells = CaseCells.of(cases[rows], self.model.language, known[rows])
            return habits.add(cases[rows], tried, cells)

        retried = dict(enumerate(add(slice(after), after - first), first))
        add(slice(after, None), 0)
        habits.take_note(
            [
                Experience(
                    retried.get(at, joined_trials([])) if one.trials is None else one.trials,
                    one.verdicts,
                )
                for at, one in enumerate(updates)
            ]
        )
