"""Corrected MT for source text, as LibreTranslate and Apertium's APy give it; Weblate's webhook.

The routes are also served below /contexts/NAME.
"""

from collections.abc import Iterator
from http import HTTPStatus
from itertools import product
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from starlette.exceptions import HTTPException

from ape.editor import PostEditor
from ape.engines.engine import EngineError
from ape.engines.languages import english_name, spellings, three_letter_code
from ape.server.access import require_token
from ape.server.errors import Failure, first_fault
from ape.server.limits import MAX_BATCH_SEGMENTS, Name, SegmentText
from ape.server.masks import Masks, untranslatable_html
from ape.server.served_models import Models, ServedModel, ServedModels, UnservedPairError
from ape.server.weblate import WeblateChange, check_signature, code_asked_for

router = APIRouter(tags=["CAT tools"])

_JSON_OBJECT = TypeAdapter(dict[str, Any])
# Weblate accepts a service only if it translates this, whichever languages the service lists.
_WEBLATE_PROBE = (["test"], "en", "de")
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


class WebhookAnswer(BaseModel):
    learnt: int
    reason: str = Field(description="What was done, for Weblate's log of the add-on.")


@router.get("/languages")
async def languages(models: Models) -> list[dict[str, Any]]:
    """LibreTranslate's list of languages."""
    targets: dict[str, dict[str, None]] = {}
    for source, target in _pairs(models):
        targets.setdefault(source, {})[target] = None
        targets.setdefault(target, {})
    return [
        {"code": code, "name": english_name(code), "targets": list(reached)}
        for code, reached in targets.items()
    ]


@router.get("/listPairs")
async def list_pairs(models: Models) -> dict[str, Any]:
    """APy's list of pairs."""
    # Weblate turns some codes into three letters and leaves others, so each mixture is listed.
    pairs = dict.fromkeys(
        mixture
        for pair in _pairs(models)
        for mixture in product(*([_apy_code(code), code.replace("-", "_")] for code in pair))
    )
    return _apy_answer([{"sourceLanguage": pair[0], "targetLanguage": pair[1]} for pair in pairs])


def _apy_code(code: str) -> str:
    return "_".join([three_letter_code(code), *code.split("-")[1:]])


def _pairs(models: ServedModels) -> Iterator[tuple[str, str]]:
    for model in _with_engines(models):
        yield from product(spellings(model.source or ""), spellings(model.target or ""))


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
async def translate_as_apy(request: Request, models: Models) -> JSONResponse:
    """APy's route. `langpair` is as in `eng|spa`, and `key` is the token."""
    return await _apy(request, dict(request.query_params), models)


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
async def translate(request: Request, models: Models) -> JSONResponse:
    """LibreTranslate's route; `api_key` is the token. With `langpair`, it is APy's."""
    try:
        fields = await _fields(request)
        if "langpair" in fields:
            return await _apy(request, fields, models)
        require_token(request.app.state.token, request.headers, str(fields.get("api_key", "")))
        question = LibreQuestion.model_validate(fields)
    except ValidationError as error:
        raise HTTPException(400, f"Invalid request: {first_fault(error)}") from None
    sources = [question.q] if isinstance(question.q, str) else question.q
    try:
        source = None if question.source == "auto" else question.source
        model = _translating(models, source, question.target)
    except HTTPException as error:
        if error.status_code == 400 and (question.q, source, question.target) == _WEBLATE_PROBE:
            return JSONResponse({"translatedText": sources})
        raise
    texts = await _translated(request, model, sources, question.format == "html")
    answer: dict[str, list[Any]] = {"translatedText": texts}
    if source is None:
        # An engine has one source language, so nothing is detected.
        answer["detectedLanguage"] = [{"confidence": 0, "language": model.source}] * len(texts)
    if isinstance(question.q, str):
        return JSONResponse({name: values[0] for name, values in answer.items()})
    return JSONResponse(answer)


@router.post("/weblate")
async def learn_from_weblate(request: Request, models: Models) -> WebhookAnswer:
    """For Weblate's Webhook add-on. Learns what a translator made of the MT that ape served."""
    if request.app.state.weblate_secret is None:
        raise HTTPException(404, "Start ape serve with the webhook's secret in APE_WEBLATE_SECRET.")
    body = await request.body()
    check_signature(request.app.state.weblate_secret, request.headers, body)
    try:
        change = WeblateChange.model_validate_json(body)
    except ValidationError as error:
        raise HTTPException(422, f"Not an event of Weblate: {first_fault(error)}") from None
    if not change.concerns_a_post_edit:
        return WebhookAnswer(learnt=0, reason="This event is not a translator's edit.")
    target = code_asked_for(change.translation, {code for _, code in _pairs(models)})
    context, learnt = _context(request), 0
    # The event does not name the source language, so each model into the target language looks.
    for model in models.into(target, _with_engines(models)) if target else []:
        services = await run_in_threadpool(model.current)
        learnt += await run_in_threadpool(
            services.served_mt.learn, services.editor, context, change
        )
    reason = f"Learnt in the context {context!r}."
    if not learnt:
        reason = f"Nothing new to learn, or no MT was served for it in the context {context!r}."
    return WebhookAnswer(learnt=learnt, reason=reason)


async def _fields(request: Request) -> dict[str, Any]:
    if "json" in request.headers.get("content-type", ""):
        return _JSON_OBJECT.validate_json(await request.body())
    async with request.form(max_files=0) as form:
        texts = form.getlist("q")
        return {**request.query_params, **form, **({"q": texts} if len(texts) > 1 else {})}


async def _apy(request: Request, fields: dict[str, Any], models: ServedModels) -> JSONResponse:
    try:
        require_token(request.app.state.token, request.headers, str(fields.get("key", "")))
        question = ApyQuestion.model_validate(fields)
        source, _, target = question.langpair.partition("|")
        model = _translating(models, source, target)
        is_html = fields.get("format") == "html"
        (text,) = await _translated(request, model, [question.q], is_html)
    except ValidationError as error:
        return _apy_failure(400, first_fault(error))
    except HTTPException as error:
        return _apy_failure(error.status_code, error.detail)
    except EngineError as error:
        return _apy_failure(502, str(error))
    return JSONResponse(_apy_answer({"translatedText": text}))


def _apy_answer(data: object) -> dict[str, Any]:
    return {"responseData": data, "responseDetails": None, "responseStatus": 200}


def _apy_failure(status: int, reason: str) -> JSONResponse:
    message = HTTPStatus(status).phrase
    return JSONResponse(
        {"status": "error", "code": status, "message": message, "explanation": reason}, status
    )


def _context(request: Request) -> str:
    return str(request.path_params.get("context", "default"))


def _with_engines(models: ServedModels) -> list[ServedModel]:
    found = [model for model in models if model.upstream]
    if not found:
        raise HTTPException(
            404, "This route needs an MT engine. Start ape serve with --mt-command or --mt-url."
        )
    return found


def _translating(models: ServedModels, source: str | None, target: str) -> ServedModel:
    try:
        return models.choose(source, target, _with_engines(models))
    except UnservedPairError as error:
        raise HTTPException(400, str(error)) from None


async def _translated(
    request: Request, model: ServedModel, sources: list[str], is_html: bool
) -> list[str]:
    assert model.upstream is not None
    mts = await model.upstream.translate(sources, is_html)

    def corrected() -> list[str]:
        services, context = model.current(), _context(request)
        editor = services.editor.in_context(context)
        if request.app.state.weblate_secret is not None:
            services.served_mt.remember(context, sources, mts)
        if is_html:
            return _corrected_html(editor, mts, sources)
        return [correction.text for correction in editor.correct_many(mts, sources)]

    return await run_in_threadpool(corrected)


def _corrected_html(editor: PostEditor, mts: list[str], sources: list[str]) -> list[str]:
    masks = [Masks(*texts) for texts in zip(mts, sources, strict=True)]
    masked_mts, masked_sources = (
        [one.hide(text, untranslatable_html(text)) for one, text in zip(masks, texts, strict=True)]
        for texts in (mts, sources)
    )
    corrections = editor.correct_many(masked_mts, masked_sources)
    return [
        one.restore(correction.mt, correction.text) or mt
        for one, correction, mt in zip(masks, corrections, mts, strict=True)
    ]
