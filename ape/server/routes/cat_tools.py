"""Corrected MT for source text, in the shapes of LibreTranslate and of Apertium's APy."""

from http import HTTPStatus
from itertools import product
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from starlette.exceptions import HTTPException

from ape.server.access import require_token
from ape.server.errors import Failure, first_fault
from ape.server.limits import MAX_BATCH_SEGMENTS, Name, SegmentText
from ape.server.services import Provided, Services
from ape.server.upstream import Upstream, UpstreamError

router = APIRouter(tags=["CAT tools"])

_JSON_OBJECT = TypeAdapter(dict[str, Any])
_UPSTREAM_FAILED: dict[int | str, dict[str, Any]] = {
    502: {"model": Failure, "description": "The MT engine failed"}
}


class LibreQuestion(BaseModel):
    q: SegmentText | Annotated[list[SegmentText], Field(max_length=MAX_BATCH_SEGMENTS)]
    source: Name
    target: Name
    format: Literal["text", "html", ""] | None = "text"
    api_key: str | None = None


class ApyQuestion(BaseModel):
    q: SegmentText
    langpair: Name


@router.get("/languages")
async def languages(services: Provided) -> list[dict[str, Any]]:
    """LibreTranslate's list of languages."""
    upstream = _upstream(services)
    source, target = upstream.source, upstream.target
    return [
        {"code": source.code, "name": source.name, "targets": [target.code]},
        {"code": target.code, "name": target.name, "targets": []},
    ]


@router.get("/listPairs")
async def list_pairs(services: Provided) -> dict[str, Any]:
    """APy's list of pairs."""
    upstream = _upstream(services)
    # Weblate turns some codes into three letters and leaves others, so each mixture is listed.
    spellings = [
        dict.fromkeys([language.three_letter_code, language.code.replace("-", "_")])
        for language in (upstream.source, upstream.target)
    ]
    return _apy_answer(
        [{"sourceLanguage": pair[0], "targetLanguage": pair[1]} for pair in product(*spellings)]
    )


@router.get(
    "/translate",
    responses=_UPSTREAM_FAILED,
    openapi_extra={
        "parameters": [
            {"name": name, "in": "query", "required": name != "key", "schema": {"type": "string"}}
            for name in ("q", "langpair", "key")
        ]
    },
)
async def translate_as_apy(request: Request, services: Provided) -> JSONResponse:
    """APy's route. `langpair` is as in `eng|spa`, and `key` is the token."""
    return await _apy(request, dict(request.query_params), services)


@router.post(
    "/translate",
    responses=_UPSTREAM_FAILED,
    openapi_extra={
        "requestBody": {
            "content": {
                kind: {"schema": LibreQuestion.model_json_schema()}
                for kind in ("application/json", "application/x-www-form-urlencoded")
            }
        }
    },
)
async def translate(request: Request, services: Provided) -> JSONResponse:
    """LibreTranslate's route; `api_key` is the token. With `langpair`, it is APy's."""
    try:
        fields = await _fields(request)
        if "langpair" in fields:
            return await _apy(request, fields, services)
        require_token(services.token, request.headers, str(fields.get("api_key", "")))
        question = LibreQuestion.model_validate(fields)
    except ValidationError as error:
        raise HTTPException(400, f"Invalid request: {first_fault(error)}") from None
    upstream = _upstream(services)
    source = upstream.source.code if question.source == "auto" else question.source
    sources = [question.q] if isinstance(question.q, str) else question.q
    texts = await _translated(services, sources, source, question.target, question.format or "text")
    answer: dict[str, list[Any]] = {"translatedText": texts}
    if question.source == "auto":
        # The engine has one source language, so nothing is detected.
        answer["detectedLanguage"] = [{"confidence": 0, "language": source}] * len(texts)
    if isinstance(question.q, str):
        return JSONResponse({name: values[0] for name, values in answer.items()})
    return JSONResponse(answer)


async def _fields(request: Request) -> dict[str, Any]:
    if "json" in request.headers.get("content-type", ""):
        return _JSON_OBJECT.validate_json(await request.body())
    async with request.form(max_files=0) as form:
        texts = form.getlist("q")
        return {**request.query_params, **form, **({"q": texts} if len(texts) > 1 else {})}


async def _apy(request: Request, fields: dict[str, Any], services: Services) -> JSONResponse:
    try:
        require_token(services.token, request.headers, str(fields.get("key", "")))
        question = ApyQuestion.model_validate(fields)
        source, _, target = question.langpair.partition("|")
        (text,) = await _translated(services, [question.q], source, target, "text")
    except ValidationError as error:
        return _apy_failure(400, first_fault(error))
    except HTTPException as error:
        return _apy_failure(error.status_code, error.detail)
    except UpstreamError as error:
        return _apy_failure(502, str(error))
    return JSONResponse(_apy_answer({"translatedText": text}))


def _apy_answer(data: object) -> dict[str, Any]:
    return {"responseData": data, "responseDetails": None, "responseStatus": 200}


def _apy_failure(status: int, reason: str) -> JSONResponse:
    message = HTTPStatus(status).phrase
    return JSONResponse(
        {"status": "error", "code": status, "message": message, "explanation": reason}, status
    )


def _upstream(services: Services) -> Upstream:
    if services.upstream is None:
        raise HTTPException(
            404, "This route needs an MT engine. Start ape serve with --mt-command or --mt-url."
        )
    return services.upstream


async def _translated(
    services: Services, sources: list[str], source: str, target: str, text_format: str
) -> list[str]:
    upstream = _upstream(services)
    if not (upstream.source.is_meant_by(source) and upstream.target.is_meant_by(target)):
        raise HTTPException(
            400,
            f"{source!r} to {target!r} is not supported. This server translates "
            f"{upstream.source.code} to {upstream.target.code}.",
        )
    mts = await upstream.translate(sources, text_format)
    corrections = await run_in_threadpool(list, services.editor.correct_many(mts, sources))
    return [correction.text for correction in corrections]
