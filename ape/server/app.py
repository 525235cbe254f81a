"""Puts the server together."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles

from ape.editor import PostEditor, static_corrector
from ape.server.access import AccessControl
from ape.server.editing_log import EditingLog
from ape.server.errors import Failure, answer_errors
from ape.server.jobs import Jobs
from ape.server.polls import Polls
from ape.server.routes import cat_tools, correction, interactive, jobs, polls, productivity, rypt
from ape.server.rypt_store import JudgmentStore
from ape.server.services import Assistance, Services
from ape.server.store import Store
from ape.server.translator_ratings import TranslatorRatings
from ape.server.upstream import Upstream

# These keep their shape in later versions. The others serve the page, and change with it.
_STABLE_ROUTERS = (correction.router, interactive.router, cat_tools.router)
_PAGE_ROUTERS = (
    interactive.page_router,
    jobs.router,
    polls.router,
    productivity.router,
    rypt.router,
)


def database_of(model: Path) -> Path:
    """Beside the model, since retraining replaces the folder. Links are not followed."""
    return Path(f"{os.path.abspath(model)}.server.sqlite")  # noqa: PTH100


def create_app(model: Path, upstream: Upstream | None = None, token: str | None = None) -> FastAPI:
    editor = PostEditor.load(model)
    database = database_of(model)
    store = Store(database)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        yield
        store.close()

    app = FastAPI(
        title="ape",
        summary="Corrects machine translation, and learns from post-edits.",
        description="Offsets count Unicode code points, from 0.",
        version=version("ape-pipeline"),
        # FastAPI's own pages load their scripts from the internet. page/docs/ does not.
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        responses={"4XX": {"model": Failure, "description": "Refused"}},
        # Only for the docs' "Authorize" button: the guard does the checking.
        dependencies=[Depends(HTTPBearer(auto_error=False))] if token else [],
    )
    assistance = Assistance(static_corrector(editor), database.with_suffix(".preferences.json"))
    app.state.services = Services(
        editor,
        Path(os.path.abspath(model)),  # noqa: PTH100
        assistance,
        Jobs(store),
        EditingLog(store),
        Polls(store),
        TranslatorRatings(store),
        JudgmentStore(store),
        upstream,
        token,
    )
    app.add_middleware(AccessControl, token=token)
    answer_errors(app)
    for router in _STABLE_ROUTERS:
        app.include_router(router)
    for router in _PAGE_ROUTERS:
        app.include_router(router, include_in_schema=False)
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True))
    return app
