"""Keeps what each context has learnt in step with the journal, whoever writes to that."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ape.adapt.journal import Journal, News, Position
from ape.errors import ApeError
from ape.model.corrector import Corrector, EmptyJournal
from ape.model.loaded import Model
from ape.model.store import FAULTS
from ape.patterns.switches import Switched, Switches


class SharedLock:
    def __init__(self) -> None:
        self._entrance = threading.Lock()
        self._change = threading.Condition()
        self._readers = 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._entrance, self._change:
            self._readers += 1
        try:
            yield
        finally:
            with self._change:
                self._readers -= 1
                self._change.notify_all()

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._entrance:
            with self._change:
                self._change.wait_for(lambda: self._readers == 0)
            yield


# Imported on first use, so that a model without a journal starts no slower.
if TYPE_CHECKING:
    from ape.adapt.adaptation import Background
    from ape.adapt.learner import Learner


@dataclass
class _Context:
    # None until it is first needed, and after an update that was cut short.
    learner: Learner | None = None
    switched: list[tuple[str, ...]] = field(default_factory=list)
    position: Position = field(default_factory=Position)
    updating: threading.Lock = field(default_factory=threading.Lock)
    lock: SharedLock = field(default_factory=SharedLock)


class Contexts:
    """Thread-safe."""

    def __init__(self, model: Model, journal: Journal) -> None:
        self.journal = journal
        self._model = model
        self._contexts: dict[str, _Context] = {}
        self._background: Background | None = None
        self._starting = threading.Lock()

    @contextmanager
    def reading(self, name: str | None) -> Iterator[EmptyJournal]:
        """All that is in the journal by now."""
        if name is None or not (name in self._contexts or self.journal.has_entries(name)):
            yield EmptyJournal(self._model)
            return
        with self._current(name) as learner:
            yield learner

    def state(self, name: str | None) -> object:
        """Changes when a reading finds news."""
        context = self._contexts.get(name or "")
        return context and (context.position, context.switched)

    def learn(
        self, name: str, corrector: Corrector, mt: str, post_edit: str, source: str | None
    ) -> int:
        with self._current(name) as learner, self._model.in_use():
            update = learner.update_for(corrector, mt, post_edit, source).packed()
        return self.journal.append(name, mt, post_edit, source, learner.identity, update)

    @contextmanager
    def _current(self, name: str) -> Iterator[Learner]:
        context = self._contexts.setdefault(name, _Context())
        with context.updating:
            news = self.journal.news(name, context.position)
            learner = context.learner
            if learner is None or (news.position, news.switched) != (
                context.position,
                context.switched,
            ):
                with context.lock.writing():
                    learner = self._update(context, news)
        with context.lock.reading():
            yield learner

    def _update(self, context: _Context, news: News) -> Learner:
        from ape.adapt.learner import Learner
        from ape.adapt.updates import Update

        learner = context.learner
        if learner is None or news.position.opening != context.position.opening:
            learner = Learner(self._model, self.journal.path.name, self._shared_background)
        context.learner, context.position = None, Position()
        try:
            for record in news.records:
                Update.unpack(record.lesson)
            learner.withdraw(set(news.withdrawn))
            learner.switches = Switches(map(Switched._make, news.switched), self._model.language)
        except FAULTS as error:
            raise ApeError(
                f"{self.journal.path} is damaged ({error!r}). Restore it from a copy, or export "
                "its pairs, move it away and learn them again."
            ) from error
        learner.records += news.records
        context.learner, context.position, context.switched = learner, news.position, news.switched
        return learner

    def _shared_background(self) -> Background:
        from ape.adapt.adaptation import Background

        with self._starting, self._model.in_use():
            self._background = self._background or Background(self._model)
        return self._background
