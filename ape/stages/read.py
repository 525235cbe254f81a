"""Reads a dump, or a dev or test set, and runs the MT engine if it holds no MT."""

import os
from contextlib import chdir
from pathlib import Path

from ape.corpus.read import ReadOptions, read_corpus
from ape.stages.job import STARTED_IN
from ape.stages.pairs import save_pairs


def run(corpora: list[str], options: ReadOptions, out: Path) -> None:
    with chdir(os.environ.get(STARTED_IN, ".")):
        pairs = [pair for corpus in corpora for pair in read_corpus(corpus, options)]
    save_pairs(out, pairs)
