"""What the post-editing page asks: open a file, work on its segments, and take it back."""

import json
import threading
from pathlib import PureWindowsPath
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Path, Query, Response, UploadFile
from pydantic import BaseModel, Field

from ape.editor import PostEditor
from ape.errors import ApeError
from ape.server.editing_log import Visit
from ape.server.jobs import Job, JobSegment, Mode
from ape.server.limits import MAX_BATCH_SEGMENTS, MAX_JOB_SEGMENTS
from ape.server.routes.correction import Corrected
from ape.server.served_models import Models, NamedJob, Provided
from ape.server.services import Services
from ape.server.uploads import Upload, read_segments

router = APIRouter(prefix="/api/jobs")

_Position = Annotated[int, Path(ge=0, lt=MAX_JOB_SEGMENTS)]
_Positions = Annotated[
    list[Annotated[int, Field(ge=0, lt=MAX_JOB_SEGMENTS)]], Query(max_length=MAX_BATCH_SEGMENTS)
]


class ShownSegment(BaseModel):
    label: str
    source: str | None
    # None in a study, where it would give the condition away.
    mt: str | None
    draft: str | None
    draft_mode: Mode | None
    post_edit: str | None

    @classmethod
    def of(cls, segment: JobSegment, job: Job) -> "ShownSegment":
        return cls.model_validate(vars(segment) | {"mt": None if job.is_study else segment.mt})


class OpenJob(BaseModel):
    job: Job
    segments: list[ShownSegment]


@router.get("")
def list_jobs(models: Models) -> list[Job]:
    jobs = [job for services in models.all() for job in services.jobs.all()]
    return sorted(jobs, key=lambda job: job.created_at, reverse=True)


@router.post("", status_code=201)
def create_job(
    services: Provided,
    file: UploadFile,
    sources: UploadFile | None = None,
    options: Annotated[str, Form(max_length=500)] = "",
    context: Annotated[str, Form(max_length=100)] = "",
    is_study: Annotated[bool, Form()] = False,
) -> Job:
    """`sources` goes with plain text. In a study, half the segments start from the raw MT."""
    upload = _upload(file, options)
    segments, notices = read_segments(upload, _upload(sources) if sources else None)
    return services.jobs.create(upload, segments, notices, context.strip() or "default", is_study)


@router.get("/{job}")
def open_job(job: NamedJob, services: Provided) -> OpenJob:
    segments = [ShownSegment.of(segment, job) for segment in services.jobs.segments(job.id)]
    return OpenJob(job=job, segments=segments)


@router.delete("/{job}", status_code=204)
def delete_job(job: NamedJob, services: Provided) -> None:
    """What the model learnt from the job stays."""
    services.jobs.delete(job.id)


@router.get("/{job}/suggestions")
def suggest(job: NamedJob, position: _Positions, services: Provided) -> list[Corrected]:
    """The text that each of the segments starts from, given all that is learnt by now."""
    segments = [services.jobs.segment(job.id, at) for at in position]
    corrections = list(
        services.editor.in_context(job.context).correct_many(
            [segment.mt for segment in segments], [segment.source for segment in segments]
        )
    )
    if not job.is_study:
        return list(map(Corrected.of, corrections))
    return [
        Corrected(text=segment.mt if segment.shown == "raw" else correction.text, edits=[])
        for segment, correction in zip(segments, corrections, strict=True)
    ]


@router.put("/{job}/segments/{position}/draft", status_code=204)
def save_draft(job: NamedJob, position: _Position, visit: Visit, services: Provided) -> None:
    services.log.save(services.jobs.segment(job.id, position), visit, confirms=False)


@router.put("/{job}/segments/{position}/confirmation", status_code=204)
def confirm(job: NamedJob, position: _Position, visit: Visit, services: Provided) -> None:
    """Stores the post-edit and learns from it, in place of the segment's earlier one."""
    confirm_segment(services, job, position, visit)


@router.get("/{job}/file")
def download_file(job: NamedJob, services: Provided) -> Response:
    """The file as it came, with the confirmed segments changed."""
    upload = services.jobs.upload(job.id)
    texts = [
        segment.mt if segment.post_edit is None else segment.post_edit
        for segment in services.jobs.segments(job.id)
    ]
    return _attachment(upload.written(texts), upload.name)


@router.get("/{job}/log")
def download_log(job: NamedJob, services: Provided) -> Response:
    """A JSON line for each confirmed segment, with its timing and events. It is also a corpus."""
    lines = [
        json.dumps({"format_version": 1, **vars(record)}) + "\n"
        for record in services.log.records(job.id)
    ]
    return _attachment("".join(lines).encode(), f"{job.name}.log.jsonl")


def _upload(file: UploadFile, options: str = "") -> Upload:
    return Upload(PureWindowsPath(file.filename or "").name or "job", file.file.read(), options)


def _attachment(content: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(
        content, media_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )


# A confirmation that is sent again must find the first one finished.
_ONE_AT_A_TIME = threading.Lock()


def confirm_segment(services: Services, job: Job, position: int, visit: Visit) -> None:
    """If this is cut short at any step, sending it again finishes it."""
    if visit.text is None:
        raise ApeError("A confirmation needs a text.")
    jobs, editor = services.jobs, services.editor.in_context(job.context)
    with _ONE_AT_A_TIME:
        segment = jobs.segment(job.id, position)
        jobs.upload(job.id).check_writable(position, visit.text)
        is_learnt = segment.journal_entry is not None
        if is_learnt and segment.post_edit != visit.text:
            _withdraw(editor, segment)
            jobs.set_journal_entry(segment, None)
            is_learnt = False
        services.log.save(segment, visit, confirms=True)
        if not is_learnt:
            jobs.set_journal_entry(segment, editor.learn(segment.mt, visit.text, segment.source))


def _withdraw(editor: PostEditor, segment: JobSegment) -> None:
    # In a journal that was started anew, the number may be another pair's.
    lesson = (segment.journal_entry, segment.mt, segment.post_edit)
    for entry in editor.learnt():
        if (entry.id, entry.mt, entry.post_edit) == lesson:
            editor.withdraw(entry.id)
