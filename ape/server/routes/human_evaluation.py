"""What the routes of the human evaluation have in common."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Response
from pydantic import StringConstraints

from ape.corpus.spreadsheet import as_csv
from ape.model.corrector import Corrector
from ape.server.jobs import JobSegment

Rater = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
_CHUNK = 64
_Task = TypeVar("_Task")


@dataclass(frozen=True)
class Turn(Generic[_Task]):
    """A rater's progress, and what they get next: None once they have done all."""

    done: int
    total: int
    task: _Task | None


def corrected_texts(corrector: Corrector, segments: Sequence[JobSegment]) -> list[str]:
    chunks = (segments[start : start + _CHUNK] for start in range(0, len(segments), _CHUNK))
    return [
        correction.text
        for chunk in chunks
        for correction in corrector.correct([s.mt for s in chunk], [s.source for s in chunk])
    ]


def csv_file(name: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return Response(as_csv(header, rows), media_type="text/csv", headers=disposition)
