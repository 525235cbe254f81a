import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pytest
import typer
from lxml import html
from typer.testing import CliRunner

from ape import ApeError, PostEditor
from ape.cli.replay import replay
from ape.cli.rules import rules
from ape.corpus.glossary import read_terms
from ape.errors import ApeWarning
from ape.model.empty import ensure_model

pytestmark = pytest.mark.filterwarnings("ignore:The sources seem")

ACTS = {"Lave": "Wash", "Mire": "Watch", "Venda": "Sell", "Pinte": "Paint", "Use": "Use"}
DAYS = {"hoy": "today", "ya": "now", "luego": "later", "bien": "well", "así": "thus"}
ROWS = [
    (
        f"{act} su coche {day}.",
        f"{act} tu carro {day}.",
        f"{ACTS[act]} {own} automobile {DAYS[day]}.",
    )
    for act, day, own in zip(ACTS, DAYS, ["your", "thy", "thine", "one's", "yer"], strict=True)
] + [(f"=1+{n} <b>su casa</b>", f"=1+{n} <b>tu casa</b>", f"=1+{n} house") for n in range(4)]
ROWS += [(f"{act} un coche.", f"{act} un carro.", f"{ACTS[act]} an automobile.") for act in ACTS]


def run(command, *arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


@pytest.fixture
def editor(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ensure_model(Path("model"), "es")
    editor = PostEditor.load("model", threads=1)
    for row in ROWS:
        editor.learn(*row)
    return editor


def listed(*options):
    lines = run(rules, "model", "--json", *options).splitlines()
    return {rule["old"]: rule for rule in map(json.loads, lines)}


def test_a_rule_is_listed_and_switched_off_and_on_while_the_others_go_on(editor):
    rule = listed("--search", "COCHE")["coche"]
    assert f"{rule['id']}  “coche” → “carro”\n    term, anywhere" in run(rules, "model")
    assert len(listed("--limit", "1")) == 1
    run(rules, "model", "--off", rule["id"])
    assert editor.correct("Abra un COCHE en su casa.").text == "Abra un COCHE en tu casa."
    assert editor.correct("Abra su coche.").text == "Abra tu coche."
    assert editor.correct(ROWS[0][0]).text == "Lave tu coche hoy."
    assert listed()["coche"]["switch"] == "off"
    assert not listed("--context", "other")
    run(rules, "model", "--on", rule["id"])
    assert editor.correct("Abra su coche.").text == "Abra tu carro."


def test_an_article_stays_with_a_noun_whose_rule_is_off(editor):
    for act, day in zip(ACTS, DAYS, strict=True):
        editor.learn(f"{act} el auto {day}.", f"{act} la máquina {day}.")
        editor.learn(f"{act} el tren {day}.", f"{act} el tren {day}.")
    assert editor.correct("Abra el auto.").text == "Abra la máquina."
    editor.switch_edit("auto", "máquina", "off")
    assert editor.correct("Abra el auto.").text == "Abra el auto."


def test_a_model_in_format_1_lists_the_rules_of_its_training(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.unpack_archive(Path(__file__).parents[1] / "stored/format-1.zip")
    run(rules, "model", "--off", listed()["file"]["id"])
    assert listed()["file"]["new"] == "Datei"
    text = "nur dort file jetzt auch"
    assert PostEditor.load("model").correct(text, text).text == text


def test_a_mistyped_id_changes_nothing(editor):
    with pytest.raises(ApeError, match="not the id of a rule"):
        run(rules, "model", "--off", listed()["coche"]["id"], "--off", "coche")
    assert listed()["coche"]["switch"] == "on"


def test_a_workbook_holds_text_as_text_and_its_switches_are_read_back(editor):
    run(rules, "model", "--export-sheet", "rules.xlsx")
    book = openpyxl.load_workbook("rules.xlsx")
    rows = {row[2].value: row for row in book.active.iter_rows(min_row=2)}
    assert (rows["su"][9].value, rows["su"][9].data_type) == ("=1+3 <b>su casa</b>", "s")
    rows["su"][1].value, rows["coche"][1].value = "Off ", "always"
    book.save("rules.xlsx")
    run(rules, "model", "--import-sheet", "rules.xlsx")
    assert editor.correct("Coche de su casa").text == "Carro de su casa"
    assert listed()["coche"]["switch"] == "always"


def test_a_faulty_sheet_is_named_by_line(editor):
    run(rules, "model", "--export-sheet", "rules.csv")
    text = Path("rules.csv").read_text("utf-8-sig")
    assert "\"'=1+3" in text
    Path("rules.csv").write_text(
        text.replace('"on"', '"off"', 1).replace('"on"', '"maybe"'), "utf-8"
    )
    with pytest.raises(ApeError, match="line 3: 'maybe' is no switch"):
        run(rules, "model", "--import-sheet", "rules.csv")
    assert {rule["switch"] for rule in listed().values()} == {"on"}
    Path("rules.csv").write_text("switch;id\roff;1.2E+9\r")
    with pytest.warns(ApeWarning, match="line 2: there is no rule"):
        run(rules, "model", "--import-sheet", "rules.csv")


def test_terms_are_exported_with_their_source_terms(editor):
    run(rules, "model", "--export-terms", "terms.tsv")
    assert Path("terms.tsv").read_bytes() == b"automobile\tcarro\n"
    run(rules, "model", "--export-terms", "terms.tbx", "--source-lang", "en")
    ((sources, targets),) = read_terms("terms.tbx", "en", "es").concepts
    assert sources == ("automobile",)
    assert [term[:2] for term in targets] == [("carro", "preferred"), ("coche", "forbidden")]


@pytest.fixture
def dump(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Path("dump.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("mt", "pe", "source"), *ROWS])


def test_a_replay_gives_the_figures_of_correcting_and_learning_in_order(dump):
    figures = json.loads(run(replay, "dump.csv", "--lang", "es", "--json", "--html", "page.html"))
    ensure_model(Path("model"), "es")
    editor, left = PostEditor.load("model"), 0
    for mt, post_edit, source in ROWS:
        left += sum(map(str.__ne__, editor.correct(mt, source).text.split(), post_edit.split()))
        editor.learn(mt, post_edit, source)
    # Only the first of each of the three runs of words is new.
    assert (figures["word_edits"], figures["recurring_word_edits"]) == (19, 15)
    assert figures["work_saved"]["words"]["value"] == pytest.approx(100 * (19 - left) / 19)
    assert sum(edit["words"] for edit in figures["best_edits"]) == 19 - left > 5
    page = html.fromstring(Path("page.html").read_bytes())
    assert page.findtext(".//h1") == figures["answer"]
    assert len(page.findall(".//polyline")) == 4


def test_a_replay_leaves_the_model_and_its_journal_alone(dump, editor):
    before = Path("model.journal").read_bytes()
    assert run(replay, "dump.csv", "--model", "model").startswith("Yes. Over 14 segments")
    assert Path("model.journal").read_bytes() == before
