"""Post-editing jobs in the store: each file with its segments."""

import json
import random
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Literal

from ape.corpus.document import Segment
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
)


@dataclass(frozen=True)
class Job:
    """`confirmed` of its `total` segments have a post-edit."""

    id: str
    name: str
    context: str
    is_study: bool
    notices: list[str]
    created_at: str
    confirmed: int
    total: int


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
    ) -> Job:
        job = secrets.token_hex(6)
        shown = _assign(len(segments)) if is_study else ["corrected"] * len(segments)
        facts = (job, upload.name, upload.options, context, is_study, json.dumps(notices), now())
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
        return self.job(job)

    def all(self) -> list[Job]:
        """The newest first."""
        return [
            self.job(row["id"]) for row in self._store.rows("SELECT id FROM jobs ORDER BY -rowid")
        ]

    def job(self, job: str) -> Job:
        query = "SELECT name, context, is_study, notices, created_at FROM jobs WHERE id = ?"
        name, context, is_study, notices, created_at = self._store.row("job", query, job)
        query = "SELECT count(post_edit), count(*) FROM segments WHERE job = ?"
        progress = self._store.row("job", query, job)
        return Job(job, name, context, bool(is_study), json.loads(notices), created_at, *progress)

    def _upload(self, job: str) -> Upload:
        query = "SELECT name, content, options FROM jobs WHERE id = ?"
        return Upload(*self._store.row("job", query, job))

    def delete(self, job: str) -> None:
        with self._store.transaction() as database:
            database.execute("DELETE FROM jobs WHERE id = ?", [job])
        self.upload.cache_clear()

    def segments(self, job: str) -> list[JobSegment]:
        query = "SELECT * FROM segments WHERE job = ? ORDER BY position"
        return [JobSegment(*row) for row in self._store.rows(query, job)]

    def segment(self, job: str, position: int) -> JobSegment:
        query = "SELECT * FROM segments WHERE job = ? AND position = ?"
        return JobSegment(*self._store.row("segment", query, job, position))

    def set_journal_entry(self, segment: JobSegment, entry: int | None) -> None:
        with self._store.transaction() as database:
            database.execute(
                "UPDATE segments SET journal_entry = ? WHERE job = ? AND position = ?",
                (entry, segment.job, segment.position),
            )


def _assign(count: int) -> list[str]:
    """Shuffled in blocks of four, so that tiring and warming up fall on both sides alike."""
    blocks = (random.sample(["raw", "corrected"] * 2, 4) for _ in range(0, count, 4))
    return [shown for block in blocks for shown in block][:count]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
