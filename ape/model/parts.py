"""Each training step leaves a part: a folder of arrays and one JSON file of facts."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ape.arrays import Arrays, load_arrays, save_arrays

_FACTS = "part.json"


@dataclass(frozen=True)
class Parts:
    """`facts` go into the model's manifest; `findings` are for the training report alone."""

    arrays: Arrays = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    findings: dict[str, Any] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def save(self, folder: Path) -> None:
        save_arrays(folder, self.arrays)
        text = {"facts": self.facts, "findings": self.findings, "notices": self.notices}
        (folder / _FACTS).write_text(json.dumps(text, allow_nan=False), encoding="ascii")

    @classmethod
    def load(cls, folders: Iterable[Path]) -> "Parts":
        parts = cls()
        for folder in folders:
            text = json.loads((folder / _FACTS).read_bytes())
            parts.arrays.update(load_arrays(folder))
            parts.facts.update(text["facts"])
            parts.findings.update(text["findings"])
            parts.notices.extend(text["notices"])
        return parts
