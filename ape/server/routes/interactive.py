"""Completing a prefix, re-decoding around validated spans, alternatives, and re-tuning."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from ape.interactive.session import Session
from ape.server.limits import MAX_SEGMENT_CHARACTERS, SegmentText
from ape.server.routes.correction import SegmentQuestion
from ape.server.served_models import Provided
from ape.server.services import Services

router = APIRouter(prefix="/api", tags=["Interactive editing"])
page_router = APIRouter(prefix="/api")

_MOST_RETUNED = 2000


class Span(BaseModel):
    start: int
    end: int


_Spans = Annotated[list[Span], Field(max_length=MAX_SEGMENT_CHARACTERS)]


class PrefixQuestion(SegmentQuestion):
    prefix: SegmentText
    following: SegmentText | None = Field(
        None,
        description="The text to stay near, such as a move's. Default: the correction. Sending "
        "that back saves correcting the segment at each keystroke.",
    )


class MoveBody(BaseModel):
    """The offer to bring `phrase` forward. It gives `text`, in which it ends at `cursor`."""

    phrase: str
    text: str
    cursor: int


class CompletionBody(BaseModel):
    text: str = Field(description="Starts with the prefix.")
    suggestions: list[str] = Field(description="Up to 4 phrases to append to the prefix.")
    covered: list[Span] = Field(description="What the prefix accounts for in the MT.")
    move: MoveBody | None


class SpanQuestion(SegmentQuestion):
    text: SegmentText = Field(description="The text being edited, which the spans refer to.")
    validated: _Spans = Field([])
    deleted: _Spans = Field([])
    typed: Span | None = Field(None, description="A word just typed. More may be added after it.")


class RevisionBody(BaseModel):
    text: str
    validated: list[Span] = Field(description="Where the validated and typed words now stand.")


class WordQuestion(SegmentQuestion):
    offset: int = Field(description="Of any character of a word in the MT.")


class AlternativeBody(Span):
    text: str


class AlternativesBody(BaseModel):
    alternatives: list[AlternativeBody]


class Retuned(BaseModel):
    records: int
    held_out: int
    hter_before: float
    hter_after: float
    adopted: bool


@router.post("/complete")
def complete(question: PrefixQuestion, services: Provided) -> CompletionBody:
    """The best correction that starts with the prefix, which may end inside a word."""
    if question.following is None:
        session = _session(question, services)
    else:
        assistant = services.assistance.assistant
        session = assistant.following(question.mt, question.source, question.following)
    found = session.complete(question.prefix)
    return CompletionBody(
        text=found.text,
        suggestions=list(found.phrases),
        covered=_spans(found.covered),
        move=MoveBody(**found.move._asdict()) if found.move else None,
    )


@router.post("/revise")
def revise(question: SpanQuestion, services: Provided) -> RevisionBody:
    """Keeps the validated spans in their order, drops the deleted ones, and redoes the rest."""
    found = _session(question, services).revise(
        question.text,
        [(span.start, span.end) for span in question.validated],
        [(span.start, span.end) for span in question.deleted],
        (question.typed.start, question.typed.end) if question.typed else None,
    )
    return RevisionBody(text=found.text, validated=_spans(found.fixed))


@page_router.post("/alternatives")
def alternatives(question: WordQuestion, services: Provided) -> AlternativesBody:
    """Up to 4 things that a word of the MT can become, the best first."""
    found = _session(question, services).alternatives(question.offset)
    if found is None:
        return AlternativesBody(alternatives=[])
    start, end = found.mt
    return AlternativesBody(
        alternatives=[AlternativeBody(start=start, end=end, text=text) for text in found.texts]
    )


@page_router.post("/retune")
def retune(services: Provided) -> Retuned:
    """Re-tunes these routes on the latest 2,000 confirmed segments, if it lowers held-out HTER."""
    records = [record for job in services.jobs.all() for record in services.log.records(job.id)]
    records.sort(key=lambda record: record.confirmed_at)
    result = services.assistance.retune(records[-_MOST_RETUNED:])
    return Retuned(
        records=result.records,
        held_out=result.held_out,
        hter_before=result.before,
        hter_after=result.after,
        adopted=result.preferences is not None,
    )


def _session(question: SegmentQuestion, services: Services) -> Session:
    corrected = (
        services.editor.in_context(question.context).correct(question.mt, question.source).text
    )
    return services.assistance.assistant.open(question.mt, question.source, corrected)


def _spans(spans: Iterable[tuple[int, int]]) -> list[Span]:
    return [Span(start=start, end=end) for start, end in spans]
