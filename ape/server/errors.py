"""Every failure is answered as {"error": a sentence}."""

import sqlite3

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException

from ape.engines.engine import EngineError
from ape.errors import ApeError
from ape.server.store import NotFoundError

_STATUSES: dict[type[Exception], int] = {
    EngineError: 502,
    ApeError: 422,
    NotFoundError: 404,
    sqlite3.OperationalError: 503,
}


class Failure(BaseModel):
    error: str


def first_fault(error: RequestValidationError | ValidationError) -> str:
    """Without the input, which may be huge or not even valid text."""
    fault = error.errors()[0]
    place = ".".join(str(step) for step in fault["loc"] if step != "body") or "The body"
    return f"{place}: {fault['msg']}.".encode(errors="replace").decode()


def answer_errors(app: FastAPI) -> None:
    for kind in (*_STATUSES, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(_request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    if isinstance(error, RequestValidationError):
        return JSONResponse({"error": first_fault(error)}, 422)
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return JSONResponse({"error": str(error)}, status)
    return JSONResponse({"error": "ape failed. The server's terminal says why."}, 500)
