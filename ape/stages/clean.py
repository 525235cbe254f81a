"""The jobs that drop what must not be learnt from."""

import json
from collections import Counter
from pathlib import Path

from ape.arrays import save_arrays
from ape.corpus.cleaning import CleanSettings, filters
from ape.corpus.cleaning.language import foreign_lines
from ape.corpus.lines import read_lines
from ape.corpus.location import Location
from ape.corpus.split import side_keys
from ape.stages.job import notice, write_json
from ape.stages.pairs import load_pairs, save_pairs


def clean(pairs: Path, name: str, lang: str, settings: CleanSettings, out: Path) -> None:
    """Cleans one dump."""
    kept, dropped = filters.clean(load_pairs(pairs), settings, lang, name)
    save_pairs(out, kept)
    save_arrays(out, {"keys": side_keys(kept)})
    write_json(out / "dropped.json", dropped)
    flawed = Counter(drop.reason for drop in dropped if drop.reason != "duplicate")
    if kept and flawed.total() > len(kept):
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in flawed.most_common())
        notice(f"{name}: cleaning dropped most pairs ({reasons}).")


def clean_monolingual(text: str, lang: str, settings: CleanSettings, out: Path) -> None:
    """Cleans a file of text in the language of the post-edits."""
    location = Location.parse(text)
    lines = read_lines(location.path or text, location.encoding)
    foreign = foreign_lines(lines, lang, text) if settings.language else {}
    with (out / "dropped.jsonl").open("w", encoding="utf-8") as file:
        for row, language in sorted(foreign.items()):
            entry = {"line": row + 1, "reason": "language", "detail": language, "text": lines[row]}
            print(json.dumps(entry, ensure_ascii=False), file=file)
    kept = [line for row, line in enumerate(lines) if row not in foreign and line.strip()]
    write_json(out / "lines.json", kept)
