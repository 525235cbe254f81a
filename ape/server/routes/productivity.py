"""Words per hour, from the timings of all jobs that are productivity studies."""

from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from ape.editor import static_corrector
from ape.judge.polling import count_words
from ape.judge.productivity import Productivity, Quality, Timing, productivity
from ape.server.editing_log import TimedSegment
from ape.server.jobs import Job
from ape.server.limits import Name
from ape.server.routes.human_evaluation import csv_file
from ape.server.served_models import Models, ServedModels

router = APIRouter(prefix="/api/productivity")

_Factor = Annotated[float, Field(ge=0, le=10**6)]


class Rating(BaseModel):
    translator: Name
    score: _Factor
    level: _Factor


@router.get("")
def show_productivity(models: Models) -> Productivity:
    timings = [
        Timing(record.translator, record.shown == "corrected", words, record.active_ms)
        for _, record, words in _timed(models)
    ]
    return productivity(timings, models.first.ratings.all())


@router.put("/quality", status_code=204)
def rate_translator(rating: Rating, models: Models) -> None:
    """The translator's weight in the mean is score × level."""
    models.first.ratings.set(rating.translator, Quality(rating.score, rating.level))


@router.get("/timings.csv")
def download_timings(models: Models) -> Response:
    columns = ["translator", "shown", "active_ms", "source", "mt", "pe"]
    rows = (
        [job.name, record.position + 1, words, *(getattr(record, column) for column in columns)]
        for job, record, words in _timed(models)
    )
    return csv_file("timings", ["job", "segment", "words", *columns], rows)


@router.get("/translators.csv")
def download_translators(models: Models) -> Response:
    paces = ["raw_words_per_hour", "corrected_words_per_hour", "gain_percent"]
    rows = (
        [
            *(one.name, one.raw.words_per_hour, one.corrected.words_per_hour, one.gain),
            *((one.quality.score, one.quality.level) if one.quality else (None, None)),
        ]
        for one in show_productivity(models).translators
    )
    return csv_file("translators", ["translator", *paces, "quality_score", "quality_level"], rows)


def _timed(models: ServedModels) -> list[tuple[Job, TimedSegment, int]]:
    """The words are the raw MT's, whichever text was shown."""
    return [
        (job, record, count_words(record.mt, static_corrector(services.editor).model.tokeniser))
        for services in models.all()
        for job in services.jobs.all()
        if job.is_study
        for record in services.log.records(job.id)
    ]
