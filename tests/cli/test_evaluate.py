import gzip
import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from ape.cli.evaluate import evaluate
from ape.errors import ApeError


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mt").write_text("das haus ist alt\n")
    Path("pe").write_text("Das Haus ist alt\r\n", "utf-16")
    Path("out.gz").write_bytes(gzip.compress(b"das Haus ist alt"))
    app = typer.Typer()
    app.command()(evaluate)

    def invoke(*arguments):
        options = ["--mt", "mt", "--pe", "pe", *arguments]
        return CliRunner().invoke(app, options, catch_exceptions=False).stdout

    return invoke


def test_the_table_has_scores_verdict_and_signatures(run):
    table = run("out.gz", "mt")
    assert [line.split()[7] for line in table.splitlines()[2:4]] == ["25.00", "50.00"]
    assert "“out.gz” saves 50.0% of the editing in words and 50.0% in characters" in table
    assert "TER: nrefs:1|case:mixed" in table


def test_json_and_page(run):
    figures = json.loads(run("out.gz", "--json", "--html", "report.html"))
    assert figures["systems"]["out.gz"]["better"] == 1
    assert "<del>haus</del><ins>Haus</ins>" in Path("report.html").read_text("utf-8")


def test_bad_input_is_named(run):
    Path("long").write_text("a\nb\n")
    with pytest.raises(ApeError, match="long has 2 lines, but pe has 1"):
        run("long")
    with pytest.raises(ApeError, match="absent: cannot read"):
        run("absent")
    with pytest.raises(ApeError, match="mt is both input and output"):
        run("out.gz", "--html", "mt")
    Path("pe").write_text("")
    with pytest.raises(ApeError, match="pe is empty"):
        run("out.gz")


def test_files_are_read_as_for_training(run):
    Path("pe").write_text("Příliš velký\n", "utf-8")
    Path("old").write_text("Příliš velký\n\n\n", "cp1250")
    figures = json.loads(run("old,encoding=cp1250", "--json"))
    assert figures["segments"] == 1
    assert figures["systems"]["old,encoding=cp1250"]["scores"]["TER"] == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [("<xliff></xliff>", "looks like xliff"), ("a " * 25_001, "line 1: .*limit of 50,000")],
    ids=["markup", "long"],
)
def test_what_cannot_be_scored_is_refused(run, content, message):
    Path("odd").write_text(content)
    with pytest.raises(ApeError, match=message):
        run("odd")
