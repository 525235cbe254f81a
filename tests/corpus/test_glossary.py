import pytest
from user_files import saved

from ape.corpus.glossary import read_terms
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")


def read_glossary(path):
    return read_terms(path).rows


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


@pytest.mark.parametrize(
    "content",
    [
        'term,replacement,note\nFeile,Datei,"a\ttool,\nand not ours"\n',
        'Feile\tDatei\t"a tool,\nand not ours"\r\n',
        "source\tmt\tpe\nfile\tFeile\tDatei\n",
    ],
)
def test_notes_and_sources_are_not_taken_for_terms(tmp_path, content):
    assert read_glossary(saved(tmp_path, "g.tsv", content)) == [("Feile", "Datei")]


@pytest.mark.parametrize(
    ("content", "message"),
    [("Feile;Datei\nMappe;Ordner\n", "line 1: there is no tab"), ("term\n", "holds no terms")],
)
def test_a_glossary_that_would_do_nothing_is_doubted(tmp_path, content, message):
    with pytest.warns(ApeWarning, match=message):
        read_glossary(saved(tmp_path, "g.tsv", content))


def test_spaces_around_a_cell_count_only_in_a_row_about_spaces(tmp_path):
    content = "!\t\u202f!\n ;\t;\nkg\t\u00a0kg\nFeile \tDatei\u00a0\nAcme \tAcme\n"
    rows = [("!", "\u202f!"), (" ;", ";"), ("kg", "\u00a0kg"), ("Feile", "Datei"), ("Acme",) * 2]
    assert read_glossary(saved(tmp_path, "g.tsv", content)) == rows
