import gzip
import random
import shutil
import sys
from pathlib import Path

import pytest
from user_files import saved, triples

from ape.corpus import files
from ape.corpus.engine import translate
from ape.corpus.glossary import read_glossary
from ape.corpus.lines import MAX_SEGMENT, read_lines
from ape.corpus.location import absolute, corpus_files, find_corpora
from ape.corpus.read import read_corpus
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")

GERMAN = ["Öffnen Sie die Datei.", "„Größe“ wählen – 5 €"]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("\n\neins\n\nzwei", ["", "", "eins", "", "zwei"]),
        ("eins\rzwei\r\ndrei\r\n", ["eins\rzwei", "drei"]),
        ("eins\u2028zwei\u0085drei\f\n", ["eins\u2028zwei\u0085drei\f"]),
        ("eins\rzwei\r", ["eins", "zwei"]),
        ("\ufeffeins\n\ufeffzwei\n\x1a", ["eins", "zwei"]),
        ("", []),
    ],
)
def test_lines(tmp_path, content, lines):
    assert read_lines(saved(tmp_path, "a", content)) == lines
    assert read_lines(saved(tmp_path, "b", gzip.compress(content.encode()))) == lines


@pytest.mark.parametrize(
    "codec", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_unicode_encodings_are_recognised(tmp_path, codec):
    assert read_lines(saved(tmp_path, "a", "\r\n".join(GERMAN).encode(codec))) == GERMAN


@pytest.mark.parametrize(
    ("codec", "text"),
    [
        ("cp1252", GERMAN[1]),
        ("cp1250", "Příliš velký soubor nelze otevřít, zkuste to ještě jednou později."),
        ("cp1251", "Не удалось открыть файл, попробуйте ещё раз позже."),
        ("cp932", "ファイルを開くことができませんでした。もう一度お試しください。"),
    ],
)
def test_a_code_page_is_guessed_aloud_or_given(tmp_path, codec, text):
    path = saved(tmp_path, "a", f"ok\n{text}\n".encode(codec))
    with pytest.warns(ApeWarning, match=f"line 2: .*{codec}.*encoding=NAME"):
        assert read_lines(path) == ["ok", text]
    assert read_lines(path, codec) == ["ok", text]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("schön\nü\n".encode() + b"gr\xfcn\n", "line 3: the byte 0xFC"),
        (gzip.compress(bytes(range(32, 127)) * 50)[:-20], "damaged or cut short"),
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3", "not a text file"),
        (b"a\n" + b"x" * (MAX_SEGMENT + 1), "line 2: a segment is longer"),
    ],
    ids=["stray byte", "cut", "binary", "long"],
)
def test_unreadable_files(tmp_path, content, message):
    with pytest.raises(ApeError, match=message):
        read_lines(saved(tmp_path, "a", content))


def test_unpacking_stops_at_the_limits(tmp_path, monkeypatch):
    path = saved(tmp_path, "a.gz", gzip.compress(b"\n" * (4 << 20)))
    monkeypatch.setattr(files, "MAX_DENSE_BYTES", 1 << 20)
    with pytest.raises(ApeError, match="unpacks to over"):
        read_lines(path)
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    with pytest.raises(ApeError, match="more than the limit"):
        read_lines(path)


@pytest.mark.parametrize(
    "names",
    [
        ("mt", "pe", "src"),
        ("mt.gz", "ref", "source"),
        ("target", "pe", "source"),
        ("MT.txt", "target", "src"),
    ],
)
def test_a_prefix_under_its_usual_names(tmp_path, names):
    paths = [saved(tmp_path, f"v1.2.{name}", text) for name, text in zip(names, "abc", strict=True)]
    assert triples(tmp_path / "v1.2") == triples(paths[0]) == [("a", "b", "c")]
    assert sorted(corpus_files(tmp_path / "v1.2")) == sorted(paths)


def test_explicit_paths_survive_a_change_of_folder(tmp_path, monkeypatch):
    folder = tmp_path / "my team's data, [old]"
    folder.mkdir()
    monkeypatch.chdir(folder)
    saved(folder, "raw.txt", "grün".encode("cp850"))
    saved(folder, "final.txt", "blau")
    corpus = absolute("mt=raw.txt,pe=final.txt,encoding=cp850")
    monkeypatch.chdir(tmp_path)
    assert triples(corpus) == [("grün", "blau", None)]


def test_empty_sides_keep_their_place(tmp_path):
    saved(tmp_path, "a.mt", "gut\n\nja\n")
    saved(tmp_path, "a.pe", "gut\nnein\n\n")
    assert list(read_corpus(tmp_path / "a")) == [
        ("gut", "gut", None, 1),
        ("", "nein", None, 2),
        ("ja", "", None, 3),
    ]


def test_unequal_files_are_refused_unless_only_empty_lines_differ(tmp_path):
    saved(tmp_path, "a.mt", "1\n2\n3\n4\n5\n")
    saved(tmp_path, "a.pe", "1\n2\n3\n4\n")
    with pytest.raises(ApeError, match=r"a\.mt has 5 lines, but .*a\.pe has 4"):
        read_corpus(tmp_path / "a")
    saved(tmp_path, "a.mt", "1\n2\n3\n4\n\n \n")
    assert len(triples(tmp_path / "a")) == 4


def test_missing_files_are_named(tmp_path):
    with pytest.raises(ApeError, match=r"no a\.mt"):
        corpus_files(tmp_path / "a")
    saved(tmp_path, "a.mt", "x")
    with pytest.raises(ApeError, match="post-edit side is missing"):
        corpus_files(tmp_path / "a")
    with pytest.raises(ApeError, match="b: no such file"):
        corpus_files(f"mt={tmp_path}/a.mt,pe={tmp_path}/b")


def test_a_folder_or_glob_of_mixed_dumps(tmp_path):
    (tmp_path / "week 2").mkdir()
    for name in ["a.mt", "a.pe.gz", "b.CSV", "week 2/c.sdlxliff", "~$d.xlsx", ".e.csv", "README"]:
        saved(tmp_path, name, "")
    found = [Path(corpus).relative_to(tmp_path) for corpus in find_corpora(tmp_path)]
    assert list(map(str, found)) == ["a", "b.CSV", "week 2/c.sdlxliff"]
    assert find_corpora(f"{tmp_path}/*.CSV,mt=Raw") == [f"{tmp_path}/b.CSV,mt=Raw"]
    assert find_corpora(tmp_path / "a") == [str(tmp_path / "a")]
    with pytest.raises(ApeError, match="no corpus there"):
        find_corpora(tmp_path / "*.tmx")


def invented_lines(count):
    generator = random.Random(0)
    words = ["".join(generator.choices("aeioubdgklmnprst", k=6)) for _ in range(500)]
    return [" ".join(generator.choices(words, k=generator.randint(3, 20))) for _ in range(count)]


def test_a_shift_is_reported_with_its_line(tmp_path):
    lines = invented_lines(3000)
    saved(tmp_path, "a.mt", "\n".join(lines))
    saved(tmp_path, "a.pe", "\n".join([*lines[:1233], "extra", *lines[1233:-1]]))
    with pytest.warns(ApeWarning, match=r"line 123[45], .*a\.pe is shifted 1 line down .*a\.mt"):
        read_corpus(tmp_path / "a")
    saved(tmp_path, "a.pe", "\n".join(lines[:1233] + lines[1234:]))
    with pytest.raises(ApeError, match=r"part at about line 123[45]"):
        read_corpus(tmp_path / "a")


def test_shifted_sources_are_told_by_their_lengths(tmp_path):
    lines = invented_lines(300)
    for side in ("mt", "pe"):
        saved(tmp_path, f"a.{side}", "\n".join(lines))
    saved(tmp_path, "a.src", "\n".join("x" * len(line) for line in ["title", *lines[:-1]]))
    with pytest.warns(ApeWarning, match=r"line [12], .*shifted 1 line up against .*a\.src"):
        read_corpus(tmp_path / "a")


def test_different_languages_are_reported_with_their_line(tmp_path):
    german = ["Öffnen Sie die Datei", "Das Fenster wird geschlossen", "Wählen Sie einen Ordner"]
    english = ["Open the file first", "The window will be closed", "Choose another folder"]
    saved(tmp_path, "a.mt", "\n".join(german * 4 + english * 4))
    saved(tmp_path, "a.pe", "\n".join(german * 8))
    with pytest.warns(ApeWarning, match=r"line 13, .*a\.mt looks like 'en' .*a\.pe like 'de'"):
        read_corpus(tmp_path / "a")


def test_real_corpora_raise_no_doubt(shared):
    corpora = find_corpora(shared / "data/*/dev.mt.gz")
    assert [len(triples(corpus)) for corpus in corpora] == [1000] * 8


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


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.tsv", '# ours\nFeile\tDatei\tnote\n\n#tag\n"5"" Gro\u0308ße"\t\nFeile\tDatei\n'),
        ("g.tsv", 'Terms 2024\nReplacement\tTerm\r\nDatei\tFeile\r\n\t#tag\r\n\t5" Größe\r\n'),
        ("g.tsv", 'term;replacement\nFeile;Datei\n#tag;\n"5"" Größe";\n'),
        ("g.csv", 'Feile,Datei\n#tag\n5" Größe\n'),
    ],
)
def test_glossary(tmp_path, name, content):
    entries = [("Feile", "Datei"), ("#tag", "#tag"), ('5" Größe', '5" Größe')]
    assert read_glossary(saved(tmp_path, name, content.encode("utf-16"))) == entries


@pytest.mark.parametrize(
    ("content", "message"),
    [("a\tb\na\tc\n", "line 2: 'a' has another entry in line 1"), ("\tb\n", "replaces no term")],
)
def test_a_faulty_glossary(tmp_path, content, message):
    with pytest.raises(ApeError, match=message):
        read_glossary(saved(tmp_path, "g.tsv", content))
