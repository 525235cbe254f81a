"""The organiser's ratings of translators, which weight the mean gain in productivity."""

from ape.judge.productivity import Quality
from ape.server.store import Store

_FORMAT_1 = (
    """CREATE TABLE qualities (
        translator TEXT PRIMARY KEY, score REAL NOT NULL, level REAL NOT NULL)""",
)


class TranslatorRatings:
    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("qualities", [_FORMAT_1])

    def set(self, translator: str, quality: Quality) -> None:
        with self._store.transaction() as database:
            row = (translator, quality.score, quality.level)
            database.execute("REPLACE INTO qualities VALUES (?,?,?)", row)

    def all(self) -> dict[str, Quality]:
        rows = self._store.rows("SELECT translator, score, level FROM qualities")
        return {translator: Quality(score, level) for translator, score, level in rows}
