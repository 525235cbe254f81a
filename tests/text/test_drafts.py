"""From edits on tokens to the corrected string, with no model."""

import re
import unicodedata

import numpy as np
import pytest
from awkward_text import FRAGMENTS, assert_edits_give_the_text
from hypothesis import given
from hypothesis import strategies as st

from ape.patterns.cells import Cells
from ape.patterns.repeats import edits_toward
from ape.ragged import Ragged
from ape.text.draft import Draft
from ape.text.edits import apply_edits
from ape.text.glossary import Glossary
from ape.text.protected import digit_groups, protected_spans
from ape.text.rendering import TokenEdit
from ape.text.spacing import LAYOUT, Spacing
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

TOKENISER = Tokeniser()


def spacing_of(*post_edits):
    vocabulary = Vocabulary()
    sentences = vocabulary.encode(map(TOKENISER.words, post_edits))
    gaps = Ragged.of(map(TOKENISER.gaps, post_edits)).values.astype(np.uint16)
    return Spacing.learn(sentences, gaps, vocabulary.words)


SPACING = spacing_of('Ja, er (sie) sagt "nein" dazu. Oui\u00a0: non', "请关闭窗口", "x\u2028- y")


def piece_of(mt, source=None, terms=()):
    return Draft(mt, source, TOKENISER, Glossary(terms)).pieces(200, True)[0]


def corrected(piece, *edits):
    for begin, end, words in edits:
        piece.add(TokenEdit(begin, end, words.split(), None, ()))
    draft = piece.draft
    correction = draft.correction(draft.vetted([[edit] for edit in draft.rendered(SPACING)]))
    assert_edits_give_the_text(correction)
    return correction.text


@pytest.mark.parametrize(
    ("mt", "edits", "expected"),
    [
        ("  a   b  c ", [(1, 2, "x")], "  a   x  c "),
        ("a b c", [(0, 1, ""), (2, 3, "")], "b"),
        (" a ", [(0, 1, "")], " a "),
        ("a b", [(0, 0, "x"), (1, 1, ","), (2, 2, ".")], "x a, b."),
        ("a, b", [(1, 2, "")], "a b"),
        ("a b c", [(1, 2, "( b )")], "a (b) c"),
        ("a b c", [(1, 1, '"'), (2, 2, '"')], 'a "b" c'),
        ("a b", [(1, 1, ":")], "a\u00a0: b"),
        ("a b", [(1, 1, "-")], "a - b"),
        ("请窗", [(1, 1, "关 闭")], "请关闭窗"),
        # Touching edits, as at the cut in a long segment.
        ("a, b", [(0, 1, "x"), (1, 2, "y")], "x y b"),
        # Line breaks and tabs stay.
        ("a b\nc", [(1, 2, "")], "a\nc"),
        ("a\tb\r\nc", [(1, 2, "")], "a\t\r\nc"),
        ("a\n\tb", [(0, 2, "x y")], "x\n\ty"),
        ("a\nb", [(1, 1, ".")], "a.\nb"),
        ("a\nb", [(1, 1, "x")], "a\nx b"),
        # Only the edit at fault is dropped.
        ("a 10 b {x} c", [(0, 1, "y"), (3, 4, "{y}")], "y 10 b {x} c"),
        ("a b 1,5 c d", [(0, 1, "x"), (2, 3, "15"), (4, 5, "y")], "x b 1,5 c y"),
    ],
)
def test_worked_examples(mt, edits, expected):
    assert corrected(piece_of(mt), *edits) == expected


@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1).map("".join), st.randoms())
def test_no_edits_can_harm_what_is_guarded(mt, random):
    terms = [("a", "%s"), ("&", "und"), ("file", "file"), ("-", "a b")][: random.randrange(5)]
    glossed, piece = corrected(piece_of(mt, None, terms)), piece_of(mt, None, terms)
    words = [word for word in FRAGMENTS if word.split() == [word]]
    cuts = sorted(random.choices(range(len(piece.words) + 1), k=6 * bool(piece.words)))
    news = (" ".join(random.choices(words, k=random.randrange(3))) for _ in cuts)
    text = corrected(piece, *zip(cuts[::2], cuts[1::2], news, strict=False))
    assert protected_spans(text) == protected_spans(glossed)
    assert sorted(re.findall(r"\d", text)) == sorted(re.findall(r"\d", glossed))
    assert LAYOUT.findall(text) == LAYOUT.findall(glossed)


@pytest.mark.parametrize(
    ("mt", "new", "source", "allowed"),
    [
        ("21.9 kg", "21,9 kg", None, True),
        ("1000 m", "1 000 m", None, True),
        ("21.9 kg", "219 kg", None, False),
        ("10 mg", "20 mg", None, False),
        ("10 mg", "20 mg", "30 mg", False),
        ("10 mg", "20 mg", "20 mg", True),
        ("%s of %d", "%d of %s", "%d of %s", False),
        ("{nombre}", "{name}", "{name}", True),
        ("<b>a</b>", "<b>a", "<b>a", False),
        ("https://example.org/Москва", "https://example.org/Киев", None, False),
    ],
)
def test_numbers_and_placeholders_change_only_toward_the_source(mt, new, source, allowed):
    edits = edits_toward(Cells(mt, None), Cells(new, None), 1)
    assert apply_edits(mt, edits) == new
    assert (piece_of(mt, source).draft.vetted([edits]) == edits) is allowed


@pytest.mark.parametrize("source", [None, "", " "])
def test_a_blank_source_vouches_for_nothing(source):
    assert corrected(piece_of("a 10 b {x}", source), (1, 2, ""), (3, 4, "")) == "a 10 b {x}"


def test_digits_are_grouped_from_the_right():
    assert digit_groups("1234567 a 12.0005") == ["1", "234", "567", "12", "0", "005"]


@pytest.mark.parametrize(
    ("mt", "edits", "expected"),
    [
        ("File a file, a file name", [], "Datei a Datei, a Dateiname"),
        ("a file b c", [(0, 1, "xyz"), (1, 2, "no"), (3, 4, "y")], "xyz Datei b y"),
        ("Big Apple a", [(1, 1, "red"), (2, 3, "b")], "Big Apple b"),
        ("profile {file} R&D", [], "profile {file} R und D"),
        ("a-& b", [(0, 1, "x")], "a-und b"),
    ],
)
def test_glossary_terms_are_written_in_and_then_left_alone(mt, edits, expected):
    terms = [("file", "Datei"), ("file name", "Dateiname"), ("Big Apple",) * 2, ("&", "und")]
    assert corrected(piece_of(mt, None, terms), *edits) == expected


@pytest.mark.parametrize(
    ("mt", "expected"),
    [
        (" café 5 , alt ", " café 5, neu "),
        ("café\n5 ,\talt", "café\n5,\tneu"),
        (
            unicodedata.normalize("NFD", "café 5 , alt"),
            unicodedata.normalize("NFD", "café 5, neu"),
        ),
        ("café 6 , alt", "café 6 , alt"),
    ],
)
def test_a_repeat_takes_the_earlier_post_edit_but_keeps_its_own_layout(mt, expected):
    draft = piece_of(mt).draft
    edits = edits_toward(Cells(mt, None), Cells("café 5, neu", None), 0.9)
    assert draft.correction(draft.vetted([edits])).text == expected
