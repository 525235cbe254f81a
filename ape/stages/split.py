"""Fixes what later dumps must share with the first ones: the split and the tokeniser."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ape.arrays import load_arrays, save_arrays
from ape.corpus.split import Keys, Side, Split, side_keys
from ape.errors import ApeError
from ape.metrics.stems import doubt_about_code
from ape.stages.job import notice, read_json, write_json
from ape.stages.pairs import load_pairs, load_post_edits
from ape.text.tokeniser import Tokeniser

_SAMPLE = 2500


def run(
    cleaned: list[Path],
    names: list[str],
    dev: Path | None,
    test: Path | None,
    basis: dict[str, object],
    lang: str,
    out: Path,
) -> None:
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
