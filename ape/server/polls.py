"""Blind polls in the store. A ballot's order is drawn for each rater, and kept here alone."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Row
from typing import Literal

from ape.errors import ApeError
from ape.judge.polling import Preference
from ape.server.store import NotFoundError, Store

Choice = Literal["first", "second", "uncertain"]

_FORMAT_1 = (
    """CREATE TABLE polls (
        job TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, id TEXT NOT NULL UNIQUE)""",
    """CREATE TABLE poll_segments (
        job TEXT NOT NULL REFERENCES polls ON DELETE CASCADE, position INTEGER NOT NULL,
        corrected TEXT NOT NULL, PRIMARY KEY (job, position))""",
    """CREATE TABLE ballots (
        id TEXT PRIMARY KEY, job TEXT NOT NULL, position INTEGER NOT NULL, rater TEXT NOT NULL,
        first TEXT NOT NULL CHECK (first IN ('raw', 'corrected')), preference TEXT,
        UNIQUE (job, position, rater),
        FOREIGN KEY (job, position) REFERENCES poll_segments ON DELETE CASCADE)""",
)
_BALLOTS = (
    "SELECT ballots.id, rater, position, source, mt AS raw, corrected, first, preference "
    "FROM ballots JOIN poll_segments USING (job, position) JOIN segments USING (job, position) "
    "WHERE job = ?"
)
_OTHER: dict[str, Preference] = {"raw": "corrected", "corrected": "raw"}


@dataclass(frozen=True)
class Ballot:
    id: str
    source: str | None
    first: str
    second: str


class Polls:
    """A poll has an id of its own, since the job's would lead a rater to the raw MT."""

    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("polls", [_FORMAT_1])

    def create(self, job: str, corrected: Mapping[int, str]) -> None:
        """`corrected` has the text for each polled position."""
        with self._store.transaction() as database:
            query = "INSERT OR IGNORE INTO polls VALUES (?, ?)"
            if not database.execute(query, (job, secrets.token_hex(6))).rowcount:
                raise ApeError("This job has a poll already. For another, open the file again.")
            database.executemany(
                "INSERT INTO poll_segments VALUES (?,?,?)",
                [(job, position, text) for position, text in corrected.items()],
            )

    def id_for(self, job: str) -> str | None:
        rows = self._store.rows("SELECT id FROM polls WHERE job = ?", job)
        return rows[0]["id"] if rows else None

    def job_of(self, poll: str) -> str:
        return str(self._store.row("poll", "SELECT job FROM polls WHERE id = ?", poll)["job"])

    def size(self, job: str) -> int:
        return self._store.count("SELECT count(*) FROM poll_segments WHERE job = ?", job)

    def count_votes(self, job: str, rater: str) -> int:
        query = "SELECT count(preference) FROM ballots WHERE job = ? AND rater = ?"
        return self._store.count(query, job, rater)

    def next_ballot(self, job: str, rater: str) -> Ballot | None:
        """The same one until it is cast. All raters go through the segments in the job's order."""
        with self._store.transaction() as database:
            (position,) = database.execute(
                "SELECT min(position) FROM poll_segments WHERE job = ? AND position NOT IN "
                "(SELECT position FROM ballots WHERE job = ? AND rater = ? AND preference NOTNULL)",
                (job, job, rater),
            ).fetchone()
            if position is None:
                return None
            database.execute(
                "INSERT OR IGNORE INTO ballots VALUES (?,?,?,?,?,NULL)",
                (secrets.token_hex(8), job, position, rater, secrets.choice(list(_OTHER))),
            )
            query = f"{_BALLOTS} AND position = ? AND rater = ?"
            row = database.execute(query, (job, position, rater)).fetchone()
        return Ballot(row["id"], row["source"], row[row["first"]], row[_OTHER[row["first"]]])

    def cast(self, job: str, ballot: str, choice: Choice) -> None:
        """Casting it again replaces the vote."""
        with self._store.transaction() as database:
            query = "SELECT first FROM ballots WHERE job = ? AND id = ?"
            row = database.execute(query, (job, ballot)).fetchone()
            if row is None:
                raise NotFoundError("There is no such ballot. Load the page again.")
            preference = {"first": row["first"], "second": _OTHER[row["first"]]}.get(choice, choice)
            database.execute("UPDATE ballots SET preference = ? WHERE id = ?", (preference, ballot))

    def votes(self, job: str) -> list[Row]:
        return self._store.rows(f"{_BALLOTS} AND preference NOTNULL ORDER BY position, rater", job)
