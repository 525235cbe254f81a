"""Blind polling. The organiser's routes are under the job, and the raters' under the poll."""

from dataclasses import dataclass

from fastapi import APIRouter, Response
from pydantic import BaseModel

from ape.editor import static_corrector
from ape.errors import ApeError
from ape.judge.polling import FEWEST_WORDS, PollResult, Vote, is_polled, poll_result
from ape.server.polls import Ballot, Choice
from ape.server.routes.human_evaluation import Rater, Turn, corrected_texts, csv_file
from ape.server.served_models import NamedJob, Provided

router = APIRouter(prefix="/api")


@dataclass(frozen=True)
class Poll:
    id: str
    segments: int
    result: PollResult


class Voter(BaseModel):
    rater: Rater


class CastVote(BaseModel):
    choice: Choice


@router.post("/jobs/{job}/poll", status_code=201)
def start_poll(job: NamedJob, services: Provided) -> Poll | None:
    """With the model as it was trained: since then it may have learnt this job's post-edits."""
    corrector = static_corrector(services.editor)
    segments = [segment for segment in services.jobs.segments(job.id) if segment.has_mt]
    polled = {
        segment.position: text
        for segment, text in zip(segments, corrected_texts(corrector, segments), strict=True)
        if is_polled(segment.mt, text, corrector.model.tokeniser)
    }
    if not polled:
        raise ApeError(
            f"The model changes no segment of {FEWEST_WORDS} words or more in this job, so there "
            "is nothing to compare. Open a longer file."
        )
    services.polls.create(job.id, polled)
    return show_poll(job, services)


@router.get("/jobs/{job}/poll")
def show_poll(job: NamedJob, services: Provided) -> Poll | None:
    """Null if none is started."""
    poll = services.polls.id_for(job.id)
    if poll is None:
        return None
    rows = services.polls.votes(job.id)
    votes = [Vote(row["rater"], row["position"], row["preference"]) for row in rows]
    return Poll(poll, services.polls.size(job.id), poll_result(votes))


@router.get("/jobs/{job}/poll/votes.csv")
def download_votes(job: NamedJob, services: Provided) -> Response:
    columns = ["rater", "source", "raw", "corrected", "first", "preference"]
    votes = services.polls.votes(job.id)
    rows = ([vote["position"] + 1, *(vote[column] for column in columns)] for vote in votes)
    return csv_file("votes", ["segment", *columns], rows)


@router.post("/polls/{poll}/ballots")
def draw_ballot(poll: str, voter: Voter, services: Provided) -> Turn[Ballot]:
    polls = services.polls
    job = polls.job_of(poll)
    ballot = polls.next_ballot(job, voter.rater)
    return Turn(polls.count_votes(job, voter.rater), polls.size(job), ballot)


@router.put("/polls/{poll}/ballots/{ballot}", status_code=204)
def cast_vote(poll: str, ballot: str, vote: CastVote, services: Provided) -> None:
    services.polls.cast(services.polls.job_of(poll), ballot, vote.choice)
