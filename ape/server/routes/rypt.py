"""RYPT: questions about a job's segments, their answers, and what the answers are used for."""

import threading
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Response, UploadFile
from pydantic import BaseModel, Field

from ape.corpus.encoding import decode
from ape.corpus.files import unpacked
from ape.corpus.lines import lines_of
from ape.editor import static_corrector
from ape.judge.nbest_lists import SYSTEM, Reranker
from ape.judge.questions import Parses, prepare_study
from ape.judge.rypt import Label, Words
from ape.judge.tuning import tune_to_judgments, write_tuned_copy
from ape.model.loaded import Model
from ape.server.limits import MAX_UPLOAD_BYTES
from ape.server.routes.human_evaluation import Rater, Turn, corrected_texts, csv_file
from ape.server.served_models import NamedJob, Provided

router = APIRouter(prefix="/api/jobs/{job}/rypt")

# Two tunings must not choose the same folder.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class RyptProgress:
    done: int
    total: int


@dataclass(frozen=True)
class Highlighted:
    words: Words
    positions: list[int]


@dataclass(frozen=True)
class ShownQuestion:
    number: int
    source: str | None
    mt: Highlighted
    alternatives: list[Highlighted]


class RyptAnswer(BaseModel):
    rater: Rater
    labels: list[Label]


@dataclass(frozen=True)
class TunedModel:
    """RYPT is that of the judged segments. `folder` is null if no better weights were found."""

    rypt_before: float
    rypt_after: float
    folder: str | None


@router.post("", status_code=201)
def prepare_questions(
    job: NamedJob, services: Provided, parses: UploadFile | None = None
) -> RyptProgress:
    """`parses` has a line for each segment: the bracketed parse of its MT, or nothing."""
    texts = [(one.mt if one.has_mt else "", one.source) for one in services.jobs.segments(job.id)]
    given = None
    if parses:
        name = parses.filename or "The parses"
        content = unpacked(parses.file.read(), name, MAX_UPLOAD_BYTES)
        given = Parses(name, lines_of(decode(content, name, None)[0], name))
    model = static_corrector(services.editor).model
    services.judgments.create(job.id, prepare_study(model, texts, given))
    return show_progress(job, services)


@router.get("")
def show_progress(job: NamedJob, services: Provided) -> RyptProgress:
    """How many questions anyone has answered."""
    store = services.judgments
    return RyptProgress(store.count_answered(job.id), store.count_questions(job.id))


@router.get("/question")
def next_question(job: NamedJob, rater: Rater, services: Provided) -> Turn[ShownQuestion]:
    store, shown = services.judgments, None
    if asked := store.next_question(job.id, rater):
        span, alternatives = asked.question
        shown = ShownQuestion(
            asked.number,
            asked.source,
            Highlighted(asked.words, list(range(*span))),
            [Highlighted(words, list(positions)) for words, positions in alternatives],
        )
    return Turn(store.count_answered(job.id, rater), store.count_questions(job.id), shown)


@router.put("/answers/{number}", status_code=204)
def answer_question(
    job: NamedJob,
    number: Annotated[int, Field(ge=0, lt=1 << 31)],
    answer: RyptAnswer,
    services: Provided,
) -> None:
    services.judgments.answer(job.id, number, answer.rater, answer.labels)


@router.get("/judgments.csv")
def download_judgments(job: NamedJob, services: Provided) -> Response:
    """`begin` and `end` count the MT's tokens from 0, and `end` is past the span."""
    segments = services.judgments.segments(job.id)
    rows = (
        [at + 1, rater, *span, " ".join(segments[at].words[slice(*span)]), " ".join(output), label]
        for at, rater, span, output, label in services.judgments.all(job.id)
    )
    header = ["segment", "rater", "begin", "end", "input", "output", "label"]
    return csv_file("judgments", header, rows)


@router.get("/reranked.csv")
def download_reranked(job: NamedJob, services: Provided) -> Response:
    """For each segment with judgments: the decoder's best output, and the best by RYPT."""
    model, everything = static_corrector(services.editor).model, services.jobs.segments(job.id)
    studied = services.judgments.segments(job.id)
    judged = {position: one for position, one in studied.items() if one.judgments}
    segments = [everything[position] for position in judged]
    plain, reranked = (
        corrected_texts(Reranker.of(model, some), segments) for some in ([], list(judged.values()))
    )
    rows = (
        [segment.position + 1, segment.source, segment.mt, *outputs]
        for segment, *outputs in zip(segments, plain, reranked, strict=True)
    )
    return csv_file("reranked", ["segment", "source", "mt", SYSTEM, "reranked"], rows)


@router.post("/tuning")
def tune_to_rypt(job: NamedJob, services: Provided) -> TunedModel:
    """Writes a tuned copy of the model beside it. The one being served stays as it is."""
    segments = list(services.judgments.segments(job.id).values())
    with _ONE_AT_A_TIME:
        # Retraining may have replaced the folder, and it is the folder that gets copied.
        model = Model.load(static_corrector(services.editor).model.folder)
        tuned = tune_to_judgments(model, segments, model.systems.weights[SYSTEM])
        if tuned.after <= tuned.before:
            return TunedModel(tuned.before, tuned.after, None)
        copies = (Path(f"{services.model_path}.rypt-{number}") for number in count(1))
        folder = next(copy for copy in copies if not copy.exists())
        write_tuned_copy(model.folder, tuned.weights, folder)
    return TunedModel(tuned.before, tuned.after, str(folder))
