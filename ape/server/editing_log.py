"""What translators did in a job: each visit to a segment, and the text that it left."""

import json
from collections import defaultdict
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field

from ape.server.jobs import JobSegment, Mode, Shown, now
from ape.server.limits import MAX_VISIT_EVENTS, Name, SegmentText
from ape.server.store import Store

_FORMAT_1 = (
    """CREATE TABLE visits (
        job TEXT NOT NULL, position INTEGER NOT NULL, id TEXT NOT NULL, translator TEXT NOT NULL,
        active_ms INTEGER NOT NULL, events TEXT NOT NULL,
        UNIQUE (job, position, id),
        FOREIGN KEY (job, position) REFERENCES segments ON DELETE CASCADE)""",
)


class Event(BaseModel):
    """`ms` is the visit's active time so far. A change of text has `at`, `removed` and `text`."""

    ms: Annotated[int, Field(ge=0)]
    kind: Name
    at: int | None = None
    removed: int | None = None
    text: SegmentText | None = None


class Visit(BaseModel):
    """One stay in a segment. It is sent whole each time, so sending it twice does no harm."""

    id: Name
    translator: Name = ""
    mode: Mode = "plain"
    # These two are None if the visit brought nothing new.
    text: SegmentText | None = None
    last_suggestion: SegmentText | None = None
    active_ms: Annotated[int, Field(ge=0, le=10**9)] = 0
    events: Annotated[list[Event], Field(max_length=MAX_VISIT_EVENTS)] = []


@dataclass(frozen=True)
class TimedSegment:
    """A confirmed segment, with the time and the events of all its visits."""

    job: str
    position: int
    source: str | None
    mt: str
    pe: str
    last_suggestion: str | None
    shown: Shown
    translator: str
    confirmed_at: str
    active_ms: int
    events: list[dict[str, Any]]


class EditingLog:
    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("visits", [_FORMAT_1])

    def save(self, segment: JobSegment, visit: Visit, confirms: bool) -> None:
        key = (segment.job, segment.position)
        events = json.dumps([event.model_dump(exclude_none=True) for event in visit.events])
        with self._store.transaction() as database:
            is_current = database.execute(
                "INSERT INTO visits VALUES (?,?,?,?,?,?) ON CONFLICT (job, position, id) "
                "DO UPDATE SET active_ms = excluded.active_ms, events = excluded.events "
                "WHERE excluded.active_ms >= active_ms",
                (*key, visit.id, visit.translator, visit.active_ms, events),
            ).rowcount
            if confirms:
                database.execute(
                    "UPDATE segments SET draft = NULL, draft_mode = NULL, post_edit = ?, "
                    "last_suggestion = coalesce(?, last_suggestion), translator = ?, "
                    "confirmed_at = ? WHERE job = ? AND position = ?",
                    (visit.text, visit.last_suggestion, visit.translator, now(), *key),
                )
            elif is_current and visit.text is not None:
                database.execute(
                    "UPDATE segments SET draft = nullif(?, post_edit), draft_mode = ? "
                    "WHERE job = ? AND position = ?",
                    (visit.text, visit.mode, *key),
                )

    def records(self, job: str) -> list[TimedSegment]:
        active_ms: dict[int, int] = defaultdict(int)
        events: dict[int, list[dict[str, Any]]] = defaultdict(list)
        query = "SELECT position, active_ms, events FROM visits WHERE job = ? ORDER BY rowid"
        for position, spent, logged in self._store.rows(query, job):
            before = active_ms[position]
            events[position] += [
                event | {"ms": before + event["ms"]} for event in json.loads(logged)
            ]
            active_ms[position] += spent
        confirmed = self._store.rows(
            "SELECT job, position, source, mt, post_edit AS pe, last_suggestion, shown, "
            "translator, confirmed_at FROM segments WHERE job = ? AND post_edit IS NOT NULL "
            "ORDER BY position",
            job,
        )
        return [
            TimedSegment(
                **row, active_ms=active_ms[row["position"]], events=events[row["position"]]
            )
            for row in confirmed
        ]
