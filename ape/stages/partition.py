"""Says of every pair of every dump where it goes: to train, dev or test, or why to none."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

import numpy as np

from ape.arrays import load_arrays, save_arrays
from ape.corpus.cleaning.filters import Drop
from ape.corpus.pair import Pair
from ape.corpus.split import Side, pair_keys
from ape.stages.job import notice, read_json, write_json
from ape.stages.pairs import load_pairs, save_pairs
from ape.stages.provenance import write_provenance
from ape.stages.split import load_split

_FEW = 30
_CONSEQUENCE = {
    "dev": "so tuning and the safety check have little to go by",
    "test": "so the scores say little",
}


def run(
    cleaned: list[Path],
    names: list[str],
    contents: list[str],
    dev: Path | None,
    test: Path | None,
    split: Path,
    out: Path,
) -> None:
    keys = np.concatenate([load_arrays(folder)["keys"] for folder in cleaned])
    sides = load_split(split).sides(keys)
    first = np.zeros(len(sides), bool)
    first[np.unique(pair_keys(keys), return_index=True)[1]] = True
    held_out = {"dev": load_pairs(dev) if dev else [], "test": load_pairs(test) if test else []}
    origins, start = [], 0
    reasons: Counter[str] = Counter()
    with (out / "dropped.jsonl").open("w", encoding="utf-8", errors="backslashreplace") as file:
        for number, (folder, name) in enumerate(zip(cleaned, names, strict=True)):
            pairs, dropped = load_pairs(folder), _load_dropped(folder)
            if not pairs:
                notice(f"{name} has no pair to learn from.")
            side, new = sides[start : start + len(pairs)], first[start : start + len(pairs)]
            start += len(pairs)
            for row in np.flatnonzero((side != Side.TRAIN) | ~new).tolist():
                if side[row] == Side.REPEAT:
                    dropped.append(Drop(pairs[row], "in dev or test"))
                elif not new[row]:
                    dropped.append(Drop(pairs[row], "duplicate", "of an earlier pair"))
                else:
                    held_out[Side(side[row]).name.lower()].append(pairs[row])
            lines = np.array([pair.line for pair in pairs], np.uint32)[(side == Side.TRAIN) & new]
            origins.append(np.column_stack([np.full_like(lines, number), lines]))
            reasons.update(drop.reason for drop in dropped)
            _write_dropped(file, name, dropped)
    # Of the rows that were tokenised and aligned, those that no other dump had before.
    rows = np.flatnonzero(first[sides == Side.TRAIN])
    save_arrays(out, {"rows": rows, "origins": np.concatenate(origins)})
    for part, pairs in held_out.items():
        save_pairs(out / part, pairs)
        if len(pairs) < _FEW:
            notice(f"The {part} set has only {len(pairs)} segment(s), {_CONSEQUENCE[part]}.")
    sizes = {"train": len(rows)} | {part: len(pairs) for part, pairs in held_out.items()}
    read = len(sides) + sum(len(read_json(folder / "dropped.json")) for folder in cleaned)
    summary = {
        "dumps": names,
        "read": read,
        "dropped": dict(reasons.most_common()),
        **sizes,
    }
    write_json(out / "summary.json", summary)
    write_provenance(out, names, contents)


def _load_dropped(folder: Path) -> list[Drop]:
    return [Drop(Pair(*pair), *why) for pair, *why in read_json(folder / "dropped.json")]


def _write_dropped(file: TextIO, dump: str, dropped: Iterable[Drop]) -> None:
    for pair, reason, detail in sorted(dropped, key=lambda drop: drop.pair.line):
        entry = {"dump": dump, "line": pair.line, "reason": reason, "detail": detail}
        print(json.dumps(entry | pair._asdict(), ensure_ascii=False), file=file)
