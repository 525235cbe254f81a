import pytest

from ape.patterns.switches import Switched, Switches, is_rule_id, rule_id
from ape.text.edits import Edit


def switched(*rules):
    listed = [Switched(rule_id(old, new, "es"), switch, old, new) for old, new, switch in rules]
    return Switches(listed, "es")


def test_an_id_is_the_same_in_every_dress_and_tells_a_slip():
    dresses = [("coche", "auto"), ("Coche ", "Auto "), ("COCHE", "AUTO"), ("co&che", "a&uto")]
    (own,) = {rule_id(old, new, "es") for old, new in dresses}
    assert is_rule_id(own)
    assert not is_rule_id(own[1] + own[0] + own[2:])
    assert len({own, rule_id("auto", "coche", "es"), rule_id("coche", "Coche", "es")}) == 3


@pytest.mark.parametrize(
    ("rule", "edit", "forbidden"),
    [
        (("coche", "carro"), ("COCHE", "CARRO"), True),
        (("coche", "carro"), ("coches", "carros"), True),
        (("coche", "carro"), ("su coche rojo", "tu carro"), True),
        (("coche", "carro"), ("coche", "vehículo"), False),
        (("coche", "carro"), ("su coche y carro", "tu coche y carro"), False),
        (("mire", "mira"), ("miren", "mirad"), False),
        (("tren", "tren nocturno"), ("el tren", "un tren nocturno"), True),
        (("muy", ""), ("es muy", "está"), True),
        (("muy", ""), ("muy", "bastante"), False),
        (("", ","), ("pero", ", aunque"), True),
        (('"', "«"), ('"su', "«tu"), True),
        ((" ", ""), ("de la", "del"), False),
        ((" ", "\u00a0"), ("5 kilos", "5\u00a0kg"), True),
        (("Lunes", "lunes"), ("en Lunes", "el lunes"), True),
        (("Lunes", "lunes"), ("en lunes", "el lunes"), False),
        (("汽车", "车辆"), ("的汽车", "之车辆"), True),
    ],
)
def test_a_rule_that_is_off_stops_the_edits_that_make_it(rule, edit, forbidden):
    assert switched((*rule, "off")).forbids(*edit) is forbidden


@pytest.mark.parametrize(
    ("old", "new", "left"),
    [
        ("su coche", "tu carro", [(3, 5, "su", "tu")]),
        ("rojo coche", "carro rojo", []),
        ("su coche", "tu gran carro", []),
    ],
)
def test_the_rest_of_a_longer_edit_goes_on_where_it_can_be_told_apart(old, new, left):
    edit = Edit(3, 3 + len(old), old, new, 0.9, ())
    assert [part[:4] for part in switched(("coche", "carro", "off")).other_words(edit)] == left


def test_an_unconditional_rule_holds_in_any_dress_and_outranks_a_wider_one_that_is_off():
    switches = switched(("coche", "carro", "off"), ("coches", "carros", "always"))
    (edit,) = switches.demanded("Coches y coche")
    assert edit.new == "Carros"
    assert not switches.forbids(edit.old, edit.new)
