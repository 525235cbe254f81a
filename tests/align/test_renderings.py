import pytest

from ape.align.renderings import CorpusRenderings
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

WORDS = {
    "ticket": ["boleto"],
    "platform": ["andén", "vía"],
    "sleeper": ["coche de literas"],
    "dining car": ["vagón del restaurante"],
    "car": ["vagón"],
    "board": ["embarque", "embarqué", "embarquen"],
    "fare": ["tarifa"],
    "rate": ["tarifa"],
    "lost luggage": ["equipaje perdido"],
}


@pytest.fixture(scope="module")
def renderings():
    pairs = [
        (f"the {source} {n}", f"el {targets[n % len(targets)]} {n}")
        for source, targets in WORDS.items()
        for n in range(9)
    ]
    pairs += [("a rare word", "un vocablo raro"), *[("out of the way", "fuera de la senda")] * 120]
    vocabulary, tokeniser = Vocabulary(), Tokeniser()
    source, mt = (vocabulary.encode(map(str.split, side)) for side in zip(*pairs, strict=True))
    sides = {"source": source, "mt": mt, "pe": mt}
    return CorpusRenderings(sides.get, vocabulary.words, tokeniser, " ".join, "es").renderings


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("Ticket", ["boleto"]),
        ("platform", ["andén", "vía"]),
        ("sleeper", ["coche de literas"]),
        ("dining car", ["vagón del restaurante"]),
        ("luggage", []),
        ("rare", []),
        ("unseen", []),
    ],
)
def test_only_whole_and_certain_renderings_are_given(renderings, term, expected):
    assert renderings(term, term, "") == expected


def test_an_inflected_form_is_no_rendering(renderings):
    assert "embarquen" not in renderings("board", "board", "")


def test_a_rendering_that_another_word_of_the_source_may_have_is_left_out(renderings):
    assert renderings("fare", "the fare", "la tarifa") == ["tarifa"]
    assert renderings("fare", "the fare and the rate", "el precio y la tarifa") == []
