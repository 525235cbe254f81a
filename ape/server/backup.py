"""Copies what is stored beside a model, as it was at one moment, while it is in use."""

import os
import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ape.adapt.journal import is_cut_short, journal_of
from ape.errors import ApeError
from ape.server.store import database_of, preferences_of

_PATIENCE_SECONDS = 60


def back_up(model: Path, folder: Path) -> list[Path]:
    """`folder` must be new or empty, and appears whole. Returns the files that were copied."""
    databases = [path for path in (database_of(model), journal_of(model)) if path.exists()]
    if not databases:
        raise ApeError(f"{model} has no journal and no jobs yet, so there is nothing to back up.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ApeError(f"{folder} exists. Name a new folder, so that no backup is overwritten.")
    others = [path for path in [preferences_of(model)] if path.exists()]
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=f".{folder.name}.", dir=folder.parent) as temporary:
        aside = Path(temporary) / folder.name
        aside.mkdir()
        with _snapshots(databases) as readers:
            for path, reader in zip(databases, readers, strict=True):
                with _explaining(path), closing(sqlite3.connect(aside / path.name)) as copy:
                    reader.backup(copy)
                    (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
                    if verdict != "ok":
                        raise sqlite3.DatabaseError(verdict)
        for path in others:
            shutil.copyfile(path, aside / path.name)
        aside.rename(folder)
    return [*databases, *others]


@contextmanager
def _snapshots(databases: Sequence[Path]) -> Iterator[list[sqlite3.Connection]]:
    """Writers wait only until each file's reading has begun, so all show the same moment."""
    with ExitStack() as reading:
        readers = []
        with ExitStack() as locking:
            for path in databases:
                with _explaining(path):
                    if is_cut_short(path):
                        raise sqlite3.DatabaseError("it was cut short")
                    if os.access(path, os.W_OK):
                        locking.enter_context(closing(_connect(path))).execute("BEGIN IMMEDIATE")
                    readers.append(reading.enter_context(closing(_connect(path))))
                    readers[-1].execute("BEGIN")
                    readers[-1].execute("SELECT count(*) FROM sqlite_master").fetchone()
        yield readers


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=_PATIENCE_SECONDS, isolation_level=None)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise ApeError(
            f"{path} cannot be copied ({error}), so no backup was made. Check the file, and the "
            "space and permissions for the copy. Keep your earlier backups."
        ) from None
