"""The learnt pairs of a model: an SQLite file beside its folder, which retraining leaves alone."""

import os
import threading
import time
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ape.errors import ApeError, ApeWarning

if TYPE_CHECKING:
    from sqlite3 import Connection

FORMAT_VERSION = 2
APPLICATION = int.from_bytes(b"APEj")
# SQLite's default.
PAGE_BYTES = 4096
_PATIENCE_SECONDS = 60
_LARGEST_ID = 2**63 - 1
# AUTOINCREMENT never gives the id of a withdrawn entry to another.
_SCHEMA = (
    """CREATE TABLE entries (
        id INTEGER PRIMARY KEY AUTOINCREMENT, context TEXT NOT NULL,
        mt TEXT NOT NULL, post_edit TEXT NOT NULL, source TEXT,
        model TEXT NOT NULL, lesson BLOB NOT NULL)""",
    "CREATE INDEX entries_by_context ON entries (context, id)",
    "CREATE TABLE withdrawals (number INTEGER PRIMARY KEY AUTOINCREMENT, entry INTEGER NOT NULL)",
    f"PRAGMA application_id = {APPLICATION}",
)
# Format 1 lacks this, and gets it with its first switch.
_SWITCHES = (
    """CREATE TABLE switches (
        context TEXT NOT NULL, rule TEXT NOT NULL, switch TEXT NOT NULL,
        old TEXT NOT NULL, new TEXT NOT NULL, PRIMARY KEY (context, rule))""",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class Entry(NamedTuple):
    id: int
    mt: str
    post_edit: str
    source: str | None


class Record(NamedTuple):
    """`lesson` is the pair's packed `Update`, and `model` the one that learnt it."""

    entry: Entry
    model: str
    lesson: bytes


class Position(NamedTuple):
    """How far a reader has come. `opening` changes when the file is replaced or removed."""

    opening: int = 0
    entry: int = 0
    withdrawal: int = 0


class News(NamedTuple):
    records: list[Record]
    withdrawn: list[int]
    position: Position
    # All of the context's: (rule, switch, old, new).
    switched: list[tuple[str, ...]]


def journal_of(model: Path) -> Path:
    """Links are not followed, so a link to a read-only model gets a journal beside the link."""
    return Path(f"{os.path.abspath(model)}.journal")  # noqa: PTH100


def is_cut_short(path: Path) -> bool:
    """SQLite notices a missing page, but fills a page that ends early with zeros."""
    try:
        return path.stat().st_size % PAGE_BYTES > 0
    except OSError:
        return False


class Journal:
    """For any number of threads and processes. The file is made by the first entry."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._connection: Connection | None = None
        self._opened: tuple[int, ...] | None = None
        self._opening = 0

    def append(
        self, context: str, mt: str, post_edit: str, source: str | None, model: str, lesson: bytes
    ) -> int:
        """The entry is on disk when this returns."""
        with self._transaction(write=True) as database:
            assert database is not None
            row = (context, mt, post_edit, source, model, lesson)
            cursor = database.execute("INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?)", row)
        return int(cursor.lastrowid or 0)

    def withdraw(self, context: str, entry: int) -> None:
        if self.path.exists() and 0 < entry <= _LARGEST_ID:
            with self._transaction(write=True) as database:
                assert database is not None
                query = "DELETE FROM entries WHERE id = ? AND context = ?"
                if database.execute(query, (entry, context)).rowcount:
                    database.execute("INSERT INTO withdrawals VALUES (NULL, ?)", (entry,))
                    return
        raise ApeError(
            f"{self.path} has no entry {entry} in the context {context!r}. "
            "An export lists the entries with their ids."
        )

    def switch(self, context: str, rule: str, switch: str, old: str, new: str) -> None:
        with self._transaction(write=True) as database:
            assert database is not None
            for statement in () if _has_switches(database) else _SWITCHES:
                database.execute(statement)
            database.execute("DELETE FROM switches WHERE context = ? AND rule = ?", (context, rule))
            if switch != "on":
                row = (context, rule, switch, old, new)
                database.execute("INSERT INTO switches VALUES (?, ?, ?, ?, ?)", row)

    def fill(
        self,
        entries: Sequence[Sequence[object]],
        switches: Sequence[Sequence[object]],
        last_entry: int,
        withdrawals: int,
    ) -> None:
        """Writes whole rows into a new journal, which is then one closed file."""
        with self._transaction(write=True) as database:
            assert database is not None
            counters = [("entries", last_entry), ("withdrawals", withdrawals)]
            database.executemany("INSERT INTO sqlite_sequence VALUES (?, ?)", counters)
            database.executemany("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)", entries)
            database.executemany("REPLACE INTO switches VALUES (?, ?, ?, ?, ?)", switches)
        database.close()
        self._connection = None

    def has_entries(self, context: str) -> bool:
        """Or switches."""
        with self._transaction(write=False) as database:
            query = "SELECT 1 FROM entries WHERE context = ? LIMIT 1"
            return bool(
                database
                and (database.execute(query, (context,)).fetchone() or _switched(database, context))
            )

    def entries(self, context: str) -> list[Entry]:
        return [record.entry for record in self.news(context, Position()).records]

    def news(self, context: str, since: Position) -> News:
        """Starts from the beginning if the file is no longer the one that `since` speaks of."""
        with self._transaction(write=False) as database:
            if since.opening != self._opening:
                since = Position(self._opening)
            if database is None:
                return News([], [], since, [])
            rows = database.execute(
                "SELECT id, mt, post_edit, source, model, lesson FROM entries "
                "WHERE context = ? AND id > ? ORDER BY id",
                (context, since.entry),
            ).fetchall()
            gone = database.execute(
                "SELECT number, entry FROM withdrawals WHERE number > ? ORDER BY number",
                (since.withdrawal,),
            ).fetchall()
            switched = _switched(database, context)
        position = Position(
            since.opening,
            rows[-1][0] if rows else since.entry,
            gone[-1][0] if gone else since.withdrawal,
        )
        records = [Record(Entry(*row[:4]), *row[4:]) for row in rows]
        return News(records, [entry for _, entry in gone], position, switched)

    @contextmanager
    def _transaction(self, write: bool) -> Iterator["Connection | None"]:
        """A reader gets None while there is no journal."""
        with self._lock:
            if self._opened != self._identity():
                if self._connection and self._opened and self._opened[0] == os.getpid():
                    self._connection.close()
                self._connection, self._opened = None, None
                self._opening += 1
            if not write and not self.path.exists():
                yield None
                return
            if is_cut_short(self.path):
                raise ApeError(
                    f"{self.path} cannot be used (it was cut short, as by a copy that did not "
                    f"finish). {self._remedy_for_damage()}"
                )
            import sqlite3

            try:
                database = self._connection or self._connect()
                if write:
                    _use_write_ahead_log(database, self.path)
                with database:
                    database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    ready = _is_ready(database, self.path)
                    for statement in (*_SCHEMA, *_SWITCHES) if write and not ready else ():
                        database.execute(statement)
                    yield database if write or ready else None
            except sqlite3.Error as error:
                raise self._explained(error) from error

    def _identity(self) -> tuple[int, ...] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        # A connection must not be used across a fork.
        return os.getpid(), status.st_dev, status.st_ino, self._is_frozen()

    def _is_frozen(self) -> bool:
        """Without a log, and without the right to make one, SQLite reads only a constant file."""
        path = self.path.resolve()
        return not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()

    def _connect(self) -> "Connection":
        import sqlite3

        self._warn_if_emptied()
        database = sqlite3.connect(
            self.path.absolute().as_uri() + "?immutable=1" * self._is_frozen(),
            timeout=_PATIENCE_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )
        # Closing folds the log into the file.
        weakref.finalize(self, database.close)
        database.execute("PRAGMA synchronous = FULL")
        database.execute("PRAGMA secure_delete = ON")
        self._connection, self._opened = database, self._identity()
        return database

    def _explained(self, error: Exception) -> ApeError:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM")):
            remedy = "Check its permissions, or use the model through a link in a folder of yours."
        elif name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            remedy = "Check the disk and its free space."
        elif name.startswith("SQLITE_BUSY"):
            remedy = "Close the program that holds it."
        else:
            remedy = f"It was cut short or damaged. {self._remedy_for_damage()}"
        return ApeError(f"{self.path} cannot be used ({error}). {remedy}")

    def _remedy_for_damage(self) -> str:
        model = str(self.path).removesuffix(".journal")
        return f"Restore it from a backup, or save what is left with `ape recover {model}`."

    def _warn_if_emptied(self) -> None:
        """Only a warning, since a kill before the first entry also leaves an empty file."""
        # Another process may just be making it.
        for _ in range(20):
            if not self.path.is_file() or self.path.stat().st_size:
                return
            time.sleep(0.01)
        warnings.warn(
            f"{self.path} is an empty file. If it held post-edits, it was cut short: restore it "
            "from a backup. Otherwise delete it.",
            ApeWarning,
            stacklevel=1,
        )


def _has_switches(database: "Connection") -> bool:
    return bool(database.execute("PRAGMA user_version").fetchone()[0] >= 2)


def _switched(database: "Connection", context: str) -> list[tuple[str, ...]]:
    query = "SELECT rule, switch, old, new FROM switches WHERE context = ? ORDER BY rule"
    return database.execute(query, (context,)).fetchall() if _has_switches(database) else []


def _is_ready(database: "Connection", path: Path) -> bool:
    """False for an empty file, as a kill before the first entry leaves it."""
    application, version, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION:
        raise ApeError(f"{path} is not a journal of ape. Move it away.")
    if version > FORMAT_VERSION:
        raise ApeError(
            f"{path} has format {version}, and this ape reads up to {FORMAT_VERSION}. Upgrade ape."
        )
    return bool(tables)


def _use_write_ahead_log(database: "Connection", path: Path) -> None:
    """With the log an entry costs one flush rather than five, and readers never wait."""
    import sqlite3

    deadline = time.monotonic() + _PATIENCE_SECONDS
    while database.execute("PRAGMA journal_mode").fetchone()[0] != "wal":
        _is_ready(database, path)
        try:
            database.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            # Here SQLite does not wait for another process by itself.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
