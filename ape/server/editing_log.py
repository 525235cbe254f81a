"""What translators did in a job: each visit to a segment, and the text that it left."""

import json
import sqlite3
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
# For each segment, the tab that last saved its text; and the texts that another tab's displaced.
_FORMAT_2 = (
    """CREATE TABLE writers (
        job TEXT NOT NULL, position INTEGER NOT NULL, tab TEXT NOT NULL, translator TEXT NOT NULL,
        PRIMARY KEY (job, position),
        FOREIGN KEY (job, position) REFERENCES segments ON DELETE CASCADE)""",
    """CREATE TABLE rivals (
        id INTEGER PRIMARY KEY AUTOINCREMENT, job TEXT NOT NULL, position INTEGER NOT NULL,
        tab TEXT NOT NULL, translator TEXT NOT NULL, text TEXT NOT NULL,
        UNIQUE (job, position, tab),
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
    tab: Name = ""
    # The draft, or else the post-edit, that the tab knew of when the visit began.
    base: SegmentText | None = None
    # The rivals that it shows.
    seen: Annotated[list[int], Field(max_length=1000)] = []
    translator: Name = ""
    mode: Mode = "plain"
    # These two are None if the visit brought nothing new.
    text: SegmentText | None = None
    last_suggestion: SegmentText | None = None
    active_ms: Annotated[int, Field(ge=0, le=10**9)] = 0
    events: Annotated[list[Event], Field(max_length=MAX_VISIT_EVENTS)] = []


@dataclass(frozen=True)
class Rival:
    """A text that another tab saved over without having seen it. It stays until it is discarded."""

    id: int
    text: str
    translator: str


@dataclass(frozen=True)
class TimedSegment:
    """A confirmed segment that had MT, with the time and the events of all its visits."""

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
        store.add_tables("visits", [_FORMAT_1, _FORMAT_2])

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
                _take_over(database, key, visit)
                database.execute(
                    "UPDATE segments SET draft = NULL, draft_mode = NULL, repeat_of = NULL, "
                    "post_edit = ?, last_suggestion = coalesce(?, last_suggestion), "
                    "translator = ?, confirmed_at = ? WHERE job = ? AND position = ?",
                    (visit.text, visit.last_suggestion, visit.translator, now(), *key),
                )
            elif is_current and visit.text is not None:
                _take_over(database, key, visit)
                _set_draft(database, key, visit)

    def is_contested(self, segment: JobSegment, visit: Visit) -> bool:
        """Whether the tab has not shown some rival. Then the visit's text becomes the draft."""
        key = (segment.job, segment.position)
        with self._store.transaction() as database:
            _take_over(database, key, visit)
            rivals = database.execute("SELECT id FROM rivals WHERE job = ? AND position = ?", key)
            is_contested = any(rival not in visit.seen for (rival,) in rivals.fetchall())
            if is_contested:
                _set_draft(database, key, visit)
        return is_contested

    def rivals(self, job: str) -> defaultdict[int, list[Rival]]:
        """By position."""
        found = defaultdict(list)
        query = "SELECT position, id, text, translator FROM rivals WHERE job = ? ORDER BY id"
        for position, *rival in self._store.rows(query, job):
            found[position].append(Rival(*rival))
        return found

    def discard(self, job: str, rival: int) -> None:
        with self._store.transaction() as database:
            database.execute("DELETE FROM rivals WHERE job = ? AND id = ?", (job, rival))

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
            "AND kind IN ('mt', 'engine') ORDER BY position",
            job,
        )
        return [
            TimedSegment(
                **row, active_ms=active_ms[row["position"]], events=events[row["position"]]
            )
            for row in confirmed
        ]


def _take_over(database: sqlite3.Connection, key: tuple[str, int], visit: Visit) -> None:
    """Before the visit's text is written: keeps another tab's text that this one has not seen."""
    text, repeat_of, tab, translator = database.execute(
        "SELECT coalesce(draft, post_edit), repeat_of, coalesce(tab, ''), "
        "coalesce(writers.translator, '') FROM segments LEFT JOIN writers USING (job, position) "
        "WHERE job = ? AND position = ?",
        key,
    ).fetchone()
    if tab != visit.tab and repeat_of is None and text not in (None, "", visit.base, visit.text):
        # This tab goes on from its own earlier text, which is then no rival.
        mine = (*key, visit.tab)
        database.execute("DELETE FROM rivals WHERE job = ? AND position = ? AND tab = ?", mine)
        database.execute(
            "REPLACE INTO rivals VALUES (NULL,?,?,?,?,?)", (*key, tab, translator, text)
        )
    database.execute("REPLACE INTO writers VALUES (?,?,?,?)", (*key, visit.tab, visit.translator))


def _set_draft(database: sqlite3.Connection, key: tuple[str, int], visit: Visit) -> None:
    database.execute(
        "UPDATE segments SET draft_mode = ?, repeat_of = NULL, "
        "draft = nullif(?, coalesce(post_edit, CASE kind WHEN 'confirmed' THEN mt END)) "
        "WHERE job = ? AND position = ?",
        (visit.mode, visit.text, *key),
    )
