"""What the routes work with."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ape.corpus.languages import Languages
from ape.editor import PostEditor
from ape.interactive.assistant import Assistant
from ape.interactive.preferences import Preferences
from ape.interactive.retuning import LoggedEdit, Retuning, retune
from ape.model.corrector import Corrector
from ape.server import editing_log
from ape.server.editing_log import EditingLog
from ape.server.jobs import Jobs
from ape.server.polls import Polls
from ape.server.rypt_store import JudgmentStore
from ape.server.translator_ratings import TranslatorRatings
from ape.server.upstream import Upstream
from ape.server.weblate import ServedMt


class Assistance:
    """The interactive search, with the weights last re-tuned on this server's editing logs."""

    def __init__(self, corrector: Corrector, path: Path) -> None:
        self._corrector, self._path = corrector, path
        self._retuning = threading.Lock()
        self.assistant = Assistant(corrector, Preferences.load(path, corrector.model))

    def retune(self, confirmed: Iterable[editing_log.TimedSegment]) -> Retuning:
        records = [
            LoggedEdit(record.mt, record.source, record.last_suggestion or record.mt, record.pe)
            for record in confirmed
        ]
        with self._retuning:
            result = retune(self._corrector, records)
            if result.preferences is not None:
                result.preferences.save(self._path, self._corrector.model)
                self.assistant = Assistant(self._corrector, result.preferences)
        return result


@dataclass(frozen=True)
class Services:
    """One version of one model, with what is stored beside it."""

    editor: PostEditor
    # The model as it was named, with no link followed. What the server writes goes beside it.
    model_path: Path
    assistance: Assistance
    jobs: Jobs
    log: EditingLog
    polls: Polls
    ratings: TranslatorRatings
    judgments: JudgmentStore
    served_mt: ServedMt
    upstream: Upstream | None
    languages: Languages
