"""Correcting and learning."""

from typing import Annotated, Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel, ConfigDict, Field

from ape.corpus.roles import ALT_ROLES
from ape.server.limits import MAX_BATCH_SEGMENTS, Context, SegmentText
from ape.server.served_models import Provided
from ape.text.edits import Correction

router = APIRouter(prefix="/api", tags=["Correcting and learning"])


class StrictBody(BaseModel):
    # A misspelt field would otherwise be dropped in silence.
    model_config = ConfigDict(extra="forbid")


class SegmentBody(StrictBody):
    mt: SegmentText = Field(examples=["Upgrade Vuestro plan."])
    source: SegmentText | None = Field(None, examples=["Upgrade your plan."])


class SegmentWithAlts(SegmentBody):
    alt: SegmentText | Annotated[list[SegmentText], Field(max_length=len(ALT_ROLES))] | None = (
        Field(
            None,
            description="Another engine's version, or those of several in the order of training.",
        )
    )


class SegmentQuestion(SegmentBody):
    context: Context = "default"


class CorrectionQuestion(SegmentWithAlts, SegmentQuestion):
    pass


class BatchQuestion(StrictBody):
    segments: Annotated[list[SegmentWithAlts], Field(max_length=MAX_BATCH_SEGMENTS)]
    context: Context = "default"


class PostEditBody(SegmentQuestion):
    """`mt` is the engine's own output, not ape's correction of it."""

    post_edit: SegmentText = Field(examples=["Mejora tu plan."])


class Learnt(BaseModel):
    entry: int = Field(description="The pair's number in the journal.")


class EditBody(BaseModel):
    """`old`, which is mt[start:end], becomes `new`."""

    start: int
    end: int
    old: str
    new: str
    confidence: float | None
    systems: list[str]


class Corrected(BaseModel):
    text: str
    edits: list[EditBody]

    @classmethod
    def of(cls, correction: Correction) -> "Corrected":
        edits = [EditBody(**edit._asdict()) for edit in correction.edits]
        return cls(text=correction.text, edits=edits)


class CorrectedBatch(BaseModel):
    corrections: list[Corrected]


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str


@router.get("/health")
async def health(request: Request) -> Health:
    """Answers once the model is loaded. Needs no token."""
    return Health(version=request.app.version)


@router.post("/correct")
def correct(segment: CorrectionQuestion, services: Provided) -> Corrected:
    """The corrected text, and each edit with its confidence."""
    editor = services.editor.in_context(segment.context)
    return Corrected.of(editor.correct(segment.mt, segment.source, segment.alt))


@router.post("/correct-batch")
def correct_batch(batch: BatchQuestion, services: Provided) -> CorrectedBatch:
    """The same for many segments, in their order."""
    corrections = list(
        services.editor.in_context(batch.context).correct_many(
            [segment.mt for segment in batch.segments],
            [segment.source for segment in batch.segments],
            [segment.alt for segment in batch.segments],
        )
    )
    return CorrectedBatch(corrections=list(map(Corrected.of, corrections)))


@router.post("/learn")
def learn(lesson: PostEditBody, services: Provided) -> Learnt:
    """Learns from one post-edit. The pair is on the disk before the answer is sent."""
    editor = services.editor.in_context(lesson.context)
    return Learnt(entry=editor.learn(lesson.mt, lesson.post_edit, lesson.source))
