import json
import subprocess
import sys
from pathlib import Path

import pytest
from user_files import saved

from ape import PostEditor
from ape.errors import ApeWarning
from ape.text.draft import Draft
from ape.text.glossary import Glossary
from ape.text.rendering import TokenEdit
from ape.text.spacing import Spacing
from ape.text.tokeniser import Tokeniser

SOURCE, MT = "Type the password.", "Escribe la contraseña."


def test_a_rendering_that_the_model_has_seen_is_corrected(sample_model, tmp_path):
    editor = PostEditor.load(sample_model, termbase=saved(tmp_path, "a.tsv", "password\tclave\n"))
    correction = editor.correct(MT, SOURCE)
    assert ("contraseña", "clave", 1.0, ("termbase",)) in [edit[2:6] for edit in correction.edits]
    assert not editor.flags(correction, SOURCE)
    assert "clave" not in editor.correct(MT, "Type the watchword.").text


def test_a_glossary_of_source_words_is_asked_about(sample_model, tmp_path):
    with pytest.warns(ApeWarning, match="--termbase"):
        PostEditor.load(sample_model, glossary=saved(tmp_path, "a.tsv", "password\tclave\n"))


def test_flags_are_explained(empty_model, tmp_path):
    terms = saved(tmp_path, "a.tsv", "en\tes\npassword\tclave\n")
    table = saved(tmp_path, "a.csv", f"source,mt\nHi,Hola\n{SOURCE},{MT}\n")
    command = [Path(sys.executable).with_name("ape"), "apply", empty_model, table, "--explain"]
    done = subprocess.run(
        [*command, "--glossary", terms], capture_output=True, text=True, check=True
    )
    assert [len(json.loads(line)["flags"]) for line in done.stdout.splitlines()] == [0, 1]


def test_the_model_may_not_write_what_the_glossary_replaces():
    draft = Draft("a b c", None, Tokeniser(), Glossary([("cab", "taxi")]))
    (piece,) = draft.pieces(200, True)
    piece.add(TokenEdit(0, 1, ["cab"], 0.9, ()))
    piece.add(TokenEdit(2, 3, ["bus"], 0.9, ()))
    assert (
        draft.correction(draft.vetted([[edit] for edit in draft.rendered(Spacing({}))])).text
        == "a b bus"
    )
