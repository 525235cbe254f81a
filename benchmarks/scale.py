"""How time and memory grow with the input.

usage: python benchmarks/scale.py DATA WORK train PAIRS    train on so many pairs
       python benchmarks/scale.py DATA WORK lm WORDS       estimate a 5-gram model
       python benchmarks/scale.py DATA WORK stream LINES   apply the model WORK/rbmt-enes

Beyond the size of rbmt-enes, text comes from further copies of it. In each, every word outside the
200 commonest is respelt by a letter substitution of that copy's own, alike on all three sides. The
pairs are thus distinct and really aligned, and the vocabulary grows faster than real text's would.
"""

import random
import re
import resource
import string
import sys
import time
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import numpy as np
from cost import measure
from runs import APE, SIDES, read, train, write

from ape.lm.ngram import estimate
from ape.ragged import Ragged
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

KEPT_WORDS = 200
WORD = re.compile(r"[^\W\d_]+")


def enlarged(corpus: Path, side: str) -> Iterator[str]:
    lines = read(corpus / "train", side)
    yield from lines
    sample = " ".join(line for one in SIDES for line in read(corpus / "train", one)[::10])
    common = {word for word, _ in Counter(WORD.findall(sample)).most_common(KEPT_WORDS)}
    pieces = re.split(f"({WORD.pattern})", "\n".join(lines))
    for copy in count(1):
        letters = "".join(random.Random(copy).sample(string.ascii_lowercase, 26))
        cipher = str.maketrans(string.ascii_letters, letters + letters.upper())
        respelt = {word: word.translate(cipher) for word in set(pieces[1::2]) - common}
        yield from "".join(map(respelt.get, pieces, pieces)).split("\n")


def time_training(corpus: Path, work: Path, pairs: int) -> None:
    for side in SIDES:
        write(work / f"scaled.{side}", list(islice(enlarged(corpus, side), pairs)))
    # Respelt text is in no language.
    cost = train(corpus, work / "scaled-model", {"clean": {"language": False}}, work / "scaled")
    each = f"{1e3 * cost.cpu_seconds / pairs:.2f} CPU ms, {1e9 * cost.peak_gigabytes / pairs:.0f} B"
    print(f"{pairs:,} pairs: {cost}; a pair: {each}")


def time_language_model(corpus: Path, _: Path, words: int) -> None:
    vocabulary = Vocabulary()
    text = vocabulary.encode(map(Tokeniser().words, read(corpus / "train", "pe")))
    rare = np.ones(len(vocabulary), np.uint32)
    rare[np.argsort(-np.bincount(text.values))[:KEPT_WORDS]] = 0
    ids = np.arange(len(vocabulary), dtype=np.uint32)
    text = Ragged.join(
        [
            text.mapped(ids + rare * (copy * len(ids)))
            for copy in range(words // len(text.values) + 1)
        ]
    )
    start = time.perf_counter()
    arrays, _ = estimate("lm", text, 5, 2)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    size = sum(array.nbytes for array in arrays.values()) / 1e9
    print(f"{len(text.values):,} words: {seconds:.0f} s, peak {peak:.2f} GB, model {size:.2f} GB")


def time_streaming(corpus: Path, work: Path, lines: int) -> None:
    path = write(work / "stream.mt", list(islice(enlarged(corpus, "mt"), lines)))
    print(
        f"{lines:,} lines: {measure(APE, 'apply', work / 'rbmt-enes', path, '--system', 'phrase')}"
    )


if __name__ == "__main__":
    jobs = {"train": time_training, "lm": time_language_model, "stream": time_streaming}
    if len(sys.argv) != 5 or sys.argv[3] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[3]](Path(sys.argv[1], "rbmt-enes"), Path(sys.argv[2]), int(sys.argv[4]))
