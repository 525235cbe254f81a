import csv
import gzip
import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import typer
from small_models import sample
from typer.testing import CliRunner
from user_files import mend, saved, tree

from ape.cli.apply import apply
from ape.editor import PostEditor
from ape.errors import ApeError, ApeWarning

APE = Path(sys.executable).with_name("ape")


@pytest.fixture
def glossary(tmp_path):
    """With an empty model, a glossary makes corrections that are known beforehand."""
    return saved(tmp_path, "glossary.tsv", "Feile\tDatei\n")


@pytest.fixture
def command(empty_model, glossary):
    return [APE, "apply", empty_model, "--glossary", glossary]


def run_here(*arguments, code=0):
    """In this process, which saves the start-up."""
    app = typer.Typer()
    app.command()(apply)
    handler = signal.getsignal(signal.SIGTERM)
    try:
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    finally:
        signal.signal(signal.SIGTERM, handler)
    assert result.exit_code == code, result.output
    return result.stderr


def start(command):
    return subprocess.Popen(command, stdin=-1, stdout=-1, stderr=-1, bufsize=0)


def test_a_filter_keeps_the_encoding_and_line_ends(command):
    text = "\r\nDie große Feile.\r\n\r\nFeile"
    result = subprocess.run(command, input=text.encode("utf-16"), capture_output=True, check=True)
    assert (result.stdout, result.stderr) == (mend(text).encode("utf-16"), b"")


def test_a_pipe_is_answered_line_by_line_and_may_be_closed(command):
    with start(command) as process:
        for line in ("Feile\n", "\n", "eine Feile\n"):
            process.stdin.write(line.encode())
            assert process.stdout.readline() == mend(line).encode()
        process.stdout.close()
        process.stdin.write(b"more\n")
        assert (process.wait(30), process.stderr.read()) == (1, b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_is_quiet_and_leaves_the_old_output(command, tmp_path, number):
    folder = tmp_path / "out"
    folder.mkdir()
    output = saved(folder, "a.txt", "old")
    with start([*command, "-o", output]) as process:
        process.stdin.write(b"Feile\n")
        while not any(path.stat().st_size for path in folder.glob("*.part")):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        assert (process.wait(30), process.stderr.read()) == (128 + number, b"")
    assert (list(folder.iterdir()), output.read_text()) == ([output], "old")


def test_progress_is_shown_on_a_terminal(command):
    terminal, stderr = pty.openpty()
    subprocess.run(command, input=b"Feile\nx\n", stdout=subprocess.PIPE, stderr=stderr, check=True)
    assert b"1 of 2 segments changed" in os.read(terminal, 1000)
    os.close(terminal)
    os.close(stderr)


def test_plain_text_loads_no_reader_of_another_format(command):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    result = subprocess.run(command, input=b"x\n", capture_output=True, env=environment, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.decode().splitlines()}
    assert "ape.corpus.inputs" in imported
    assert not imported & {"ape.corpus.formats.xml", "charset_normalizer", "rich", "scipy"}


def test_a_redirection_onto_the_input_is_refused(command, tmp_path):
    path = saved(tmp_path, "a.txt", "Feile\n")
    with path.open("ab") as file:
        result = subprocess.run([*command, path], stdout=file, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, path.read_text()) == (1, "Feile\n")
    assert "a.txt is both input and output" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.txt -o ./a.txt", "both input and output"),
        ("a.txt --src b.txt -o b.txt", "both input and output"),
        ("a.txt --glossary b.txt -o b.txt", "both input and output"),
        ("a.txt --src b.txt -o out", "a.txt has 2 lines, but b.txt has 1"),
        ("a.csv --src b.txt -o out", "--src is for plain text"),
        ("a.csv -o out.xlsx", "format, csv, so it cannot end in .xlsx"),
        ("a.txt -o out.xlf", "format, text, so it cannot end in .xlf"),
        ("a.txt --glossary b.txt,encoding=cp1252 -o b.txt", "both input and output"),
        ("mt=a.txt", "without mt="),
        ("missing.txt -o out", "missing.txt: cannot read it"),
        ("- --src -", "cannot both"),
    ],
)
def test_refusals_leave_all_files_as_they_were(
    empty_model, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    files = {"a.txt": "eins\nzwei\n", "b.txt": "one\n", "a.csv": "id,mt\n1,eins\n"}
    for name, content in files.items():
        saved(tmp_path, name, content)
    with pytest.raises(ApeError, match=message):
        run_here(empty_model, *arguments.split())
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_what_a_model_has_learnt_is_not_overwritten(empty_model, tmp_path):
    model = tmp_path / "model"
    model.symlink_to(empty_model)
    PostEditor.load(model).learn("Feile", "Datei")
    with pytest.raises(ApeError, match="both input and output"):
        run_here(model, saved(tmp_path, "a.txt", "x"), "-o", tmp_path / "model.journal")


def test_a_job_is_corrected_around_its_tags(empty_model, glossary, tmp_path):
    content = (
        '<xliff><file><trans-unit id="1"><source>file</source><target><g id="1">Feile</g> '
        '&lt;b&gt; <x id="2"/> Feile</target></trans-unit></file></xliff>'
    )
    output = tmp_path / "out.xlf"
    run_here(empty_model, saved(tmp_path, "a.xlf", content), "-o", output, "--glossary", glossary)
    assert output.read_text() == mend(content)


@pytest.mark.filterwarnings("ignore::ape.errors.ApeWarning")
def test_real_jobs_pass_through_an_empty_model_unchanged(shared, empty_model, tmp_path):
    paths = [path for path in (shared / "formats").iterdir() if "xl" in path.suffix]
    assert len(paths) == 20
    for path in paths:
        run_here(empty_model, path, "-o", tmp_path / path.name)
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


def test_explanations_are_a_line_for_each_segment(empty_model, glossary, tmp_path):
    path = saved(tmp_path, "a.txt", "die Feile\n\neins\u2028zwei\n")
    run_here(empty_model, path, "--explain", "--glossary", glossary, "-o", tmp_path / "out.jsonl")
    records = list(map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines()))
    assert [(r["line"], r["text"]) for r in records] == [
        (1, "die Datei"),
        (2, ""),
        (3, "eins\u2028zwei"),
    ]
    (edit,) = records[0]["edits"]
    assert (records[0]["mt"][edit["start"] : edit["end"]], edit["new"]) == ("Feile", "Datei")
    assert edit.keys() >= {"confidence", "systems", "examples"}


def test_a_trained_model_corrects_text_and_tables_alike(sample_model, tmp_path):
    pairs = sample("test")
    mts, sources = [pair.mt for pair in pairs], [pair.source for pair in pairs]
    expected = [c.text for c in PostEditor.load(sample_model).correct_many(mts, sources)]
    assert expected != mts
    text, src = saved(tmp_path, "mt", "\n".join(mts)), saved(tmp_path, "en", "\n".join(sources))
    run_here(sample_model, text, "--src", src, "-o", tmp_path / "out")
    assert (tmp_path / "out").read_text().split("\n") == expected

    with (tmp_path / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("Source", "Target"), *zip(sources, mts, strict=True)])
    run_here(sample_model, tmp_path / "a.csv", "--explain", "-o", tmp_path / "out")
    records = list(map(json.loads, (tmp_path / "out").read_text().splitlines()))
    assert [record["text"] for record in records] == expected
    examples = [example for r in records for edit in r["edits"] for example in edit["examples"]]
    assert examples[0].keys() == {"dump", "line", "mt", "pe"}


PROJECT = {
    "res/values/strings.xml": '<resources><string name="a">The Feile</string></resources>',
    "res/values-de/strings.xml": '<resources><string name="a">Die Feile</string></resources>',
    "res/values-fr/strings.xml": '<resources><string name="a">La Feile</string></resources>',
    "res/layout/main.xml": "<layout>Feile</layout>",
    "web/texts.json": '{"a": "Die Feile wurde nicht gefunden und kann nicht geöffnet werden."}',
    "web/package.json": '{"name": "Feile", "description": "This is the Feile of the web app"}',
    "web/main.py": "Feile",
    "README.md": "Open the Feile with any editor, and then run the following command.",
    ".git/de.json": '{"a": "Feile"}',
}
EDITED = ["res/values-de/strings.xml", "web/texts.json"]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return {str(path.relative_to(folder)): path.read_text() for path in files}


@pytest.fixture
def german(empty_model, glossary):
    return empty_model, "--glossary", glossary, "--lang", "de"


def test_a_folder_is_corrected_and_the_rest_is_copied(german, tmp_path):
    project, output = tree(tmp_path / "in", PROJECT), tmp_path / "out"
    (project / "empty").mkdir()
    (project / "link.de.json").symlink_to("web/texts.json")
    summary = run_here(*german, project, "-o", output)
    expected = PROJECT | {name: mend(PROJECT[name]) for name in EDITED}
    assert (contents(project), contents(output)) == (PROJECT, expected)
    assert (output / "empty").is_dir() and (output / "link.de.json").is_symlink()
    assert summary == (
        "7 segments seen, 2 changed, 5 skipped (3 in another language, 2 not known to be in the "
        "model's language); 2 of 10 files changed.\n"
    )
    untouched = (project / "README.md").stat().st_ino
    run_here(*german, project, "--in-place")
    assert (contents(project), (project / "README.md").stat().st_ino) == (expected, untouched)


def test_a_folder_finds_its_sources(german, tmp_path):
    project = tree(tmp_path / "in", PROJECT) / "res"
    run_here(*german, project, "--src", project, "--explain", "-o", tmp_path / "out")
    assert json.loads((tmp_path / "out").read_text())["source"] == "The Feile"


def test_a_bad_file_does_not_stop_a_folder(german, tmp_path):
    files = {"a.xlf": "<xliff>", "de.json": '{"a": "Feile"}'}
    project = tree(tmp_path / "in", files)
    with pytest.warns(ApeWarning, match=r"a\.xlf, line 1: .*left as it is"):
        assert "1 could not be read" in run_here(*german, project, "-o", tmp_path / "out", code=1)
    assert contents(tmp_path / "out") == {name: mend(text) for name, text in files.items()}
    with pytest.raises(ApeError, match="must not hold each other"):
        run_here(*german, project, "-o", project / "out")


def test_a_file_is_replaced_in_place_and_stays_packed(german, tmp_path):
    path = saved(tmp_path, "a.txt", gzip.compress(b"Feile\n\n"))
    summary = run_here(*german, path, "--in-place")
    assert summary == "2 segments seen, 1 changed, 1 skipped (1 empty).\n"
    assert gzip.decompress(path.read_bytes()) == b"Datei\n\n"


def test_a_diff_shows_words_and_writes_nothing(german, tmp_path, capfd):
    files = {"de.json": '{"a": "gut",\n"b": "Die Feile\\nist \\u001b da"}'}
    project = tree(tmp_path / "in", files)
    run_here(*german, project, "--diff", "--in-place")
    change = "Die [-Feile-]{+Datei+}\\nist \\x1b da"
    assert (capfd.readouterr().out, contents(project)) == (
        f"{project}/de.json:2: b: {change}\n",
        files,
    )


@pytest.mark.parametrize(
    "arguments", ["--in-place", ". ", ". --in-place -o x", "a --also-edit all"]
)
def test_bad_usage(empty_model, arguments):
    run_here(empty_model, *arguments.split(), code=2)


def test_a_term_that_is_missing_is_flagged_with_its_line(empty_model, tmp_path):
    terms = saved(tmp_path, "terms.tsv", "folder\tOrdner\n")
    path = saved(tmp_path, "a.csv", "source,mt\nOpen the folder,Öffne die Mappe\n")
    with pytest.warns(ApeWarning, match=r"a\.csv, line 2: .*Ordner"):
        run_here(empty_model, path, "--termbase", terms, "--diff")


def test_a_folder_spares_the_model_and_the_glossary_in_it(empty_model, tmp_path):
    files = {
        "de/terms.tsv": "source\ttarget\nx\tFeile\n",
        "model.work/a.mt": "Feile",
        "a.mt": "Feile",
    }
    project = tree(tmp_path / "in", files | {".terms": "Feile\tDatei\n"})
    model = shutil.copytree(empty_model, project / "model")
    terms = "--glossary", project / ".terms", "--termbase", project / "de/terms.tsv"
    run_here(model, project, "--in-place", "--lang", "de", *terms)
    assert {name: (project / name).read_text() for name in files} == files | {"a.mt": "Datei"}
    other = tree(tmp_path / "other", {".terms": ""})
    with pytest.raises(ApeError, match="both input and output"):
        run_here(model, other, "-o", project, *terms)


def test_an_ending_that_many_formats_share_is_free(empty_model, tmp_path):
    path = saved(tmp_path, "job.xml", "<xliff/>")
    with pytest.warns(ApeWarning, match="nothing to edit"):
        run_here(empty_model, path, "-o", tmp_path / "out.xml")
