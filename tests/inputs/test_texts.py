"""Kinds of text that break tools like this one, under every system."""

import re
import time

import pytest
from awkward_text import FRAGMENTS, assert_edits_give_the_text
from hypothesis import given, settings
from hypothesis import strategies as st

from ape import PostEditor
from ape.text.protected import protected_spans
from ape.text.spacing import LAYOUT

UNCHANGED = [
    "Start | Hilfe",
    "Preis <s>20</s> 15 <unk> NULL",
    "Feld [X] und [X,1]",
    "a < b &amp; c &amp;lt;",
    "",
    " \t",
    '<g id="1"> </g>',
    "eins\rzwei",
    "eins\u2028zwei\u0085drei",
    "Prix\u00a0: 10\u202f000  €\tnet",
    "नमस्ते bebe\u0301 می\u200cروم",
    "Nein.\n\tGut.",
    "\0\ud800\U0010ffff",
]
CORRECTED = {
    "oft links ||| recht gern": "oft links ||| rechts gern",
    "„Halt!“, sagte sie. L'eau: 3/4 (ca.)": "„Halt!“, rief sie. L'eau: 3/4 (ca.)",
    "(z.B. hier)": "(zum Beispiel hier)",
    "ein Café, bitte": "ein Kaffee, bitte",
    "ein Cafe\u0301, bitte, Zoe\u0308": "ein Kaffee, bitte, Zoe\u0308",
    "请关闭窗户": "请关闭窗口",
    "你请关闭窗户吧": "你请关闭窗口吧",
    "file {file} %1$s %(file)s { $file } [X7X] https://example.org/file": (
        "Datei {file} %1$s %(file)s { $file } [X7X] https://example.org/file"
    ),
    "etwa 21.9 Grad": "etwa 21,9 Grad",
    "ein Auto rotes fährt": "ein rotes Auto fährt",
    "\tdie\u00a0file\r\n  ist  da\u2028": "\tdie\u00a0Datei\r\n  ist  da\u2028",
}
TEMPTING = ["10 mg", "Dosis", "Nummer 7", "Hallo {a}", "Name %s", "fett", "<i>schräg</i> eins"]
TEMPTING += ["<u>tief</u>", "Auto", "rotes", "Auto rotes", "21.9", "bitte"]
awkward = st.lists(st.sampled_from(FRAGMENTS + [f" {text} " for text in TEMPTING] * 3)).map("".join)


def texts(editor, mts):
    corrections = list(editor.correct_many(mts))
    for correction in corrections:
        assert_edits_give_the_text(correction)
    return [correction.text for correction in corrections]


def assert_guards_hold(editor, mts):
    for mt, text in zip(mts, texts(editor, mts), strict=True):
        assert protected_spans(text) == protected_spans(mt)
        assert sorted(re.findall(r"\d", text)) == sorted(re.findall(r"\d", mt))
        assert LAYOUT.findall(text) == LAYOUT.findall(mt)


def test_text_with_nothing_to_correct_is_unchanged(editor):
    assert texts(editor, UNCHANGED) == UNCHANGED


@pytest.mark.parametrize("mt", CORRECTED)
def test_a_correction_is_made_and_nothing_else_moves(editor, mt):
    assert texts(editor, [mt]) == [CORRECTED[mt]]


def test_harm_to_numbers_placeholders_and_tags_is_not_learnt(editor):
    assert_guards_hold(editor, [*TEMPTING, *(f"nur {text} heute" for text in TEMPTING)])


def test_words_do_not_leave_their_tags(editor):
    mt = "<b>Auto</b> <i>rotes</i>"
    assert texts(editor, [mt])[0] in (mt, "<b>rotes</b> <i>Auto</i>")


def test_segments_that_look_alike_keep_their_own_placeholders(editor):
    mts = ["Hallo {a}", "Hallo {b}", 'Hallo <x id="\\1"/>']
    assert texts(editor, mts) == mts


@pytest.mark.parametrize("sentence", ["Die file ist da. ", "die file "])
def test_a_very_long_segment_is_corrected_from_end_to_end(editor, sentence):
    mt = sentence * (3000 // len(sentence.split()))
    assert texts(editor, [mt])[0].split(" ") == mt.replace("file", "Datei").split(" ")


@settings(max_examples=25)
@given(st.lists(st.text() | awkward, max_size=12))
def test_any_text_passes_an_empty_model_unchanged(idle_editor, mts):
    assert texts(idle_editor, mts) == mts


@settings(max_examples=25)
@given(st.lists(awkward, max_size=12))
def test_guards_hold_for_any_text(editor, mts):
    assert_guards_hold(editor, mts)


@pytest.fixture(scope="module")
def bold_editor(model):
    return PostEditor.load(model, min_confidence=0, threads=1)


@settings(max_examples=25)
@given(st.lists(awkward, max_size=12))
def test_guards_hold_when_every_proposed_edit_is_let_through(bold_editor, mts):
    assert_guards_hold(bold_editor, mts)


def test_time_grows_with_the_length_of_a_segment_and_no_faster(model):
    editor = PostEditor.load(model, system="phrase", threads=1)

    def seconds(sentences):
        start = time.process_time()
        assert len(editor.correct('Die "file" ist 7 {a}. ' * sentences).edits) == sentences
        return time.process_time() - start

    assert seconds(3200) < 0.1 + 50 * seconds(200)
