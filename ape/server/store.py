"""The server's SQLite file. Each part brings its own tables, with a version of its own."""

import os
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ape.adapt.journal import is_cut_short
from ape.errors import ApeError

_APPLICATION_ID = int.from_bytes(b"apeS")


def database_of(model: Path) -> Path:
    """Beside the model, since retraining replaces the folder. Links are not followed."""
    return Path(f"{os.path.abspath(model)}.server.sqlite")  # noqa: PTH100


def preferences_of(model: Path) -> Path:
    return database_of(model).with_suffix(".preferences.json")


class NotFoundError(Exception):
    pass


class Store:
    """Threads take turns. A transaction is on the disk when its block ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        if is_cut_short(path):
            raise ApeError(
                f"{path} was cut short, or is not a database. Move it away, and put a backup in "
                "its place if you have one."
            )
        try:
            self._connection = sqlite3.connect(
                path, timeout=30, isolation_level=None, check_same_thread=False
            )
            self._connection.row_factory = sqlite3.Row
            self._prepare()
        except sqlite3.Error as error:
            raise ApeError(
                f"{path} cannot be opened ({error}). Move it away, or serve a link to the model "
                "from a folder that you can write to."
            ) from error

    def _prepare(self) -> None:
        run = self._connection.execute
        is_empty = not run("SELECT 1 FROM sqlite_master").fetchone()
        if not is_empty and run("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise sqlite3.DatabaseError("it is not a database of `ape serve`")
        run(f"PRAGMA application_id = {_APPLICATION_ID}")
        run("PRAGMA journal_mode = WAL")
        run("PRAGMA synchronous = FULL")
        run("PRAGMA foreign_keys = ON")
        run("CREATE TABLE IF NOT EXISTS formats (part TEXT PRIMARY KEY, version INTEGER NOT NULL)")

    def add_tables(self, part: str, versions: Sequence[Sequence[str]]) -> None:
        """`versions[n]` has the statements that take the part from format n to format n + 1."""
        with self.transaction() as database:
            row = database.execute("SELECT version FROM formats WHERE part = ?", [part]).fetchone()
            found = row["version"] if row else 0
            if found > len(versions):
                raise ApeError(
                    f"{self.path} holds {part} in format {found}, and this ape reads up to "
                    f"{len(versions)}. Upgrade ape."
                )
            for statements in versions[found:]:
                for statement in statements:
                    database.execute(statement)
            database.execute("REPLACE INTO formats VALUES (?, ?)", [part, len(versions)])

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock, self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield self._connection

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        with self._lock:
            return self._connection.execute(query, values).fetchall()

    def row(self, kind: str, query: str, *values: object) -> sqlite3.Row:
        """The first, which must exist. `kind` names what is looked for."""
        for row in self.rows(query, *values):
            return row
        raise NotFoundError(f"There is no such {kind}. It may have been deleted.")

    def count(self, query: str, *values: object) -> int:
        return int(self.rows(query, *values)[0][0])

    def close(self) -> None:
        with self._lock:
            self._connection.close()
