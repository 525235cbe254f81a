import pytest

from ape.text.glossary import Glossary
from ape.text.termbase import Concept, TargetTerm, Termbase


def concept(source, *targets):
    terms = [TargetTerm(t[1:], "forbidden") if t[0] == "!" else TargetTerm(t) for t in targets]
    return Concept((source,) if source else (), tuple(terms))


SPANISH = [
    concept("invoice", "factura", "nota", "!cuenta"),
    concept("account", "cuenta"),
    concept("ticket", "billete"),
    concept("receipt", "recibo", "!boleta"),
    concept("cancel", "anular"),
    concept("bank", "banco"),
    concept("bank", "orilla"),
    concept("tablet", "iPad"),
    concept("", "correo", "!mail"),
]
LEARNT = {"ticket": ["boleto"], "cancel": ["cancelar", "cancele"]}


class Corpus:
    def renderings(self, term, source, mt):
        return LEARNT.get(term, [])

    def words_before(self, word):
        return {"heft": {"das": 4, "den": 1}, "block": {"einen": 2}}.get(word, {})


def glossary_of(concepts=SPANISH, language="es", rows=()):
    termbase = Termbase(concepts, "en", language, Corpus())
    return Glossary(rows, language, termbase)


@pytest.mark.parametrize(
    ("source", "mt", "expected"),
    [
        ("Pay the invoice.", "Pague la cuenta.", "Pague la factura."),
        ("Invoices are due", "Cuentas por pagar", "Facturas por pagar"),
        ("Show your ticket", "Muestre su boleto", "Muestre su billete"),
        ("Show both tickets", "Muestre los boletos", "Muestre los billetes"),
        ("Show your ticket", "Muestre su ticket", "Muestre su billete"),
        ("Ticket:", "Entrada:", "Billete:"),
        ("You may cancel", "Puede cancelar", "Puede anular"),
        ("Your tablet", "Su Ipad", "Su iPad"),
        (None, "Mande un mail", "Mande un correo"),
        ("Pay the invoice", "Pague la nota", None),
        ("Open the account", "Abra la cuenta", None),
        ("The invoice of the account", "La factura de la cuenta", None),
        ("Tell a story", "Cuenta un boleto", None),
        ("Set {ticket}", "Fije boleto {ticket}", None),
        ("Cancel it now", "Anúlelo ya", None),
        ("At the bank", "En la orilla", None),
    ],
)
def test_another_rendering_is_corrected_where_the_source_has_the_term(source, mt, expected):
    glossary = glossary_of()
    text = glossary.apply(mt, source).text
    assert text == (expected or mt)
    assert not glossary.flags(text, source)


@pytest.mark.parametrize(
    ("source", "mt", "message"),
    [
        ("Show your ticket", "Muestre su pase", "has “ticket”, but “billete” was not found"),
        ("Keep the receipt", "Guarde la boleta", "“boleta” should be “recibo”, since the source"),
        ("Cancel it", "Cancele eso", "“Cancele” should be “anular”"),
        ("A ticket, a pass", "Un boleto, un boleto", "“boleto” should be “billete”"),
        ("Open Ticket Pro", "Abra Ticket Pro", "“billete” was not found"),
        ("At the bank", "En la ribera", "“banco” or “orilla” was not found"),
        (None, "Guarde la boleta", "“boleta” should be “recibo”"),
    ],
)
def test_what_cannot_be_placed_is_flagged_and_not_changed(source, mt, message):
    glossary = glossary_of()
    assert glossary.apply(mt, source).text == mt
    assert message in glossary.flags(mt, source)[0].message


def test_a_required_term_stays_in_any_form():
    text, _, kept = glossary_of().apply("Un billete y dos recibitos", "A ticket and two receipts")
    assert [text[start:end] for start, end in kept] == ["billete", "recibitos"]


def test_a_list_that_capitalises_every_entry_holds_inside_sentences():
    listed = [concept("Ticket", "Billete"), concept("Windows", "Windows")]
    glossary = glossary_of(listed)
    assert glossary.apply("Su boleto", "Your ticket").text == "Su billete"
    assert not glossary.flags("Las ventanas", "The windows")


def test_in_german_only_a_noun_of_the_same_gender_is_replaced():
    terms = (TargetTerm("Beleg", gender="masculine"), TargetTerm("Bon", "forbidden", "masculine"))
    listed = [
        Concept(("receipt",), (*terms, TargetTerm("Quittung", "forbidden"))),
        concept("pad", "Notizheft", "!Block"),
        concept("send", "abschicken", "!senden"),
    ]
    glossary = glossary_of(listed, "de")
    assert (
        glossary.apply("Wir senden den Bon", "We send the receipt").text == "Wir senden den Beleg"
    )
    assert not glossary.apply("Die Quittung", "The receipt").edits
    assert not glossary.apply("Ihren Block", "Your pad").edits
    assert not glossary.flags("Der Kassenbeleg", "The receipt")


def test_the_glossary_outranks_the_termbase():
    glossary = glossary_of(rows=[("boleto dorado",) * 2])
    assert not glossary.apply("Su boleto dorado", "Your golden ticket").edits
