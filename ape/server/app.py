"""Puts the server together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles

from ape.editor import PostEditor
from ape.server.assistance import Assistance
from ape.server.errors import Failure, answer_errors
from ape.server.guard import Guard
from ape.server.jobs import Jobs
from ape.server.judgments import JudgmentStore
from ape.server.polls import Polls
from ape.server.qualities import Qualities
from ape.server.routes import cat_tools, correction, interactive, jobs, polls, productivity, rypt
from ape.server.services import Services
from ape.server.store import Store
from ape.server.upstream import Upstream

_ROUTERS = (
    correction.router,
    interactive.router,
    cat_tools.router,
    jobs.router,
    polls.router,
    productivity.router,
    rypt.router,
)


def create_app(
    editor: PostEditor, database: Path, upstream: Upstream | None = None, token: str | None = None
) -> FastAPI:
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
    assistance = Assistance(editor.static_corrector, database.with_suffix(".preferences.json"))
    app.state.services = Services(
        editor,
        assistance,
        store,
        Jobs(store),
        Polls(store),
        Qualities(store),
        JudgmentStore(store),
        upstream,
        token,
    )
    app.add_middleware(Guard, token=token)
    answer_errors(app)
    for router in _ROUTERS:
        app.include_router(router)
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True))
    return app
