import sqlite3
from contextlib import closing

import pytest

from ape.adapt.export import write_dump
from ape.adapt.journal import Journal, Position
from ape.corpus.read import read_corpus
from ape.errors import ApeError


@pytest.fixture
def journal(tmp_path):
    return Journal(tmp_path / "model ?#%.journal")


def add(journal, mt, context="a"):
    return journal.append(context, mt, mt.upper(), None, "model", b"")


def test_reading_makes_no_file(journal):
    assert journal.entries("a") == []
    assert not journal.path.exists()


def test_a_reader_follows_entries_and_withdrawals_of_its_context(journal):
    other = Journal(journal.path)
    first, _, third = add(other, "one"), add(other, "two", "b"), add(other, "three")
    news = journal.news("a", Position())
    assert [record.entry.id for record in news.records] == [first, third]
    other.withdraw("a", third)
    fourth = add(other, "four")
    assert fourth > third
    news = journal.news("a", news.position)
    assert ([record.entry.mt for record in news.records], news.withdrawn) == (["four"], [third])
    assert journal.news("a", news.position) == ([], [], news.position, [])


@pytest.mark.parametrize(("context", "entry"), [("b", 1), ("a", 2), ("a", 10**30)])
def test_only_an_entry_of_the_context_can_be_withdrawn(journal, context, entry):
    add(journal, "one")
    with pytest.raises(ApeError, match="has no entry"):
        journal.withdraw(context, entry)
    assert len(journal.entries("a")) == 1


def test_withdrawn_text_is_erased(tmp_path):
    journal = Journal(tmp_path / "journal")
    add(journal, "harmless")
    journal.withdraw("a", add(journal, "confidential"))
    del journal
    stored = b"".join(file.read_bytes() for file in tmp_path.iterdir())
    assert b"harmless" in stored
    assert b"confidential" not in stored


def test_an_export_reads_back_as_a_dump(journal, tmp_path):
    rows = [("'; DROP TABLE entries; --", "=1+1\u2028ü", "two\nlines"), ("1", "2", "3")]
    for row in rows:
        journal.append("a", *row, "model", b"")
    write_dump(journal.entries("a"), tmp_path / "dump.jsonl")
    assert [pair[:3] for pair in read_corpus(tmp_path / "dump.jsonl")] == rows


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 3", "Upgrade ape"), ("PRAGMA application_id = 7", "not a journal")],
)
def test_a_newer_or_foreign_file_is_refused(journal, statement, message):
    add(journal, "one")
    with closing(sqlite3.connect(journal.path)) as database:
        database.execute(statement)
    with pytest.raises(ApeError, match=message):
        Journal(journal.path).entries("a")
    with pytest.raises(ApeError, match=message):
        add(Journal(journal.path), "two")


def test_a_damaged_file_is_named_and_left_alone(journal):
    journal.path.write_text("nonsense " * 100)
    with pytest.raises(ApeError, match=r"journal cannot be used.*Restore"):
        add(journal, "one")
    assert journal.path.read_text() == "nonsense " * 100
