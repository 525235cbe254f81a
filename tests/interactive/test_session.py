import random
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_models import sample

from ape.errors import ApeError
from ape.interactive.assistant import Assistant
from ape.text.glossary import Glossary
from ape.text.protected import protected_spans

MT, SOURCE = "Upgrade Vuestro plan para coger más espacial.", "Upgrade your plan to get more space."
TAGGED = 'Abrir <b class="x">el archivo</b> de {name} en %s ahora.'
AWKWARD = st.text(st.sampled_from("ael n.,'\"<>{}%s/-1é\u0301字א\t\n\u00a0😀\ud800"), max_size=14)


def span(text, part):
    return text.index(part), text.index(part) + len(part)


def cut(text, spans):
    return [text[start:end] for start, end in spans]


def test_a_prefix_that_agrees_gives_the_default_output(assistant, corrector):
    for pair in sample("test")[:25]:
        final = corrector.correct([pair.mt], [pair.source])[0].text
        session = assistant.open(pair.mt, pair.source)
        for length in (0, 1, len(final) // 2, len(final)):
            assert session.complete(final[:length]).text == final


@settings(max_examples=120)
@given(st.sampled_from([MT, TAGGED, "", " ", "字 a", "  hola  "]), st.integers(0, 30), AWKWARD)
def test_any_prefix_comes_back_byte_for_byte(assistant, mt, agreed, typed):
    prefix = mt[:agreed] + typed
    suggestion = assistant.open(mt).complete(prefix)
    assert suggestion.text.startswith(prefix)
    assert len(set(suggestion.phrases)) == len(suggestion.phrases) <= 4
    assert all(part.strip() for part in cut(mt, suggestion.covered))
    assert suggestion.move is None or suggestion.move.text.startswith(prefix)


def test_a_new_word_takes_the_place_of_the_input_word(assistant):
    suggestion = assistant.open(MT, SOURCE).complete("Zumba tu plan ")
    assert suggestion.text == "Zumba tu plan para obtener más espacio."
    assert cut(MT, suggestion.covered) == ["Upgrade Vuestro plan"]
    assert suggestion.text.startswith("Zumba tu plan " + suggestion.phrases[0])


@pytest.mark.parametrize(
    ("prefix", "word"),
    [
        ("Zumba tu plan para ob", "obtener"),
        ("Zumba tu plan para obtener más carpe", "carpeta"),
        ("Zumba tu Upg", "Upgrade"),
        (unicodedata.normalize("NFD", "Zumba tu plan para obtener má"), "ma\u0301s"),
    ],
)
def test_a_half_typed_word_is_finished(assistant, prefix, word):
    text = assistant.open(MT, SOURCE).complete(prefix).text
    assert text.split()[len(prefix.split()) - 1].startswith(word)


@pytest.mark.parametrize(
    "prefix",
    ["Abre <b cl", "Abre <", "Abre el archivo de ", "{name} abre ", "{n", "En %", "x y z " * 4],
)
def test_tags_and_placeholders_stand_once(assistant, prefix):
    found = protected_spans(assistant.open(TAGGED).complete(prefix).text)
    assert sorted(found) == sorted(protected_spans(TAGGED))
    assert found.index('<b class="x">') < found.index("</b>")


def test_untouched_text_keeps_its_spacing_and_spelling(assistant):
    text = "Abrir el  archivo\u00a0( uno ) ma\u0301s 12 veces. "
    assert assistant.open(text, corrected=text).complete("Zumba el").text.endswith(text[-23:])


def test_alternatives_are_ranked_for_the_word_under_the_pointer(assistant):
    session = assistant.open(MT, SOURCE)
    found = session.alternatives(MT.index("coger") + 2)
    assert found.mt == span(MT, "coger")
    assert "obtener" in found.texts
    assert 2 <= len(set(found.texts)) == len(found.texts) <= 4
    assert session.alternatives(MT.index(" ")) is session.alternatives(len(MT)) is None


def test_typing_the_start_of_a_later_span_offers_to_move_it(assistant):
    text = "Abre el archivo mañana."
    session = assistant.open(text, corrected=text)
    move = session.complete("Abre mañ").move
    assert move == ("mañana", "Abre mañana el archivo.", len("Abre mañana"))
    moved = assistant.following(text, None, move.text)
    assert moved.complete(move.text[: move.cursor]).text == move.text
    assert session.complete("Abre el arch").move is session.complete("Abre zum").move is None


def test_offsets_are_into_the_mt_despite_the_glossary(corrector):
    terms = Glossary([("Vuestro plan", "su gran tarifa mensual")])
    session = Assistant(replace(corrector, glossary=terms)).open(MT, SOURCE)
    assert "su gran tarifa mensual" in session.complete("Zumba ").text
    for prefix, covered in [("su gran ", "plan"), ("su gran tarifa mensual para ", "plan para")]:
        found = session.complete(f"Upgrade {prefix}").covered
        assert cut(MT, found) == [f"Upgrade Vuestro {covered}"]


def test_a_segment_too_long_to_search_is_still_completed(assistant):
    text = " ".join(f"w{number}" for number in range(400))
    session = assistant.open(text, corrected=text)
    assert session.complete("w0 otra w2 w3").text == text.replace("w1 ", "otra ", 1)
    edited = text.replace("w7 ", "otra ", 1)
    assert session.revise(edited, [span(edited, "w6")], typed=span(edited, "otra")).text == edited
    assert assistant.open(MT).complete(text + " ").text.startswith(text)


def test_revising_keeps_deletes_and_types(assistant):
    text = "Zumba Vuestro plan, ya, para coger más espacial."
    kept = [span(text, "plan"), span(text, "para"), span(text, "espacial.")]
    session = assistant.open(MT, SOURCE)
    revised = session.revise(text, kept, [span(text, ", ya,")], span(text, "Zumba"))
    assert revised.text == "Zumba tu plan para obtener más espacial."
    assert cut(revised.text, revised.fixed) == ["Zumba", "plan", "para", "espacial."]
    assert session.revise(MT, [], [(0, len(MT))]).text == ""
    assert session.revise(MT, [], [span(MT, "más")]).text == MT.replace("más ", "")
    with pytest.raises(ApeError, match="not within"):
        session.revise(MT, [(3, 99)])


def test_validated_words_come_back_in_order(assistant, model):
    chance = random.Random(3)
    for pair in sample("test")[:60]:
        spans = model.tokeniser.spans(pair.pe)
        kept = [one for one in spans if chance.random() < 0.5]
        revised = assistant.open(pair.mt, pair.source).revise(pair.pe, kept)
        words = [
            word
            for part in cut(revised.text, revised.fixed)
            for word in model.tokeniser.words(part)
        ]
        assert words == cut(pair.pe, kept)


def test_threads_share_a_session(assistant):
    session, prefixes = assistant.open(MT, SOURCE), [f"Zumba{n} tu p" for n in range(24)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(session.complete, prefixes)) == list(map(session.complete, prefixes))
