"""Writes learnt pairs as a dump that training reads."""

import json
from collections.abc import Sequence
from pathlib import Path

from ape.adapt.journal import Entry
from ape.corpus.output import open_output
from ape.errors import ApeError


def write_dump(entries: Sequence[Entry], path: Path) -> None:
    if not path.name.lower().endswith((".jsonl", ".jsonl.gz")):
        raise ApeError(f"{path}: an export is JSON Lines, so end its name in .jsonl.")
    with open_output(path) as file:
        for entry in entries:
            fields = {"id": entry.id, "src": entry.source, "mt": entry.mt, "pe": entry.post_edit}
            file.write(json.dumps(fields, ensure_ascii=False).encode() + b"\n")
