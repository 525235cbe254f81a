import pytest

from ape.patterns import rulebook
from ape.patterns.casebook import Case
from ape.patterns.habits import Habits
from ape.patterns.rule_words import kind_of
from ape.patterns.switches import Switched, Switches, rule_id
from ape.text.edits import Correction, Edit
from ape.text.tokeniser import Tokeniser

THINGS = ["pan", "café", "queso", "vino", "arroz", "jamón", "aceite", "limón"]
BEFORE = ["Vemos", "Aquí está", "Falta", "Limpian", "Cambian", "Pintan", "Venden", "Buscan"]


def habits_of(*kinds):
    """Each kind is (MT, post-edit, source, times), with a place for words that vary."""
    rows = [
        [text.format(BEFORE[n], THINGS[n]) for text in texts]
        for n in range(8)
        for *texts, times in kinds
        if n < times
    ]
    habits = Habits("es", Tokeniser())
    habits.add([Case(*row, "may.csv", line) for line, row in enumerate(rows, 2)])
    return habits


TERM = ("{} coche con {}.", "{} carro con {}.", "a car", 6)


def test_rules_come_most_useful_first_with_their_record():
    habits = habits_of(
        ('{} "{}" hoy', "{} «{}» hoy", "", 3), TERM, ("{} coche sin {}", "{} coche sin {}", "", 1)
    )
    first, *others = rulebook.rules(habits)
    assert first[:7] == (
        rule_id("coche", "carro", "es"),
        "coche",
        "carro",
        "term",
        "anywhere",
        6,
        1,
    )
    assert first.example[:2] == ("Pintan coche con jamón.", "Pintan carro con jamón.")
    assert {(rule.new, rule.kind, rule.condition) for rule in others} == {
        ("«", "typography", "where it opens a pair"),
        ("»", "typography", "where it closes a pair"),
    }
    assert not rulebook.conflicts(habits)


def test_a_condition_names_the_source_word_or_the_neighbour():
    by_source = habits_of(
        ("{} banco {}", "{} asiento {}", "one bench here", 6),
        ("{} banco {} .", "{} banco {} .", "one lender here", 8),
    )
    (rule,) = rulebook.rules(by_source)
    assert (rule.condition, rule.made, rule.not_made) == ("where the source has “bench”", 6, 0)
    by_neighbour = habits_of(
        ("{} hoja excel {}", "{} tabla excel {}", "", 4), ("{} hoja {}", "{} hoja {}", "", 8)
    )
    assert [rule.condition for rule in rulebook.rules(by_neighbour)] == ["before “excel”"]


def test_a_sentence_capital_is_no_part_of_a_rule():
    (rule,) = rulebook.rules(habits_of(("Mire {1} bien", "Mira {1} bien", "", 3)))
    assert (rule.old, rule.new, rule.kind) == ("mire", "mira", "address")


def test_a_wording_corrected_in_two_ways_is_a_conflict():
    habits = habits_of(TERM, ("{} coche de {}", "{} vehículo de {}", "", 3))
    (conflict,) = rulebook.conflicts(habits)
    assert [(rule.new, rule.made) for rule in conflict] == [("carro", 6), ("vehículo", 3)]


def test_an_edit_says_why_and_names_its_rule():
    habits, edit = habits_of(TERM), Edit(3, 8, "coche", "carro", 0.9, ("learnt",))
    reason = rulebook.reason(habits, Correction("Un carro", (edit,), "Un coche"), edit)
    assert reason == (rulebook.rules(habits)[0].id, "made 6 times of 6; last in may.csv, line 7")
    assert rulebook.wording_of(habits, reason.rule) == ("coche", "carro")


def test_a_switch_is_listed_even_where_its_rule_is_not_learnt():
    habits, own = habits_of(TERM), rule_id("coches", "carros", "es")
    habits.switches = Switches([Switched(own, "off", "coches", "carros")], "es")
    listed = [(rule.old, rule.made, rule.switch) for rule in rulebook.rules(habits)]
    assert listed == [("coche", 6, "off"), ("coches", 0, "off")]


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("su", "tu", "address"),
        ("quieres", "querés", "address"),
        ("ordenador", "computadora", "term"),
        ("Lunes", "lunes", "typography"),
        ("5 %", "5%", "typography"),
        ("en", "a", "other"),
    ],
)
def test_kinds(old, new, kind):
    assert kind_of(old, new, [Case(f"Si {old}", "", "If you do", "", 1)], "es") == kind
