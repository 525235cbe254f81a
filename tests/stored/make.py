"""Writes a tiny model and its journal, zipped, in the present format, for later versions.

usage: PYTHONPATH=tests python tests/stored/make.py

Run it once for each new format, before its release. A released format's archive never changes.
"""

import shutil
import tempfile
from pathlib import Path
from random import Random

from small_models import as_pairs, train

from ape import PostEditor
from ape.lm import ngram
from ape.model import store
from ape.model.store import FORMAT_VERSION

FILLERS = ["hier", "dort", "heute", "bitte", "jetzt", "dann", "auch", "nur"]
TRAINED = [("file", "Datei", "file"), ("Auto rotes", "rotes Auto", "red car"), ("ja", "ja", "yes")]


def teach(model: Path) -> None:
    editor = PostEditor.load(model)
    editor.learn("hier folder bitte", "hier Ordner bitte", "here folder please")
    editor.withdraw(editor.learn("nur Unsinn", "nur Quatsch"))
    editor.learn("dann folder", "dann Ordner")
    editor.in_context("acme").learn("dann folder", "dann Verzeichnis")
    editor.in_context("strict").switch_edit("file", "Datei", "off")


def main() -> None:
    random, rows = Random(1), []
    for sides in TRAINED * 40:
        before, after = random.sample(FILLERS, 2)
        rows.append([f"{before} {side} {after}" for side in sides])
    with tempfile.TemporaryDirectory() as work:
        stored = Path(work) / "stored"
        shutil.copytree(
            train(Path(work), as_pairs(rows[:80]), as_pairs(rows[80:])), stored / "model"
        )
        teach(stored / "model")
        shutil.make_archive(str(Path(__file__).parent / f"format-{FORMAT_VERSION}"), "zip", stored)


if __name__ == "__main__":
    # Tiny as it is, the model is to be stored as a large one would be.
    ngram._MOST_WIDE_SLOTS = store._LARGEST_ALWAYS_MAPPED = 0
    main()
