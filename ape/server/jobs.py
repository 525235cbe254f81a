"""Post-editing jobs in the store: the file, its segments, and each visit to a segment."""

import json
import random
import secrets
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from ape.corpus.document import Segment
from ape.server.limits import MAX_VISIT_EVENTS, Name, SegmentText
from ape.server.store import Store
from ape.server.uploads import Upload

Mode = Literal["plain", "prefix", "spans"]
Shown = Literal["raw", "corrected"]

_FORMAT_1 = (
    """CREATE TABLE jobs (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, options TEXT NOT NULL, context TEXT NOT NULL,
        is_study INTEGER NOT NULL, notices TEXT NOT NULL, created_at TEXT NOT NULL,
        content BLOB NOT NULL)""",
    """CREATE TABLE segments (
        job TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE, position INTEGER NOT NULL,
        label TEXT NOT NULL, source TEXT, mt TEXT NOT NULL,
        shown TEXT NOT NULL CHECK (shown IN ('raw', 'corrected')),
        draft TEXT, draft_mode TEXT, post_edit TEXT, last_suggestion TEXT, translator TEXT,
        confirmed_at TEXT, journal_entry INTEGER,
        PRIMARY KEY (job, position))""",
    """CREATE TABLE visits (
        job TEXT NOT NULL, position INTEGER NOT NULL, id TEXT NOT NULL, translator TEXT NOT NULL,
        active_ms INTEGER NOT NULL, events TEXT NOT NULL,
        UNIQUE (job, position, id),
        FOREIGN KEY (job, position) REFERENCES segments ON DELETE CASCADE)""",
)


class NotFoundError(Exception):
    pass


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
    text: SegmentText | None = Field(None, description="Null if the visit changed nothing.")
    last_suggestion: SegmentText | None = None
    active_ms: Annotated[int, Field(ge=0, le=10**9)] = 0
    events: Annotated[list[Event], Field(max_length=MAX_VISIT_EVENTS)] = []


@dataclass(frozen=True)
class Job:
    id: str
    name: str
    context: str
    is_study: bool
    notices: list[str]
    created_at: str


@dataclass(frozen=True)
class JobSegment:
    """`draft` is what was typed since the last confirmation, if anything."""

    job: str
    position: int
    label: str
    source: str | None
    mt: str
    shown: Shown
    draft: str | None
    draft_mode: Mode | None
    post_edit: str | None
    last_suggestion: str | None
    translator: str | None
    confirmed_at: str | None
    journal_entry: int | None


@dataclass(frozen=True)
class Record:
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


class Jobs:
    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("jobs", [_FORMAT_1])
        # Each confirmation is checked against the file.
        self.upload = lru_cache(maxsize=8)(self._upload)

    def create(
        self,
        upload: Upload,
        segments: Sequence[Segment],
        notices: list[str],
        context: str,
        is_study: bool,
    ) -> str:
        job = secrets.token_hex(6)
        shown = _assign(len(segments)) if is_study else ["corrected"] * len(segments)
        facts = (job, upload.name, upload.options, context, is_study, json.dumps(notices), _now())
        with self._store.transaction() as database:
            database.execute("INSERT INTO jobs VALUES (?,?,?,?,?,?,?,?)", (*facts, upload.content))
            database.executemany(
                "INSERT INTO segments (job, position, label, source, mt, shown) "
                "VALUES (?,?,?,?,?,?)",
                [
                    (job, position, segment.id, segment.source, segment.text, shown[position])
                    for position, segment in enumerate(segments)
                ],
            )
        return job

    def all(self) -> list[Job]:
        """The newest first."""
        return [
            self.job(row["id"]) for row in self._store.rows("SELECT id FROM jobs ORDER BY -rowid")
        ]

    def job(self, job: str) -> Job:
        name, context, is_study, notices, created_at = self._row(
            "SELECT name, context, is_study, notices, created_at FROM jobs WHERE id = ?", job
        )
        return Job(job, name, context, bool(is_study), json.loads(notices), created_at)

    def progress(self, job: str) -> tuple[int, int]:
        """How many segments are confirmed, of how many."""
        return self._row("SELECT count(post_edit), count(*) FROM segments WHERE job = ?", job)

    def _upload(self, job: str) -> Upload:
        return Upload(*self._row("SELECT name, content, options FROM jobs WHERE id = ?", job))

    def delete(self, job: str) -> None:
        with self._store.transaction() as database:
            database.execute("DELETE FROM jobs WHERE id = ?", [job])
        self.upload.cache_clear()

    def segments(self, job: str) -> list[JobSegment]:
        query = "SELECT * FROM segments WHERE job = ? ORDER BY position"
        return [JobSegment(*row) for row in self._store.rows(query, job)]

    def segment(self, job: str, position: int) -> JobSegment:
        query = "SELECT * FROM segments WHERE job = ? AND position = ?"
        return JobSegment(*self._row(query, job, position))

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
                    "last_suggestion = ?, translator = ?, confirmed_at = ? "
                    "WHERE job = ? AND position = ?",
                    (visit.text, visit.last_suggestion, visit.translator, _now(), *key),
                )
            elif is_current and visit.text is not None:
                database.execute(
                    "UPDATE segments SET draft = nullif(?, post_edit), draft_mode = ? "
                    "WHERE job = ? AND position = ?",
                    (visit.text, visit.mode, *key),
                )

    def set_journal_entry(self, segment: JobSegment, entry: int | None) -> None:
        with self._store.transaction() as database:
            database.execute(
                "UPDATE segments SET journal_entry = ? WHERE job = ? AND position = ?",
                (entry, segment.job, segment.position),
            )

    def records(self, job: str) -> list[Record]:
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
            Record(**row, active_ms=active_ms[row["position"]], events=events[row["position"]])
            for row in confirmed
        ]

    def _row(self, query: str, *values: object) -> tuple[Any, ...]:
        rows = self._store.rows(query, *values)
        if not rows:
            raise NotFoundError("There is no such job or segment. It may have been deleted.")
        return tuple(rows[0])


def _assign(count: int) -> list[str]:
    """Shuffled in blocks of four, so that tiring and warming up fall on both sides alike."""
    blocks = (random.sample(["raw", "corrected"] * 2, 4) for _ in range(0, count, 4))
    return [shown for block in blocks for shown in block][:count]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
