"""Cleans one dump."""

from collections import Counter
from pathlib import Path

from ape.arrays import save_arrays
from ape.corpus.cleaning import CleanSettings
from ape.corpus.cleaning.filters import clean
from ape.corpus.split import side_keys
from ape.stages.job import notice, write_json
from ape.stages.pairs import load_pairs, save_pairs


def run(pairs: Path, name: str, lang: str, settings: CleanSettings, out: Path) -> None:
    kept, dropped = clean(load_pairs(pairs), settings, lang, name)
    save_pairs(out, kept)
    save_arrays(out, {"keys": side_keys(kept)})
    write_json(out / "dropped.json", dropped)
    flawed = Counter(drop.reason for drop in dropped if drop.reason != "duplicate")
    if kept and flawed.total() > len(kept):
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in flawed.most_common())
        notice(f"{name}: cleaning dropped most pairs ({reasons}).")
