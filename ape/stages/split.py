"""The jobs that set dev and test apart."""

import json
from collections import Counter
from dataclasses import asdict
from itertools import compress
from pathlib import Path

import numpy as np

from ape.arrays import load_arrays, save_arrays
from ape.corpus.pair import Pair
from ape.corpus.split import Keys, Side, Split, pair_keys, side_keys
from ape.errors import ApeError
from ape.metrics.stems import doubt_about_code
from ape.model.settings import LATEST_PAIRS
from ape.stages.job import notice, read_json, write_json
from ape.stages.pairs import load_pairs, load_post_edits, save_pairs
from ape.stages.provenance import write_provenance
from ape.text.tokeniser import Tokeniser

_SAMPLE = 2500
_FEW = 30
_CONSEQUENCE = {
    "dev": "so tuning and the safety check have little to go by",
    "test": "so the scores say little",
}


def split(
    cleaned: list[Path],
    names: list[str],
    dev: Path | None,
    test: Path | None,
    basis: dict[str, object],
    lang: str,
    out: Path,
) -> None:
    """Fixes what later dumps must share with the first ones: the split and the tokeniser."""
    if doubt := doubt_about_code(lang):
        notice(f"{doubt} Training goes on without a language filter and a stemmer.")
    keys = np.concatenate([load_arrays(folder)["keys"] for folder in cleaned])
    if not len(keys):
        raise ApeError(f"{', '.join(names)}: there is nothing to learn from. {_why_empty(cleaned)}")
    split = Split.for_corpus(keys, _given_keys(dev), _given_keys(test))
    if Side.TRAIN not in split.sides(keys):
        raise ApeError(
            f"{', '.join(names)}: every segment also stands in dev or test, so none is left to "
            "learn from. Give other dev and test sets, or none, and ape splits them off."
        )
    step = max(1, len(keys) // _SAMPLE)
    sample = (text for folder in cleaned for text in load_post_edits(folder)[::step])
    save_arrays(out, {"given": split.given})
    write_json(out / "shares.json", [split.dev_share, split.test_share])
    write_json(out / "tokeniser.json", asdict(Tokeniser.for_corpus(sample)))
    write_json(out / "basis.json", basis)


def load_split(folder: Path) -> Split:
    dev_share, test_share = read_json(folder / "shares.json")
    return Split(dev_share, test_share, load_arrays(folder)["given"])


def load_tokeniser(folder: Path) -> Tokeniser:
    return Tokeniser(**read_json(folder / "tokeniser.json"))


def _given_keys(folder: Path | None) -> Keys | None:
    return side_keys(load_pairs(folder)) if folder else None


def _why_empty(cleaned: list[Path]) -> str:
    reasons = Counter(drop[1] for folder in cleaned for drop in read_json(folder / "dropped.json"))
    counts = ", ".join(f"{reason}: {count:,}" for reason, count in reasons.most_common())
    return f"Cleaning dropped every pair ({counts})." if reasons else "The corpus is empty."


def partition(
    cleaned: list[Path],
    names: list[str],
    contents: list[str],
    dev: Path | None,
    test: Path | None,
    split: Path,
    out: Path,
) -> None:
    """Says of every pair of every dump where it goes: to train, dev or test, or why to none."""
    from ape.corpus.cleaning.filters import Drop

    keys = np.concatenate([load_arrays(folder)["keys"] for folder in cleaned])
    sides = load_split(split).sides(keys)
    first = np.zeros(len(sides), bool)
    first[np.unique(pair_keys(keys), return_index=True)[1]] = True
    held_out = {"dev": load_pairs(dev) if dev else [], "test": load_pairs(test) if test else []}
    origins, start = [], 0
    latest: list[Pair] = []
    alts: list[tuple[str, ...]] = []
    reasons: Counter[str] = Counter()
    with (out / "dropped.jsonl").open("w", encoding="utf-8", errors="backslashreplace") as file:
        for number, (folder, name) in enumerate(zip(cleaned, names, strict=True)):
            pairs = load_pairs(folder)
            dropped = [Drop(Pair(*pair), *why) for pair, *why in read_json(folder / "dropped.json")]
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
            trained = list(compress(pairs, (side == Side.TRAIN) & new))
            latest = (latest + trained)[-LATEST_PAIRS:]
            alts += [pair.alts for pair in trained]
            lines = np.array([pair.line for pair in trained], np.uint32)
            origins.append(np.column_stack([np.full_like(lines, number), lines]))
            reasons.update(drop.reason for drop in dropped)
            for pair, reason, detail in sorted(dropped, key=lambda drop: drop.pair.line):
                entry = {"dump": name, "line": pair.line, "reason": reason, "detail": detail}
                entry |= {"mt": pair.mt, "pe": pair.pe, "source": pair.source}
                print(json.dumps(entry, ensure_ascii=False), file=file)
    # Of the rows that were tokenised and aligned, those that no other dump had before.
    rows = np.flatnonzero(first[sides == Side.TRAIN])
    save_arrays(out, {"rows": rows, "origins": np.concatenate(origins)})
    save_pairs(out / "latest", latest)
    write_json(out / "alts.json", alts if any(alts) else [])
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
