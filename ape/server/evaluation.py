"""What the routes of the human evaluation have in common."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from fastapi import Response
from pydantic import StringConstraints

from ape.judge.spreadsheet import as_csv
from ape.model.corrector import Corrector
from ape.server.jobs import JobSegment

TAG = "Human evaluation"
Rater = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
_CHUNK = 64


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
