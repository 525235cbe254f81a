"""Checks the native TER against sacreBLEU's on every test segment, and times both on one thread.

usage: python benchmarks/ter.py FOLDER    (each FOLDER/*/ holds test.mt.gz and test.pe.gz)
"""

import gzip
import sys
from pathlib import Path
from time import process_time

from sacrebleu.metrics.lib_ter import translation_edit_rate
from sacrebleu.tokenizers.tokenizer_ter import TercomTokenizer

from ape.metrics.ter import ter_edits
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

REPEATS = 10


def read_sides(corpus: Path) -> list[list[list[str]]]:
    packed = [(corpus / f"test.{side}.gz").read_bytes() for side in ("mt", "pe")]
    sides = [gzip.decompress(data).decode().removesuffix("\n").split("\n") for data in packed]
    raw = Tokeniser.for_corpus(sides[1]).split_punctuation
    tokenise = TercomTokenizer(normalized=raw, case_sensitive=True)
    return [[tokenise(line).split() for line in side] for side in sides]


def compare(corpus: Path) -> int:
    """Prints one row, and returns the number of segments on which the two differ."""
    mt, post_edits = read_sides(corpus)
    start = process_time()
    expected = [translation_edit_rate(*pair)[0] for pair in zip(mt, post_edits, strict=True)]
    theirs = process_time() - start

    vocabulary = Vocabulary()
    encoded = vocabulary.encode(mt), vocabulary.encode(post_edits)
    start = process_time()
    for _ in range(REPEATS):
        found = ter_edits(*encoded)
    ours = (process_time() - start) / REPEATS

    differing = int((found != expected).sum())
    each = 1e6 / len(mt)
    print(
        f"| {corpus.name} | {len(mt)} | {differing} "
        f"| {theirs * each:.0f} | {ours * each:.1f} | {theirs / ours:.0f} |"
    )
    return differing


def main() -> None:
    corpora = sorted(Path(sys.argv[1]).glob("*/test.pe.gz")) if len(sys.argv) == 2 else []
    if not corpora:
        sys.exit(__doc__)
    print("| Corpus | Segments | Differing | sacreBLEU, µs | ape, µs | Times as fast |")
    print("|---|---|---|---|---|---|")
    if sum(compare(path.parent) for path in corpora):
        sys.exit("The edit counts differ.")


if __name__ == "__main__":
    main()
