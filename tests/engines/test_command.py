import shutil
import sys
from pathlib import Path

import pytest
from user_files import saved, triples

from ape.corpus.read import read_corpus
from ape.engines.command import translate
from ape.errors import ApeError

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")


def python_engine(tmp_path, code):
    script = saved(tmp_path, "my engine.py", f"import sys\n{code}")
    return f"{sys.executable} -S -X utf8 '{script}'"


def test_the_engine_gets_text_and_keeps_line_breaks(tmp_path):
    engine = python_engine(tmp_path, "sys.stdout.write(sys.stdin.read().upper())")
    sources = ["zwei \r\n zeilen", "", f"$(touch {tmp_path}/x); `id`", "ä\u2028ö\n", "ä"]
    assert translate(sources, engine) == [source.upper() for source in sources]
    assert not (tmp_path / "x").exists()


def test_the_engine_may_drop_empty_lines(tmp_path):
    engine = python_engine(tmp_path, "print(*sys.stdin.read().split(), sep='\\n')")
    assert translate(["a", "b", "c"], engine) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("print(*sys.stdin.readlines()[:3], sep='', end='')", "returned 3 lines for 5"),
        ("sys.exit('no licence')", "exit code 1. no licence"),
        ("sys.stdout.buffer.write(b'\\xfc')", "must write UTF-8"),
    ],
)
def test_a_faulty_engine(tmp_path, code, message):
    with pytest.raises(ApeError, match=message):
        translate(["a", "b", "c"], python_engine(tmp_path, code))


@pytest.mark.parametrize("command", ["no-such-engine", "cat | cat", "cat 'open", " "])
def test_a_command_that_cannot_run(command):
    with pytest.raises(ApeError, match="cannot be run"):
        translate(["a"], command)


@pytest.mark.skipif(
    not (shutil.which("apertium") and Path("/usr/share/apertium/modes/eng-spa.mode").exists()),
    reason="needs apertium-eng-spa",
)
def test_apertium_fills_a_memory_and_moves_no_word_between_segments(tmp_path):
    units = "".join(
        f'<tu><tuv xml:lang="en"><seg>{source}</seg></tuv>'
        '<tuv xml:lang="es"><seg>x</seg></tuv></tu>'
        for source in ["the red", "house", 'a cat <ph x="1">&lt;br/></ph>\nthe dog']
    )
    path = saved(tmp_path, "a.tmx", f'<tmx><header srclang="en"/><body>{units}</body></tmx>')
    mts = [mt.lower() for mt, *_ in triples(path, mt_command="apertium -u eng-spa")]
    assert mts == ["el rojo", "casa", "un gato <ph1/>\nel perro"]


def test_sources_and_translations_alone_need_an_engine(tmp_path):
    saved(tmp_path, "a.source", "one")
    saved(tmp_path, "a.target", "eins")
    with pytest.raises(ApeError, match="--mt-command"):
        read_corpus(tmp_path / "a")
    assert triples(tmp_path / "a", mt_command="cat") == [("one", "eins", "one")]
