"""Interpolated modified Kneser-Ney language models, and their export as ARPA."""

import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import numpy as np

from ape._native import lm as native
from ape._native.text import BOUNDARY
from ape.arrays import Arrays
from ape.ragged import Ragged

_ARPA_UNSAFE = re.compile(r"^<(?:/?s|unk|UNK)>$|[\s\0]|%(?=[0-9A-F]{2})")
# A larger table gives up some precision for half its size.
_MOST_WIDE_SLOTS = 1 << 21


def estimate(name: str, sentences: Ragged, order: int, threads: int) -> tuple[Arrays, list[int]]:
    """The model's arrays, and the orders whose counts were too few to give their own discounts."""
    unigrams, ngrams, fallback_orders, _ = native.estimate(sentences, order, False, threads)
    table = native.narrowed(ngrams) if len(ngrams) > _MOST_WIDE_SLOTS else ngrams
    return {f"{name}.unigrams": unigrams, f"{name}.ngrams": table}, fallback_orders


def arpa_spelling(word: str) -> str:
    """Percent-encodes what ARPA files reserve: white space, and their three special words."""
    return _ARPA_UNSAFE.sub(lambda unsafe: quote(unsafe[0], safe=""), word)


def write_arpa(
    path: Path, sentences: Ragged, words: Sequence[str], order: int, threads: int
) -> None:
    """Estimates afresh, since a stored model keeps only the hashes of its n-grams."""
    unigrams, _, _, listing = native.estimate(sentences, order, True, threads)
    spellings = [*map(arpa_spelling, words), "<s>", "</s>"]

    def log10(cost: int) -> str:
        return f"{-cost / native.COSTS_PER_LOG10:.7f}"

    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.write("\\data\\\n")
        for n, rows in enumerate(listing, 1):
            file.write(f"ngram {n}={len(rows) + 2 * (n == 1)}\n")
        for n, rows in enumerate(listing, 1):
            file.write(f"\n\\{n}-grams:\n")
            if n == 1:
                # One stored entry is both the end's probability and the start's back-off weight.
                file.write(f"{log10(int(unigrams[0]) >> 16)}\t<unk>\n")
                file.write(f"-99\t<s>\t{log10(int(unigrams[1]) & 0xFFFF)}\n")
                rows[0, 1] &= 0xFFFF0000
            marks = np.array([len(words)] * (n - 1) + [len(words) + 1], np.uint32)
            for block in np.array_split(rows, len(rows) // 100_000 + 1):
                ngrams = np.where(block[:, :n] == BOUNDARY, marks, block[:, :n]).tolist()
                for ngram, value in zip(ngrams, block[:, n].tolist(), strict=True):
                    text = " ".join([spellings[word] for word in ngram])
                    backoff = f"\t{log10(value & 0xFFFF)}" if value & 0xFFFF else ""
                    file.write(f"{log10(value >> 16)}\t{text}{backoff}\n")
        file.write("\n\\end\\\n")
