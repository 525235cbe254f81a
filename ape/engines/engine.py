"""What all engines share: each text is sent once, in batches, and may be kept in a cache."""

import hashlib
import json
import sqlite3
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from ape.errors import ApeError

_APPLICATION_ID = int.from_bytes(b"apeC")
_FORMAT_VERSION = 1


class EngineError(ApeError):
    """The engine failed, which is no fault of the text."""


class BatchTooLargeError(EngineError):
    """The engine may take the same texts in smaller batches."""


class EngineRequest(NamedTuple):
    source: str
    target: str
    is_html: bool
    # On the clock of time.monotonic.
    deadline: float | None

    def seconds_left(self) -> float | None:
        """Raises TimeoutError if there are none."""
        left = None if self.deadline is None else self.deadline - time.monotonic()
        if left is not None and left <= 0:
            raise TimeoutError
        return left


class TranslationCache:
    """An SQLite file of translations, by a hash of the question. Processes may share it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as database:
            database.execute("BEGIN IMMEDIATE")
            application, version, tables = database.execute(
                "SELECT *, (SELECT count(*) FROM sqlite_master) "
                "FROM pragma_application_id, pragma_user_version"
            ).fetchone()
            if tables and (application, version) != (_APPLICATION_ID, _FORMAT_VERSION):
                raise sqlite3.DatabaseError("it is not a cache of this version of ape")
            database.execute("CREATE TABLE IF NOT EXISTS texts (key BLOB PRIMARY KEY, text TEXT)")
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {_FORMAT_VERSION}")

    def find(self, question: Sequence[object], texts: Iterable[str]) -> dict[str, str]:
        query = "SELECT text FROM texts WHERE key = ?"
        with self._opened() as database:
            return {
                text: found
                for text in texts
                for (found,) in database.execute(query, [_key(question, text)])
            }

    def keep(self, question: Sequence[object], translations: Mapping[str, str]) -> None:
        rows = [(_key(question, text), found) for text, found in translations.items()]
        with self._opened() as database:
            database.executemany("REPLACE INTO texts VALUES (?, ?)", rows)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path, timeout=30)) as database, database:
                yield database
        except sqlite3.Error as error:
            raise EngineError(
                f"{self.path} cannot be used as a cache ({error}). Name another file."
            ) from None


def _key(question: Sequence[object], text: str) -> bytes:
    return hashlib.sha256(json.dumps([*question, text]).encode()).digest()


class Engine(ABC):
    """Several threads may use one at once."""

    reads_html = True
    most_texts = 50
    # Of the texts as JSON. DeepL takes 128 KiB in a request.
    most_bytes = 120 << 10
    batches_at_once = 1

    def __init__(self, identity: str, cache: TranslationCache | None) -> None:
        """`identity` has all that decides the engine's output, and no secret."""
        self._identity, self._cache = identity, cache

    @abstractmethod
    def ask(self, texts: list[str], request: EngineRequest) -> list[str]:
        """Translates one batch of different texts, none of them blank."""

    def translate(
        self,
        texts: Sequence[str],
        source: str,
        target: str,
        is_html: bool = False,
        timeout: float | None = None,
    ) -> list[str]:
        """Raises EngineError, or TimeoutError. The batches done by then are in the cache."""
        deadline = None if timeout is None else time.monotonic() + timeout
        request = EngineRequest(source, target, is_html, deadline)
        question = (self._identity, source, target, is_html)
        wanted = list(dict.fromkeys(text for text in texts if text.strip()))
        known = self._cache.find(question, wanted) if self._cache else {}

        def fetch(batch: list[str]) -> dict[str, str]:
            try:
                found = dict(zip(batch, self.ask(batch, request), strict=True))
            except BatchTooLargeError:
                if len(batch) == 1:
                    raise
                return fetch(batch[: len(batch) // 2]) | fetch(batch[len(batch) // 2 :])
            if self._cache:
                self._cache.keep(question, found)
            return found

        batches = list(self._batches(text for text in wanted if text not in known))
        with ThreadPoolExecutor(self.batches_at_once) as pool:
            for found in (pool.map if self.batches_at_once > 1 else map)(fetch, batches):
                known |= found
        return [known.get(text, text) for text in texts]

    def _batches(self, texts: Iterable[str]) -> Iterator[list[str]]:
        batch: list[str] = []
        size = 0
        for text in texts:
            needed = len(json.dumps(text)) + 2
            if batch and (len(batch) == self.most_texts or size + needed > self.most_bytes):
                yield batch
                batch, size = [], 0
            batch.append(text)
            size += needed
        if batch:
            yield batch
