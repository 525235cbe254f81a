"""Every version must open what earlier ones stored."""

import shutil
from pathlib import Path

import pytest

from ape import PostEditor
from ape.model.store import FORMAT_VERSION
from ape.model.systems import SYSTEMS


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def model(request, tmp_path):
    shutil.unpack_archive(Path(__file__).parent / f"format-{request.param}.zip", tmp_path)
    return tmp_path / "model"


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_model_corrects(model, system):
    editor = PostEditor.load(model, system=system, context=None)
    correction = editor.correct("nur dort file jetzt auch", "nur dort file jetzt auch")
    assert correction.text == "nur dort Datei jetzt auch"


def test_the_journal_is_replayed_and_goes_on(model):
    editor = PostEditor.load(model)
    assert [entry.id for entry in editor.learnt()] == [1, 3]
    assert editor.correct("auch folder heute", "also folder today").text == "auch Ordner heute"
    assert editor.in_context("acme").correct("dann folder", "then").text == "dann Verzeichnis"
    assert editor.learn("ja", "jawohl") == 5


def test_a_journal_takes_switches_and_keeps_its_entries(model):
    editor, mt = PostEditor.load(model), "nur dort file jetzt auch"
    entries = editor.learnt()
    editor.switch_edit("file", "Datei", "off")
    reopened = PostEditor.load(model)
    assert reopened.learnt() == entries
    assert reopened.correct(mt, mt).text == mt


def test_stored_switches_hold(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format-2.zip", tmp_path)
    mt = "nur dort file jetzt auch"
    assert PostEditor.load(tmp_path / "model", context="strict").correct(mt, mt).text == mt
