"""The server's models: which one a request means, and taking up one that was retrained."""

import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple

from fastapi import Depends, Query, Request

from ape.corpus.languages import Languages
from ape.editor import PostEditor, static_corrector
from ape.engines.engine import Engine
from ape.engines.languages import distance, standard_code
from ape.errors import ApeError, ApeWarning
from ape.model.store import MANIFEST
from ape.server.editing_log import EditingLog
from ape.server.jobs import Job, Jobs
from ape.server.limits import Name
from ape.server.polls import Polls
from ape.server.rypt_store import JudgmentStore
from ape.server.services import Assistance, Services
from ape.server.store import NotFoundError, Store, database_of, preferences_of
from ape.server.translator_ratings import TranslatorRatings
from ape.server.upstream import Upstream
from ape.server.weblate import ServedMt


class UnservedPairError(ApeError):
    pass


class ModelOptions(NamedTuple):
    """A language that is not given is the model's own."""

    path: Path
    source: str | None = None
    target: str | None = None
    engine: Engine | None = None


class ServedModel:
    def __init__(self, options: ModelOptions) -> None:
        self.path = Path(os.path.abspath(options.path))  # noqa: PTH100
        self._version = self._version_on_disk()
        self._loading = threading.Lock()
        editor = PostEditor.load(options.path)
        model = static_corrector(editor).model
        self.source = options.source or model.source_language
        self.target = options.target or model.language
        self.upstream = None
        if options.engine:
            if not (self.source and self.target):
                raise ApeError(
                    f"{options.path} does not have its languages, and the engine needs them. Name "
                    f"them, as in --languages en es or {options.path},from=en,to=es."
                )
            self.upstream = Upstream(options.engine, self.source, self.target)
        self.store = store = Store(database_of(self.path))
        self._services = Services(
            editor,
            self.path,
            self._assistance(editor),
            Jobs(store),
            EditingLog(store),
            Polls(store),
            TranslatorRatings(store),
            JudgmentStore(store),
            ServedMt(store),
            self.upstream,
            Languages(self.target, self.source),
        )

    @property
    def pair(self) -> str:
        return f"{self.source or 'any language'} to {self.target or 'any language'}"

    def current(self) -> Services:
        """The first request after a retraining loads the model. Others use the old meanwhile."""
        if self._loading.acquire(blocking=False):
            try:
                version = self._version_on_disk()
                # For a moment of the swap there is no model.
                if version not in (None, self._version):
                    self._take_up(version)
            finally:
                self._loading.release()
        return self._services

    def _take_up(self, version: tuple[int, ...] | None) -> None:
        self._version = version
        try:
            editor = PostEditor.load(self.path)
            # Some damage shows only in use.
            editor.in_context(None).correct("a", "a")
            assistance = self._assistance(editor)
        except ApeError as error:
            message = f"{error} The server goes on with the model that it had."
            warnings.warn(message, ApeWarning, stacklevel=2)
        else:
            self._services = replace(self._services, editor=editor, assistance=assistance)

    def _version_on_disk(self) -> tuple[int, ...] | None:
        """Also changes as the files of a folder that is being copied arrive."""
        try:
            found = [path.stat() for path in (self.path / MANIFEST, *self.path.iterdir())]
        except OSError:
            return None
        return found[0].st_ino, found[0].st_mtime_ns, sum(file.st_size for file in found)

    def _assistance(self, editor: PostEditor) -> Assistance:
        return Assistance(static_corrector(editor), preferences_of(self.path))


class ServedModels:
    def __init__(self, options: Sequence[ModelOptions]) -> None:
        self._models = [ServedModel(one) for one in options]
        seen: dict[object, ServedModel] = {}
        for model in self._models:
            if len(self._models) > 1 and not model.target:
                raise ApeError(
                    f"{model.path} does not have its language, by which it is chosen. Name it, as "
                    f"in {model.path.name},from=en,to=es."
                )
            pair = tuple(code and standard_code(code) for code in (model.source, model.target))
            if seen.setdefault(model.path, model) is not model:
                raise ApeError(
                    f"{model.path} is named twice. For a second pair, name a link to it."
                )
            if (other := seen.setdefault(pair, model)) is not model:
                raise ApeError(
                    f"{other.path} and {model.path} are both for {model.pair}. Tell them apart by "
                    f"a variant, as in {model.path.name},to=es-MX, or serve them apart."
                )

    def __iter__(self) -> Iterator[ServedModel]:
        return iter(self._models)

    @property
    def first(self) -> Services:
        return self._models[0].current()

    def all(self) -> list[Services]:
        return [model.current() for model in self._models]

    def into(self, target: str | None, among: Sequence[ServedModel]) -> list[ServedModel]:
        """Those whose target language is nearest."""
        return _nearest(target, {model: model.target for model in among})

    def choose(
        self, source: str | None, target: str | None, among: Sequence[ServedModel] = ()
    ) -> ServedModel:
        """None matches any language. Of variants that are equally near, the first is taken."""
        models = among or self._models
        fitting = [model for model in models if _nearest(source, {model: model.source})]
        found = _nearest(source, {model: model.source for model in self.into(target, fitting)})
        served = f"This server translates {', '.join(model.pair for model in models)}."
        if not found:
            raise UnservedPairError(f"{source!r} to {target!r} is not supported. {served}")
        sources = {model.source for model in found}
        if (target is None and len(found) > 1) or (source is None and len(sources) > 1):
            raise UnservedPairError(f"Name the languages, as in ?from=en&to=es. {served}")
        return found[0]

    def holding(self, table: str, kind: str, identifier: str) -> ServedModel:
        for model in self._models:
            if model.store.rows(f"SELECT 1 FROM {table} WHERE id = ?", identifier):
                return model
        raise NotFoundError(f"There is no such {kind}. It may have been deleted.")

    def close(self) -> None:
        for model in self._models:
            model.store.close()


def _nearest(wanted: str | None, codes: dict[ServedModel, str | None]) -> list[ServedModel]:
    """A model that does not have the language comes after all that fit."""
    distances = {
        model: 0 if wanted is None else distance(wanted, code) if code else 1000
        for model, code in codes.items()
    }
    least = min((far for far in distances.values() if far is not None), default=0)
    return [model for model, far in distances.items() if far == least]


async def _models(request: Request) -> ServedModels:
    models: ServedModels = request.app.state.models
    return models


Models = Annotated[ServedModels, Depends(_models)]
_LANGUAGE = "A language code. Needed only to choose among several models."


def _services(
    request: Request,
    models: Models,
    source: Annotated[Name | None, Query(alias="from", description=_LANGUAGE)] = None,
    target: Annotated[Name | None, Query(alias="to", description=_LANGUAGE)] = None,
) -> Services:
    for kind in ("job", "poll"):
        if identifier := {**request.query_params, **request.path_params}.get(kind):
            return models.holding(f"{kind}s", kind, identifier).current()
    return models.choose(source or None, target or None).current()


# The model of the job or poll that the URL names, or else of the languages in its query.
Provided = Annotated[Services, Depends(_services)]


def _job(job: str, services: Provided) -> Job:
    return services.jobs.job(job)


# The job that the route's path names.
NamedJob = Annotated[Job, Depends(_job)]
