"""Keeps each context's adaptation in step with the journal, whoever writes to that."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ape.adapt.journal import Journal, News, Position
from ape.errors import ApeError
from ape.model.loaded import Model
from ape.model.store import FAULTS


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
    from ape.adapt.adaptation import Adaptation, Background


@dataclass
class _Context:
    # None until it is first needed, and after an update that was cut short.
    adaptation: Adaptation | None = None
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
    def reading(self, name: str | None) -> Iterator[Adaptation | None]:
        """All that is in the journal by now; None if that is nothing."""
        if name is None or not (name in self._contexts or self.journal.has_entries(name)):
            yield None
            return
        with self._current(name) as adaptation:
            yield adaptation if adaptation.records else None

    def learn(self, name: str, mt: str, post_edit: str, source: str | None) -> int:
        from ape.adapt.teaching import update_for

        with self._current(name) as adaptation, self._model.in_use():
            lesson = update_for(adaptation, mt, post_edit, source).packed()
        identity = adaptation.background.identity
        return self.journal.append(name, mt, post_edit, source, identity, lesson)

    @contextmanager
    def _current(self, name: str) -> Iterator[Adaptation]:
        context = self._contexts.setdefault(name, _Context())
        with context.updating:
            news = self.journal.news(name, context.position)
            adaptation = context.adaptation
            if adaptation is None or news.position != context.position:
                with context.lock.writing():
                    adaptation = self._update(context, news)
        with context.lock.reading():
            yield adaptation

    def _update(self, context: _Context, news: News) -> Adaptation:
        from ape.adapt.adaptation import Adaptation, Background

        adaptation = context.adaptation
        if adaptation is None or news.position.opening != context.position.opening:
            with self._starting, self._model.in_use():
                self._background = self._background or Background(self._model)
            adaptation = Adaptation(self._background)
        context.adaptation, context.position = None, Position()
        try:
            adaptation.withdraw(set(news.withdrawn))
            adaptation.add(news.records)
        except FAULTS as error:
            raise ApeError(
                f"{self.journal.path} is damaged ({error!r}). Restore it from a copy, or export "
                "its pairs, move it away and learn them again."
            ) from error
        context.adaptation, context.position = adaptation, news.position
        return adaptation
