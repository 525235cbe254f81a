import pytest
from awkward_text import FRAGMENTS
from hypothesis import given
from hypothesis import strategies as st

from ape.patterns.casebook import Case, Casebook
from ape.patterns.cells import Cells
from ape.patterns.repeats import edits_toward
from ape.text.edits import Edit, apply_edits

TEXTS = st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join)


@given(TEXTS)
def test_cells_are_gaps_and_tokens_in_turn_and_lose_nothing(text):
    pieces = Cells(text, "de").pieces
    assert "".join(pieces) == text.strip()
    assert not "".join(pieces[::2]).strip()
    assert all(pieces[1::2])


@given(TEXTS, TEXTS, st.randoms())
def test_any_pair_can_be_learnt_and_any_edit_looked_up(mt, post_edit, random):
    book, cells = Casebook("de"), Cells(mt, "de")
    outcomes = book.add([Case(mt, post_edit, None, "", 0)] * 2, 2).outcomes
    assert ((outcomes >= -1) & (outcomes <= 1)).all()
    start, end = sorted(random.choices(range(len(mt) + 1), k=2))
    book.fates(cells, Edit(start, end, mt[start:end], post_edit, None, ()), 10)
    if mt.strip():
        edited = apply_edits(mt, edits_toward(cells, Cells(post_edit, "de"), 1))
        assert len("".join(edited.split())) >= len("".join(post_edit.split())) // 2


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ('a "b" c "d"', ['"b"', '"d"']),
        ("er sagt \"sie rief 'nein' dazu\"", ["'nein'", "\"sie rief 'nein' dazu\""]),
        ("l'eau et l'air", []),
        ('ein 27" Monitor, ein 24" Monitor', []),
        ('点击"打印"以继续', ['"打印"']),
        ("« oui » und „ja“", ["« oui »", "„ja“"]),
        ('sag " so " und ** so **', ['" so "', "** so **"]),
    ],
)
def test_quotes_pair_up(text, pairs):
    cells = Cells(text, None)
    assert [cells.between(a, b + 1) for a, b in cells.partners.items() if a < b] == pairs
