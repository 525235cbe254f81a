"""Puts the server together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

from fastapi import Depends, FastAPI
from fastapi import Path as PathParameter
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles

from ape.server.access import AccessControl
from ape.server.errors import Failure, answer_errors
from ape.server.limits import Context
from ape.server.routes import (
    cat_tools,
    correction,
    interactive,
    jobs,
    polls,
    productivity,
    rules,
    rypt,
)
from ape.server.served_models import ModelOptions, ServedModels

# These keep their shape in later versions. The others serve the page, and change with it.
_STABLE_ROUTERS = (correction.router, interactive.router, cat_tools.router)
_PAGE_ROUTERS = (
    interactive.page_router,
    jobs.router,
    polls.router,
    productivity.router,
    rules.router,
    rypt.router,
)


def _named_context(context: Annotated[Context, PathParameter()]) -> None:
    """Checks the name in the URL, and puts it into the schema."""


def create_app(
    *models: Path | ModelOptions, token: str | None = None, weblate_secret: bytes | None = None
) -> FastAPI:
    served = ServedModels([ModelOptions(one) if isinstance(one, Path) else one for one in models])

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        yield
        served.close()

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
        # Only for the docs' "Authorize" button: `AccessControl` does the checking.
        dependencies=[Depends(HTTPBearer(auto_error=False))] if token else [],
    )
    app.state.models, app.state.token, app.state.weblate_secret = served, token, weblate_secret
    app.add_middleware(AccessControl, token=token)
    answer_errors(app)
    for router in _STABLE_ROUTERS:
        app.include_router(router)
    app.include_router(
        cat_tools.router, prefix="/contexts/{context}", dependencies=[Depends(_named_context)]
    )
    for router in _PAGE_ROUTERS:
        app.include_router(router, include_in_schema=False)
    app.mount("/swagger", StaticFiles(packages=[("fastapi_swagger", "resources")]))
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True))
    return app
