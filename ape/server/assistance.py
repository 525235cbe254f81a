"""The interactive search, with the weights last re-tuned on this server's editing logs."""

import threading
from collections.abc import Iterable
from pathlib import Path

from ape.interactive.assistant import Assistant
from ape.interactive.preferences import Preferences
from ape.interactive.retuning import Record, Retuning, retune
from ape.model.corrector import Corrector
from ape.server import editing_log


class Assistance:
    def __init__(self, corrector: Corrector, path: Path) -> None:
        self._corrector, self._path = corrector, path
        self._retuning = threading.Lock()
        self.assistant = Assistant(corrector, Preferences.load(path, corrector.model))

    def retune(self, confirmed: Iterable[editing_log.Record]) -> Retuning:
        records = [
            Record(record.mt, record.source, record.last_suggestion or record.mt, record.pe)
            for record in confirmed
        ]
        with self._retuning:
            result = retune(self._corrector, records)
            if result.preferences is not None:
                result.preferences.save(self._path, self._corrector.model)
                self.assistant = Assistant(self._corrector, result.preferences)
        return result
