"""Cleans a file of text in the language of the post-edits."""

import json
from pathlib import Path

from ape.corpus.cleaning import CleanSettings
from ape.corpus.cleaning.language import foreign_lines
from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.stages.job import write_json


def run(text: str, lang: str, settings: CleanSettings, out: Path) -> None:
    location = Location.parse(text)
    lines = read_lines(location.path or text, location.encoding)
    foreign = foreign_lines(lines, lang, text) if settings.language else {}
    with (out / "dropped.jsonl").open("w", encoding="utf-8") as file:
        for row, language in sorted(foreign.items()):
            entry = {"line": row + 1, "reason": "language", "detail": language, "text": lines[row]}
            print(json.dumps(entry, ensure_ascii=False), file=file)
    kept = [line for row, line in enumerate(lines) if row not in foreign and line.strip()]
    write_json(out / "lines.json", kept)
