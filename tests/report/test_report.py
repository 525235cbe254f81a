import json
import os
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from ape.metrics.evaluation import evaluate
from ape.report.diff import word_diff
from ape.report.json_report import report_json
from ape.report.page import report_page
from ape.report.plots import Axis
from ape.report.summary import summary, verdict_on
from ape.report.training import (
    Cleaning,
    CoveragePoint,
    DevScores,
    FrequentCorrection,
    LearningPoint,
    ScoredEdit,
    StageCost,
    TrainingRun,
    coverage_curve,
)

MARKUP = "</script><b id=x>&amp;{{7*7}}"
POST_EDITS = ["das ist ein Haus"] * 19 + ["nun gut so weit"]
MT = ["das ist eine Haus"] * 19 + ["nun gut so weit"]
OUTPUT = ["das ist ein Haus"] * 19 + ["nun schlecht so weit"]
EDITS = [ScoredEdit(0.5, -1), ScoredEdit(0.9, 2), ScoredEdit(0.5, 1), ScoredEdit(0.1, 0)]


@pytest.fixture(scope="module")
def evaluation():
    return evaluate(MT, POST_EDITS, {"phrase": POST_EDITS, "final": OUTPUT})


@pytest.fixture(scope="module")
def training(evaluation):
    return TrainingRun(
        notices=["The dev set is small."],
        edits=EDITS,
        threshold=0.4,
        calibration_error=0.042,
        correct_text_changed=0.05,
        cleaning=Cleaning(200, {"empty": 1, "duplicate": 9}),
        tuning={"phrase": [DevScores(50, 30), DevScores(52, 28)], "hiero": [DevScores(51, 29)]},
        corrections=[FrequentCorrection("eine", "ein", 19, 38), FrequentCorrection("", ",", 3)],
        stages=[StageCost("align", 2.5, 120), StageCost("tune", 125)],
        paper_table=evaluation,
        learning_curve=[LearningPoint(100, 60, 20), LearningPoint(50, 55, 22)],
    )


def sections(page):
    return {section.get("id"): section for section in html.fromstring(page).iter("section")}


def rows(section):
    return [[cell.text_content().strip() for cell in row] for row in section.iter("tr")]


@pytest.mark.parametrize(
    ("mt", "output", "outcome", "words"),
    [
        (MT, OUTPUT, "helps", "saves 94.7% of the editing in words and 63.2% in characters, with"),
        (OUTPUT, MT, "harms", "adds 1800.0% to the editing in words and 171.4% in characters"),
        (
            MT,
            ["das ist ein Hochgarage"] * 19 + MT[19:],
            "harms",
            "0.0% of the editing in words and adds",
        ),
        (["Das Ist ein Haus"] * 20, ["das ist ein Wolkenkratzer"] * 20, "unclear", "disagree"),
        (POST_EDITS, OUTPUT, "harms", "changes 1 segment of an MT that needed no editing"),
        (MT, [OUTPUT[0], *MT[1:]], "unclear", "could be chance"),
        (MT, MT, "unchanged", "changes nothing"),
    ],
)
def test_the_verdict(mt, output, outcome, words):
    verdict = verdict_on(evaluate(mt, POST_EDITS, {"ideal": POST_EDITS, "final": output}))
    assert verdict.outcome == outcome
    assert words in verdict.sentence


def test_without_a_final_system_the_verdict_is_on_the_best():
    assert verdict_on(evaluate(MT, POST_EDITS, {"a": MT, "b": OUTPUT, "c": MT})).system == "b"


def test_the_terminal_table(evaluation, training):
    lines = summary(evaluation, training).splitlines()
    assert (
        " ".join(lines[0].split()) == "System Words Chars Better Worse Changed BLEU TER chrF METEOR"
    )
    assert lines[1].split()[3] == "23.75"
    final = lines[3].split()
    assert [*final[:6], final[7]] == ["final", "94.7%*", "63.2%", "19", "1", "20", "1.25*"]
    assert verdict_on(evaluation).sentence in lines
    assert "changes 5.0% of the segments" in lines[-2]
    assert lines[-1] == "The dev set is small."


def test_a_change_of_white_space_alone_is_counted_and_can_be_seen():
    mt, wanted = ["Quoi ? Oui  da", "un mot"], ["Quoi\u00a0? Oui da", "deux mots"]
    evaluation = evaluate(mt, wanted, {"final": wanted})
    assert "only white space in 1 segment." in summary(evaluation)
    (item,) = html.fromstring(report_page(evaluation)).xpath("//li[@data-outcome='good spacing']")
    assert item.xpath(".//del/span/@data-mark") == ["·", "·", "·"]
    assert item.xpath(".//ins/span/@title") == ["NO-BREAK SPACE", "SPACE"]


def test_the_json_holds_figures_and_no_segments(evaluation, training):
    text = report_json(evaluation, training)
    figures = json.loads(text)
    assert figures["format"] == 1
    assert figures["systems"]["final"]["edits_saved_per_1000_words"]["value"] == 225
    saved = figures["systems"]["final"]["work_saved"]
    assert saved["characters"]["value"] == pytest.approx(100 * (19 - 7) / 19)
    assert (saved["better"], saved["worse"], saved["omitted"]) == (19, 1, 0)
    assert figures["work"] == {"words": 19, "characters": 19}
    assert figures["training"]["cleaning"]["dropped"]["duplicate"] == 9
    assert figures["training"]["tuning"]["phrase"][1] == {"bleu": 52, "ter": 28}
    assert figures["training"]["paper_table"]["mt"] == figures["mt"]
    assert "Haus" not in text


def test_the_page_shows_every_part_of_a_training_run(evaluation, training):
    page = report_page(evaluation, training)
    parts = sections(page)
    assert "3 edits, of which 67% save work and 33% add to it" in " ".join(page.split())
    assert "off by 4.2 points" in parts["coverage"].text_content()
    assert rows(parts["cleaning"])[1][:3] == ["duplicate", "9", "4.50%"]
    assert rows(parts["corrections"])[1][:4] == ["eine", "ein", "19", "50%"]
    assert rows(parts["stages"])[2][:2] == ["tune", "2 min 05 s"]
    assert rows(parts["paper"])[2] == ["TER", "23.75", "0.00", "1.25"]
    assert len(parts["tuning"].findall(".//polyline")) == 4
    bleu = parts["learning"].find(".//polyline").get("points").split()
    (x0, y0), (x1, y1) = (map(float, point.split(",")) for point in bleu)
    assert x0 < x1 and y0 > y1
    worst = parts["changes"].find(".//li")
    assert (worst.findtext(".//del"), worst.findtext(".//ins")) == ("gut", "schlecht")
    assert not html.fromstring(page).xpath("//*[@src or @href]")


def test_parts_without_data_are_left_out(evaluation):
    assert list(sections(report_page(evaluation))) == ["systems", "changes"]
    nothing = evaluate([], [], {"final": []})
    bare = TrainingRun(cleaning=Cleaning(0, {}), tuning={"a": []}, stages=[StageCost("read", 0)])
    assert list(sections(report_page(nothing, bare))) == ["cleaning", "stages"]
    assert "nothing was measured" in summary(nothing)


def test_text_stays_text():
    evaluation = evaluate([f"{MARKUP} a"], [MARKUP], {MARKUP: [f"{MARKUP} b"]})
    training = TrainingRun(
        notices=[MARKUP],
        corrections=[FrequentCorrection(MARKUP, MARKUP, 1)],
        tuning={MARKUP: [DevScores(1, 2)], "b": [DevScores(1, 2)]},
    )
    page = html.fromstring(report_page(evaluation, training))
    assert not page.xpath("//*[@id='x']")
    assert page.find_class("output")[0].text_content() == f"{MARKUP} ab"
    assert page.find_class("notice")[0].text == MARKUP


def test_searching_the_changes_in_a_browser(evaluation, tmp_path):
    chromium = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    typing = """<script>
      const counts = [["GUT SO", ""], ["ist ein haus", ""], ["", "bad"], ["nun", "good"]].map(
        (values) => {
          [byId("search").value, byId("outcome").value] = values;
          byId("search").dispatchEvent(new Event("input", { bubbles: true }));
          return [...document.querySelectorAll("li")].filter((item) => item.offsetHeight).length;
        });
      document.title = counts.join(" ");
    </script></body>"""
    path = tmp_path / "report.html"
    path.write_text(report_page(evaluation).replace("</body>", typing), "utf-8")
    flags = [
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
        "--disable-background-networking", "--disable-component-update",
        f"--user-data-dir={tmp_path / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else []),
    ]  # fmt: skip
    command = [chromium, *flags, "--dump-dom", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=300).stdout
    assert html.fromstring(dom).findtext(".//title") == "1 19 1 0"


def test_coverage_keeps_edits_of_equal_confidence_together():
    assert coverage_curve(EDITS, 0.95) == [
        CoveragePoint(0.9, 1, 25, 100, 0, 2),
        pytest.approx(CoveragePoint(0.5, 3, 75, 200 / 3, 100 / 3, 2)),
        CoveragePoint(0.1, 4, 100, 50, 25, 2),
    ]


@given(st.text("ab ,\n窗", max_size=12), st.text("ab ,\n窗", max_size=12))
def test_a_diff_spells_both_texts(before, after):
    pieces = word_diff(before, after)
    assert "".join(text for kind, text in pieces if kind != "added") == before
    assert "".join(text for kind, text in pieces if kind != "removed") == after


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=3))
def test_an_axis_holds_its_values_between_a_few_distinct_ticks(values):
    axis = Axis.around(values, 0, 100)
    assert all(0 <= axis.place(value) <= 100 for value in values)
    assert 2 <= len({tick.label for tick in axis.ticks}) == len(axis.ticks) <= 9
