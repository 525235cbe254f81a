import gzip

import pytest
from user_files import saved, segments_of

from ape.corpus.location import corpus_files, find_corpora
from ape.corpus.read import read_corpus
from ape.errors import ApeError


def alts_of(corpus):
    return [pair.alts for pair in read_corpus(corpus)]


@pytest.fixture
def prefix(tmp_path):
    saved(tmp_path, "job.mt", "eins\nzwei\n")
    saved(tmp_path, "job.pe", "Eins\nZwei\n")
    return tmp_path / "job"


def test_each_alt_side_of_a_prefix_keeps_its_place(prefix, tmp_path):
    assert alts_of(prefix) == [(), ()]
    saved(tmp_path, "job.alt2.gz", gzip.compress(b"1\n\n"))
    assert alts_of(prefix) == [("", "1"), ("", "")]
    first = saved(tmp_path, "job.alt", "I\nII\n")
    assert alts_of(prefix) == [("I", "1"), ("II", "")]
    assert first in corpus_files(prefix)
    assert alts_of(f"mt={prefix}.mt,pe={prefix}.pe,alt={first}") == [("I",), ("II",)]


def test_an_alt_side_alone_is_no_corpus(prefix, tmp_path):
    saved(tmp_path, "notes.alt", "x\n")
    assert find_corpora(tmp_path) == [str(prefix)]


def test_an_alt_side_of_another_length_is_refused(prefix, tmp_path):
    saved(tmp_path, "job.alt", "I\n")
    with pytest.raises(ApeError, match=r"job\.alt"):
        alts_of(prefix)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "mt,pe,Alt 2,DeepL\neins,Eins,1,I\n"),
        ("a.jsonl", '{"mt": "eins", "pe": "Eins", "alt2": "1", "deepl": "I"}\n'),
    ],
)
def test_a_column_is_an_alt_side_by_its_name_or_by_an_option(tmp_path, name, content):
    path = saved(tmp_path, name, content)
    assert alts_of(path) == [("", "1")]
    assert alts_of(f"{path},alt=deepl") == [("I", "1")]
    assert [one.alts for one in segments_of(f"{name},alt=deepl", content)] == [("I", "1")]
    with pytest.raises(ApeError, match="no column"):
        alts_of(f"{path},alt=Google")


def test_versions_of_a_resource_file_take_no_alt_side(tmp_path):
    sides = [f"{r}={saved(tmp_path, f'{r}.properties', 'a=b')}" for r in ("mt", "pe", "alt")]
    with pytest.raises(ApeError, match="--alt-engine"):
        alts_of(",".join(sides))
