import pytest
from small_models import sample

from ape.interactive.assistant import Assistant
from ape.interactive.simulation import edit_by_prefixes, edit_by_segments, post_edit
from ape.model.corrector import Corrector
from ape.model.loaded import Model
from ape.text.glossary import Glossary
from ape.text.tokeniser import Tokeniser


@pytest.mark.parametrize(
    ("text", "reference", "typed", "mouse"),
    [
        ("a b c", "a b c", 0, 1),
        ("a b c", "a x c", 1, 2),
        ("a b c d", "a d e", 1, 4),
        ("", "a b", 2, 2),
    ],
)
def test_plain_post_editing(text, reference, typed, mouse):
    assert post_edit(text, reference, Tokeniser())[:2] == (typed, mouse)


def test_worked_example_with_a_model_that_only_copies(empty_model):
    model = Model.load(empty_model)
    assistant = Assistant(Corrector(model, "final", Glossary()))
    session = assistant.open("aa bb cc dd ee ff gg")
    # Validate "aa bb" (2) and "dd" (1), delete the end (2), place the cursor (1), accept (1).
    assert edit_by_segments(session, "aa bb xx dd", model.tokeniser)[:2] == (1, 7)
    # Place the cursor (1), delete the end (2), accept (1).
    assert edit_by_prefixes(session, "aa bb xx dd", model.tokeniser)[:2] == (1, 4)


def test_users_reach_the_reference_with_less_typing_than_on_raw_mt(assistant, model):
    plain = by_prefixes = by_segments = 0
    for pair in sample("test")[:50]:
        session = assistant.open(pair.mt, pair.source)
        effort = edit_by_prefixes(session, pair.pe, model.tokeniser)
        wanted = model.tokeniser.words(pair.pe)
        assert model.tokeniser.words(effort.last_suggestion)[: len(wanted)] == wanted
        by_prefixes += effort.typed_words
        by_segments += edit_by_segments(session, pair.pe, model.tokeniser).typed_words
        plain += post_edit(pair.mt, pair.pe, model.tokeniser).typed_words
    assert 0 < by_segments < by_prefixes < plain
