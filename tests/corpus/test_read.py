import gzip
import random
from pathlib import Path

import pytest
from user_files import saved, triples

from ape.corpus import files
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
    assert [pair[:4] for pair in read_corpus(tmp_path / "a")] == [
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
    with pytest.raises(ApeError, match=r"~\$a\.xlsx: no such file"):
        corpus_files("~$a.xlsx")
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
    assert len(corpora) >= 8 and all(map(triples, corpora))
