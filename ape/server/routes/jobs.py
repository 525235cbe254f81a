"""What the post-editing page asks: open a file, work on its segments, and take it back."""

import codecs
import json
from pathlib import PureWindowsPath
from typing import Annotated
from urllib.parse import quote, urlencode

from fastapi import APIRouter, Form, Path, Query, Response, UploadFile
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from ape.corpus.document import Slot
from ape.corpus.limits import LengthLimit
from ape.engines.engine import EngineError
from ape.engines.languages import english_name
from ape.server import post_editing
from ape.server.editing_log import Rival, Visit
from ape.server.jobs import Job, JobSegment, Mode, Savings
from ape.server.limits import MAX_BATCH_SEGMENTS, MAX_JOB_SEGMENTS
from ape.server.masks import tags_and_placeholders
from ape.server.routes.correction import Corrected
from ape.server.served_models import Models, NamedJob, Provided
from ape.server.services import Services
from ape.server.uploads import Kind, Upload, read_segments
from ape.text.edits import Correction

router = APIRouter(prefix="/api")

_Position = Annotated[int, Path(ge=0, lt=MAX_JOB_SEGMENTS)]
_Positions = Annotated[
    list[Annotated[int, Field(ge=0, lt=MAX_JOB_SEGMENTS)]], Query(max_length=MAX_BATCH_SEGMENTS)
]


class ShownLimit(BaseModel):
    """`taken` is the room that other segments of the same field take up."""

    label: str
    most: int | None
    least: int
    unit: str
    codec: str | None
    taken: int

    @classmethod
    def of(cls, limit: LengthLimit, slot: Slot) -> "ShownLimit":
        taken = max(0, limit.size - limit.measure(slot.segment.text))
        codec = limit.codec and codecs.lookup(limit.codec).name
        return cls(
            label=str(limit),
            most=limit.most,
            least=limit.least,
            unit=limit.unit,
            codec=codec,
            taken=taken,
        )


class ShownSegment(BaseModel):
    label: str
    kind: Kind
    source: str | None
    # None in a study, where it would give the condition away.
    mt: str | None
    draft: str | None
    draft_mode: Mode | None
    post_edit: str | None
    repeat_of: int | None
    rivals: list[Rival]
    notes: list[str]
    limits: list[ShownLimit]
    # Those that the translation should have, and those that the MT has.
    tags: list[str]
    mt_tags: list[str]

    @classmethod
    def of(cls, segment: JobSegment, job: Job, slot: Slot, rivals: list[Rival]) -> "ShownSegment":
        shown = {
            "mt": None if job.is_study else segment.mt,
            "rivals": rivals,
            "notes": slot.notes,
            "limits": [ShownLimit.of(limit, slot) for limit in slot.limits],
            "tags": [code.text for code in tags_and_placeholders(segment.source or segment.mt)],
            "mt_tags": [code.text for code in tags_and_placeholders(segment.mt)],
        }
        return cls.model_validate(vars(segment) | shown)


class ShownSuggestion(Corrected):
    # Terms of the termbase that it lacks or must not have.
    flags: list[str]


class OpenJob(BaseModel):
    job: Job
    segments: list[ShownSegment]


class OpenSegment(BaseModel):
    segment: ShownSegment
    suggestion: ShownSuggestion
    # For each of its edits, the `rule` and a `text`.
    reasons: list[dict[str, str | None]]
    # Why the engine gave no MT.
    failure: str | None


class Confirmation(BaseModel):
    """With a rival that the tab has not seen, it is refused and the text kept as a draft."""

    is_confirmed: bool
    rivals: list[Rival]
    filled: list[int]
    savings: Savings | None


@router.get("/models")
def list_models(models: Models) -> list[dict[str, str]]:
    """`query` chooses the model in the other routes."""
    return [
        {
            "name": " → ".join(english_name(code) for code in (one.source, one.target) if code),
            "query": urlencode({"from": one.source or "", "to": one.target or ""}),
        }
        for one in models
    ]


@router.get("/jobs")
def list_jobs(models: Models) -> list[Job]:
    jobs = [job for services in models.all() for job in services.jobs.all()]
    return sorted(jobs, key=lambda job: job.created_at, reverse=True)


@router.post("/jobs", status_code=201)
def create_job(
    services: Provided,
    file: UploadFile,
    sources: UploadFile | None = None,
    options: Annotated[str, Form(max_length=500)] = "",
    context: Annotated[str, Form(max_length=100)] = "",
    is_study: Annotated[bool, Form()] = False,
) -> Job:
    """`sources` is for a file that has none. In a study, half the segments start from raw MT."""
    upload = Upload(_name(file), file.file.read(), options, services.languages)
    given = Upload(_name(sources), sources.file.read(), "", services.languages) if sources else None
    segments, notices = read_segments(upload, given, only_mt=is_study)
    return services.jobs.create(upload, segments, notices, context.strip() or "default", is_study)


@router.get("/jobs/{job}")
def open_job(job: NamedJob, services: Provided) -> OpenJob:
    slots, rivals = services.jobs.file(job.id).slots, services.log.rivals(job.id)
    segments = [
        ShownSegment.of(segment, job, slot, rivals[segment.position])
        for segment, slot in zip(services.jobs.segments(job.id), slots, strict=True)
    ]
    return OpenJob(job=job, segments=segments)


@router.delete("/jobs/{job}", status_code=204)
def delete_job(job: NamedJob, services: Provided) -> None:
    """What the model learnt from the job stays."""
    services.jobs.delete(job.id)


@router.get("/jobs/{job}/suggestions")
def suggest(job: NamedJob, position: _Positions, services: Provided) -> list[ShownSuggestion]:
    segments = [services.jobs.segment(job.id, at) for at in position]
    corrections = post_editing.suggestions(services, job, segments)
    return [_shown(services, job, *pair) for pair in zip(segments, corrections, strict=True)]


@router.post("/jobs/{job}/segments/{position}/opening")
async def open_segment(job: NamedJob, position: _Position, services: Provided) -> OpenSegment:
    """A segment without MT is sent to the engine now, and not before someone opens it."""
    segment, failure = await run_in_threadpool(services.jobs.segment, job.id, position), None
    is_untouched = segment.draft is None and segment.post_edit is None
    if segment.kind == "empty" and is_untouched and segment.source and services.upstream:
        try:
            (mt,) = await services.upstream.translate([segment.source])
            await run_in_threadpool(services.jobs.set_engine_mt, segment, mt)
        except EngineError as error:
            failure = str(error)

    def opened() -> OpenSegment:
        segment = services.jobs.segment(job.id, position)
        slot = services.jobs.file(job.id).slots[position]
        shown = ShownSegment.of(segment, job, slot, services.log.rivals(job.id)[position])
        (correction,) = post_editing.suggestions(services, job, [segment])
        suggestion = _shown(services, job, segment, correction)
        editor = services.editor.in_context(job.context)
        reasons = [editor.reason(correction, edit)._asdict() for edit in correction.edits]
        return OpenSegment(segment=shown, suggestion=suggestion, reasons=reasons, failure=failure)

    return await run_in_threadpool(opened)


@router.put("/jobs/{job}/segments/{position}/draft")
def save_draft(job: NamedJob, position: _Position, visit: Visit, services: Provided) -> list[Rival]:
    services.log.save(post_editing.editable(services, job, position), visit, confirms=False)
    return services.log.rivals(job.id)[position]


@router.put("/jobs/{job}/segments/{position}/confirmation")
def confirm(job: NamedJob, position: _Position, visit: Visit, services: Provided) -> Confirmation:
    """Stores the post-edit and learns from it, in place of the segment's earlier one."""
    filled = post_editing.confirm(services, job, position, visit)
    return Confirmation(
        is_confirmed=filled is not None,
        rivals=services.log.rivals(job.id)[position],
        filled=filled or [],
        savings=services.jobs.job(job.id).savings,
    )


@router.delete("/jobs/{job}/segments/{position}/rivals/{rival}")
def discard_rival(
    job: NamedJob,
    position: _Position,
    rival: Annotated[int, Path(ge=0, lt=1 << 63)],
    services: Provided,
) -> list[Rival]:
    services.log.discard(job.id, rival)
    return services.log.rivals(job.id)[position]


@router.get("/jobs/{job}/file")
def download_file(job: NamedJob, services: Provided, unconfirmed: bool = False) -> Response:
    """The file as it came, with the confirmed segments changed; and the others, if asked."""
    return _attachment(post_editing.finished_file(services, job, unconfirmed), job.name)


@router.get("/jobs/{job}/log")
def download_log(job: NamedJob, services: Provided) -> Response:
    """A JSON line for each confirmed segment, with its timing and events. It is also a corpus."""
    lines = [
        json.dumps({"format_version": 1, **vars(record)}) + "\n"
        for record in services.log.records(job.id)
    ]
    return _attachment("".join(lines).encode(), f"{job.name}.log.jsonl")


def _shown(
    services: Services, job: Job, segment: JobSegment, correction: Correction
) -> ShownSuggestion:
    is_checked = correction.text and not job.is_study
    flags = services.editor.flags(correction, segment.source) if is_checked else []
    return ShownSuggestion(**dict(Corrected.of(correction)), flags=[flag.message for flag in flags])


def _name(file: UploadFile) -> str:
    return PureWindowsPath(file.filename or "").name or "job"


def _attachment(content: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(
        content, media_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )
