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
from ape.corpus.languages import Languages
from ape.metrics.effort import word_distance
from ape.server.store import Store
from ape.server.uploads import JobFile, Kind, Upload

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
# A job of format 1 lists only the segments that have MT and were not confirmed.
_FORMAT_2 = (
    *(f"ALTER TABLE jobs ADD {name} TEXT" for name in ("language", "source_language")),
    "ALTER TABLE jobs ADD format INTEGER NOT NULL DEFAULT 1",
    "ALTER TABLE segments ADD kind TEXT NOT NULL DEFAULT 'mt'",
    "ALTER TABLE segments ADD repeat_of INTEGER",
    "ALTER TABLE segments ADD suggestion TEXT",
    *(f"ALTER TABLE segments ADD {name} INTEGER" for name in ("edits_before", "edits_after")),
)
_SEGMENTS = (
    "SELECT job, position, label, source, mt, shown, draft, draft_mode, post_edit, journal_entry, "
    "kind, repeat_of, suggestion FROM segments WHERE job = ?"
)


@dataclass(frozen=True)
class Savings:
    """The word edits from the raw MT, and from ape's correction, to the confirmed texts."""

    before: int
    after: int


@dataclass(frozen=True)
class Job:
    """`confirmed` of its `total` segments are confirmed. Locked ones do not count."""

    id: str
    name: str
    context: str
    is_study: bool
    notices: list[str]
    created_at: str
    language: str | None
    confirmed: int
    total: int
    # None in a study, where it would give the conditions away.
    savings: Savings | None


@dataclass(frozen=True)
class JobSegment:
    """`draft` is what was typed since the last confirmation, if anything.

    `repeat_of` is the position whose post-edit filled the draft in. `suggestion` is ape's
    correction when the segment was first confirmed.
    """

    job: str
    position: int
    label: str
    source: str | None
    mt: str
    shown: Shown
    draft: str | None
    draft_mode: Mode | None
    post_edit: str | None
    journal_entry: int | None
    kind: Kind
    repeat_of: int | None
    suggestion: str | None

    @property
    def has_mt(self) -> bool:
        """If not, `mt` is just the text that the file has."""
        return self.kind in ("mt", "engine")


class Jobs:
    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("jobs", [_FORMAT_1, _FORMAT_2])
        # Each confirmation is checked against the file.
        self.file = lru_cache(maxsize=8)(self._file)

    def create(
        self,
        upload: Upload,
        segments: Sequence[tuple[Segment, Kind]],
        notices: list[str],
        context: str,
        is_study: bool,
    ) -> Job:
        job = secrets.token_hex(6)
        shown = _assign(len(segments)) if is_study else ["corrected"] * len(segments)
        facts = (job, upload.name, upload.options, context, is_study, json.dumps(notices), now())
        with self._store.transaction() as database:
            row = (*facts, upload.content, *upload.languages)
            database.execute("INSERT INTO jobs VALUES (?,?,?,?,?,?,?,?,?,?,2)", row)
            database.executemany(
                "INSERT INTO segments (job, position, label, source, mt, shown, kind) "
                "VALUES (?,?,?,?,?,?,?)",
                [
                    (job, position, segment.id, segment.source, segment.text, shown[position], kind)
                    for position, (segment, kind) in enumerate(segments)
                ],
            )
        return self.job(job)

    def all(self) -> list[Job]:
        """The newest first."""
        return [
            self.job(row["id"]) for row in self._store.rows("SELECT id FROM jobs ORDER BY -rowid")
        ]

    def job(self, job: str) -> Job:
        query = (
            "SELECT name, context, is_study, notices, created_at, language FROM jobs WHERE id = ?"
        )
        name, context, is_study, notices, *facts = self._store.row("job", query, job)
        confirmed, total, before, after = self._store.row(
            "job",
            "SELECT count(CASE WHEN post_edit NOTNULL OR kind = 'confirmed' THEN 1 END), count(*), "
            "total(edits_before), total(edits_after) FROM segments "
            "WHERE job = ? AND kind != 'locked'",
            job,
        )
        savings = None if is_study else Savings(int(before), int(after))
        created_at, language = facts
        notices = json.loads(notices)
        return Job(
            job,
            name,
            context,
            bool(is_study),
            notices,
            created_at,
            language,
            confirmed,
            total,
            savings,
        )

    def _file(self, job: str) -> JobFile:
        query = "SELECT * FROM jobs WHERE id = ?"
        row = self._store.row("job", query, job)
        languages = Languages(row["language"], row["source_language"])
        upload = Upload(row["name"], row["content"], row["options"], languages)
        listed = [(one.label, one.mt, one.kind) for one in self.segments(job)]
        return JobFile(upload, listed, is_format_1=row["format"] == 1)

    def delete(self, job: str) -> None:
        with self._store.transaction() as database:
            database.execute("DELETE FROM jobs WHERE id = ?", [job])
        self.file.cache_clear()

    def segments(self, job: str) -> list[JobSegment]:
        return [JobSegment(*row) for row in self._store.rows(f"{_SEGMENTS} ORDER BY position", job)]

    def segment(self, job: str, position: int) -> JobSegment:
        query = f"{_SEGMENTS} AND position = ?"
        return JobSegment(*self._store.row("segment", query, job, position))

    def set_engine_mt(self, segment: JobSegment, mt: str) -> None:
        with self._store.transaction() as database:
            database.execute(
                "UPDATE segments SET mt = ?, kind = 'engine' "
                "WHERE job = ? AND position = ? AND kind = 'empty'",
                (mt, segment.job, segment.position),
            )

    def count_edits(self, segment: JobSegment, suggestion: str, post_edit: str) -> None:
        edits = [word_distance(start, post_edit) for start in (segment.mt, suggestion)]
        with self._store.transaction() as database:
            database.execute(
                "UPDATE segments SET suggestion = ?, edits_before = ?, edits_after = ? "
                "WHERE job = ? AND position = ?",
                (suggestion, *edits, segment.job, segment.position),
            )

    def fill_repeats(self, segment: JobSegment, post_edit: str) -> list[int]:
        """Gives the post-edit, as a draft, to the repeats that nobody has worked on."""
        repeats = (
            "job = ? AND position != ? AND coalesce(nullif(source, ''), mt) = nullif(?, '') "
            "AND kind IN ('mt', 'engine', 'empty') AND post_edit ISNULL "
            "AND (draft ISNULL OR repeat_of NOTNULL)"
        )
        values = (segment.job, segment.position, segment.source or segment.mt)
        with self._store.transaction() as database:
            found = database.execute(f"SELECT position FROM segments WHERE {repeats}", values)
            positions = [position for (position,) in found]
            database.execute(
                "UPDATE segments SET draft = ?, draft_mode = 'plain', repeat_of = ? "
                f"WHERE {repeats}",
                (post_edit, segment.position, *values),
            )
        return positions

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
