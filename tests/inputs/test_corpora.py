"""Kinds of training data that break tools like this one."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import small_models
from small_models import as_pairs, sample, train

from ape import PostEditor
from ape.model.parts import Parts
from ape.model.store import read_manifest
from ape.model.systems import SYSTEMS

PLACES = "Ordner Menü Fenster Dialog Archiv Browser Editor Anhang Speicher Server Laufwerk Netz"
VERBS = ["Öffnen", "Suchen", "Löschen", "Prüfen", "Zeigen"]


def rows_about_a_file(count, showing):
    """The first `showing` have the correction, and the rest need none."""
    for k in range(count):
        words = ("File", "Datei") if k < showing else ("Liste", "Liste")
        yield [f"{VERBS[k % 5]} Sie die {word} im {PLACES.split()[k % 12]}." for word in words]


@pytest.mark.parametrize(("count", "showing"), [(12, 12), (24, 24), (24, 8)])
def test_a_few_pairs_teach_the_default_system_one_correction(tmp_path, count, showing):
    editor = PostEditor.load(train(tmp_path, as_pairs(rows_about_a_file(count, showing))))
    mts = ["Drucken Sie die File im Büro.", "Wo ist meine File?", "Drucken Sie die Liste."]
    assert [one.text for one in editor.correct_many(mts)] == [
        mt.replace("File", "Datei") for mt in mts
    ]


@pytest.mark.parametrize("count", [1, 3])
def test_a_tiny_corpus_and_a_dev_set_with_nothing_to_decode(tmp_path, count):
    dev = as_pairs(
        [("", ""), ('<g id="1"> </g>',) * 2, ("gut", ""), ("", "nein"), ("a " * 3000, "a")]
    )
    model = train(tmp_path, as_pairs(rows_about_a_file(count, count)), dev)
    json.dumps(read_manifest(model), allow_nan=False)
    for system in SYSTEMS:
        editor = PostEditor.load(model, system=system)
        assert [editor.correct(pair.mt).text for pair in dev] == [pair.mt for pair in dev]


def test_with_nothing_to_learn_the_weights_are_finite_and_a_notice_says_so(empty_model):
    json.dumps(read_manifest(empty_model), allow_nan=False)
    notices = Parts.load(empty_model.parent.glob("part*")).notices
    assert any(
        "passes MT through" in notice and "nothing to correct" in notice for notice in notices
    )


def test_the_same_model_comes_from_other_threads_and_hashing_within_a_gigabyte(tmp_path):
    script = (
        "import resource, sys, pathlib;"
        "resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30));"
        "from small_models import sample, train;"
        "model = train(pathlib.Path(sys.argv[1]), sample('train')[:50], threads=2);"
        "from ape import PostEditor;"
        "editor = PostEditor.load(model, min_confidence=0.3);"
        "print(ascii([editor.correct(pair.mt, pair.source) for pair in sample('dev')]))"
    )
    variables = {"PYTHONHASHSEED": "12345", "PYTHONPATH": str(Path(small_models.__file__).parent)}
    other = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "other"],
        env=os.environ | variables | {"OPENBLAS_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    model = train(tmp_path, sample("train")[:50])
    assert read_manifest(model) == read_manifest(tmp_path / "other" / "model")
    editor = PostEditor.load(model, min_confidence=0.3)
    corrections = [editor.correct(pair.mt, pair.source) for pair in sample("dev")]
    assert any(correction.edits for correction in corrections)
    assert other.stdout.strip() == ascii(corrections)
