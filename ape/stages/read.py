"""Reads a dump, or a dev or test set, and runs the MT engine if it holds no MT."""

from contextlib import chdir
from pathlib import Path

from ape.corpus.location import absolute
from ape.corpus.read import ReadOptions, read_corpus
from ape.stages.pairs import save_pairs


def run(corpora: list[str], options: ReadOptions, engine_folder: Path, out: Path) -> None:
    # An MT command such as `./engine` means the folder in which the user typed it.
    here = Path.cwd()
    located = [corpus if engine_folder == here else absolute(corpus) for corpus in corpora]
    with chdir(engine_folder):
        pairs = [pair for corpus in located for pair in read_corpus(corpus, options)]
    save_pairs(out, pairs)
