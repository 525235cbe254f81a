"""Precision, recall and alignment error rate (Och and Ney 2003) against gold links.

    python benchmarks/alignment.py FOLDER [--thesaurus /usr/share/wordnet]

FOLDER holds tokenised English pairs in train.a and train.b, and their links as `i-j` in train.sure
and train.poss. The aligners train on the text of all pairs. The first, third, ... pair make up the
tuning half, on which settings are chosen; the table is for the other half.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import get_args

from ape.align import statistical
from ape.align.hybrid import PostEditAligner
from ape.align.settings import AlignSettings, Standard
from ape.ragged import Ragged
from ape.text.vocabulary import Vocabulary

TUNING, REPORTING = slice(0, None, 2), slice(1, None, 2)


def read_rows(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text("utf-8").splitlines()]


def read_links(path: Path) -> Ragged:
    pairs = ([link.split("-") for link in row] for row in read_rows(path))
    return Ragged.of([int(i) << 16 | int(j) for i, j in row] for row in pairs)


def scores(found: Ragged, sure: Ragged, possible: Ragged, half: slice) -> list[float]:
    """Precision, recall and AER in per cent. Sure links count as possible too."""
    a, s, p = (
        {(row, link) for row in range(len(links))[half] for link in links[row]}
        for links in (found, sure, possible)
    )
    right, recalled = len(a & (p | s)), len(a & s)
    error = 1 - (right + recalled) / (len(a) + len(s))
    return [100 * right / len(a), 100 * recalled / len(s), 100 * error]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--thesaurus")
    arguments = parser.parse_args()
    vocabulary = Vocabulary()
    a, b = (vocabulary.encode(read_rows(arguments.folder / f"train.{side}")) for side in "ab")
    gold = [read_links(arguments.folder / f"train.{kind}") for kind in ("sure", "poss")]
    anchored, whole = (
        statistical.StatisticalModels.train(a, b, vocabulary.words, statistical.NAMES, 1, anchoring)
        for anchoring in (True, False)
    )
    default = AlignSettings("en", thesaurus=arguments.thesaurus)

    def score(models, half, **changes) -> list[float]:
        links = PostEditAligner(replace(default, **changes), models).align(a, b, vocabulary.words)
        return scores(links, *gold, half)

    for standard in get_args(Standard):
        error = score(anchored, TUNING, standard=standard)[2]
        print(f"Tuning half, hybrid with standard {standard}: AER {error:.1f}")
    rows = {f"`{name}`": {"aligner": name} for name in statistical.NAMES}
    for name in ("ter", "meteor", "hybrid"):
        rows[f"`{name}`"] = {"aligner": name}
        rows[f"`{name}`, enlarged"] = {"aligner": name, "enlarge": True}
    rows["`hybrid`, enlarged, with `giza`"] = {"enlarge": True, "a1": "giza"}
    print("\n| Aligner | Precision | Recall | AER | AER without anchoring |\n|---|---|---|---|---|")
    for label, changes in rows.items():
        cells = [f"{value:.1f}" for value in score(anchored, REPORTING, **changes)]
        uses_anchors = changes.get("aligner") not in ("ter", "meteor")
        cells.append(f"{score(whole, REPORTING, **changes)[2]:.1f}" if uses_anchors else "")
        print(f"| {label} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
