"""Ten examples of a habit, and then text that they do not have. All sentences are model-written."""

import pytest

from ape.patterns.casebook import Case, Casebook
from ape.patterns.cells import Cells
from ape.patterns.objections import is_half_an_edit
from ape.text.edits import Edit

WORDS = {
    "fr": "tableau jardin moteur carnet bureau miroir cahier rideau panier wagon",
    "it": "albero orario elenco ufficio indice anello esame invito errore orto",
    "de": "Garten Motor Spiegel Wagen Koffer Teller Schrank Ordner Sessel Kalender",
    "pl": "ogród silnik zeszyt kalendarz koszyk wagon talerz pociąg obraz dywan",
    "ja": "Python Debian Fedora Kotlin Blender Docker Gimp Vim Emacs Rust",
    "bn": "বাগান টেবিল জানালা কাগজ বাতাস আকাশ নৌকা পাহাড় সকাল বাজার",
    "es": "azul grande nuevo viejo pequeño verde lento limpio roto barato",
    "en": "today slowly first again quickly now later twice here soon",
}
NBSP, NARROW = "\u00a0", "\u202f"
# (language, MT, post-edit, {new MT: right result, or None for no change})
HABITS = {
    "narrow space": (
        "fr",
        "Où est le {}?",
        f"Où est le {{}}{NARROW}?",
        {"Qui a vu Léa?": f"Qui a vu Léa{NARROW}?", "Voir https://example.org/?q=1": None},
    ),
    "apostrophe": ("it", "Apri l'{}.", "Apri l’{}.", {"Manca un'idea": "Manca un’idea"}),
    "space beside Latin": (
        "ja",
        "これは{}です",
        "これは {} です",
        {"それはJuliaです": "それは Julia です"},
    ),
    "space in emphasis": (
        "de",
        "Der ** {} ** fehlt",
        "Der **{}** fehlt",
        {"Bitte ** sofort ** lesen": "Bitte **sofort** lesen"},
    ),
    "quotes": (
        "pl",
        'To jest "{}" tutaj.',
        "To jest „{}” tutaj.",
        {
            'Wybierz "Zapisz jako", potem "%s".': "Wybierz „Zapisz jako”, potem „%s”.",
            'Ekran 24" działa.': None,
            'Ustaw mode="fast" teraz.': None,
            'Mówi "tak i koniec': None,
        },
    ),
    "danda": (
        "bn",
        "এখানে {} আছে. ওখানে {} নেই.",
        "এখানে {} আছে। ওখানে {} নেই।",
        {
            "আমি ভাত খাই.": "আমি ভাত খাই।",
            "ড. সেন এসেছেন.": "ড. সেন এসেছেন।",
            "2. দরজা খুলুন.": "2. দরজা খুলুন।",
        },
    ),
    "decimal comma": (
        "de",
        "Der {} kostet {n}.50 Euro.",
        "Der {} kostet {n},50 Euro.",
        {"Es sind 803.25 Meter.": "Es sind 803,25 Meter.", "Gut. Danke.": None},
    ),
    "thousands": (
        "de",
        "Der {} wiegt {n},250 Gramm",
        "Der {} wiegt {n}.250 Gramm",
        {"Ja, gut": None},
    ),
    "term": (
        "es",
        "{} ordenador {}",
        "{} equipo {}",
        {
            "Ordenador apagado": "Equipo apagado",
            "MI ORDENADOR": "MI EQUIPO",
            "Ver &ordenador": "Ver &equipo",
            "Ver ord&enador": "Ver &equipo",
            "Sin\\nordenador": "Sin\\nequipo",
            "Ver $ordenador en /srv/ordenador/": None,
            "{n, plural, other {# ordenador}}": "{n, plural, other {# equipo}}",
        },
    ),
}


def examples(language, mt, post_edit):
    return [
        (mt.format(word, word, n=n), post_edit.format(word, word, n=n))
        for n, word in enumerate(WORDS[language].split(), 11)
    ]


@pytest.mark.parametrize("habit", HABITS)
def test_ten_examples_teach_a_habit(taught, habit):
    language, mt, post_edit, cases = HABITS[habit]
    editor = taught(language, examples(language, mt, post_edit))
    assert {mt: editor.correct(mt).text for mt in cases} == {
        mt: right or mt for mt, right in cases.items()
    }


def test_another_client_keeps_its_own_style(taught):
    editor = taught("pl", examples("pl", *['To jest "{}" tutaj.'] * 2))
    assert not editor.correct('Wybierz "Zapisz".').edits


def test_a_pattern_narrows_where_post_editors_made_exceptions(taught):
    pairs = examples("fr", "Note du {}: oui", f"Note du {{}}{NBSP}: oui")
    kept = examples("fr", *["Le {} {n}: non"] * 2)
    editor = taught("fr", [pair for both in zip(pairs, kept, strict=True) for pair in both])
    assert editor.correct("Prix du lait: bas").text == f"Prix du lait{NBSP}: bas"
    assert not editor.correct("Salle 47: vide").edits


def test_a_capital_follows_the_language(taught):
    editor = taught(
        "tr",
        [
            (f"{a} mektup {b}", f"{a} ileti {b}")
            for a, b in (("bu", "geldi"), ("yeni", "var"), ("son", "yok"))
        ],
    )
    assert editor.correct("Mektup silindi").text == "İleti silindi"


def test_an_article_follows_its_noun_or_the_noun_stays(taught):
    pairs = examples("en", "Send a bill {}", "Send an invoice {}") + examples(
        "en", "Pay the bill {}", "Pay the invoice {}"
    )
    editor = taught("en", pairs)
    assert editor.correct("A bill came").text == "An invoice came"
    assert editor.correct("Bill overdue").text == "Invoice overdue"
    assert editor.correct("We lost the bill").text == "We lost the invoice"
    # Nothing shows whether this neighbour would have to change.
    assert not editor.correct("We lost one bill").edits


def test_a_term_takes_another_ending_as_other_terms_do(taught):
    terms = [("fichero", "archivo"), ("ficheros", "archivos"), ("teclado", "mando")]
    pairs = [
        pair
        for old, new in terms
        for pair in examples("es", f"{{}} {old} {{}}", f"{{}} {new} {{}}")[:5]
    ]
    editor = taught("es", pairs)
    assert editor.correct("Teclados sin cable").text == "Mandos sin cable"
    assert not editor.correct("Tecladista sin cable").edits


def test_edits_that_go_together_are_made_together_or_not_at_all(taught):
    pairs = examples("de", "Öffnen Sie bitte Ihren {}", "Öffne bitte deinen {}")
    others = examples("de", *["Der {} ist offen"] * 2) + examples("de", *["Kein {} fehlt"] * 2)
    editor = taught("de", others + pairs)
    assert editor.correct("Öffnen Sie jetzt Ihren Brief").text == "Öffne jetzt deinen Brief"
    assert not editor.correct("Drucken Sie bitte Ihren Brief").edits


def test_half_a_move_is_not_made(taught):
    editor = taught(
        "de", examples("de", "Wir haben gesehen den {} dort", "Wir haben den {} dort gesehen")
    )
    assert "gesehen" in editor.correct("Wir haben gesehen den Hund").text


def test_a_word_in_chinese_is_not_cut(taught):
    verbs = ["可以", "需要", "已经", "必须", "应该", "能够"]
    editor = taught("zh", [(f"现在你{verb}开始", f"现在您{verb}开始") for verb in verbs])
    assert editor.correct("请问你需要帮助吗").text == "请问您需要帮助吗"
    assert not editor.correct("这是迷你相机").edits


def test_a_broken_placeholder_is_restored_with_nothing_learnt(taught):
    assert (
        taught("de", []).correct("Datei % s fehlt", "File %s is missing").text == "Datei %s fehlt"
    )


def test_a_name_or_an_acronym_is_not_the_term_that_it_spells(taught):
    pairs = examples("en", "{} bill {}", "{} invoice {}") + examples(
        "en", "{} war {}", "{} conflict {}"
    )
    editor = taught("en", pairs)
    assert not editor.correct("Please ask Bill", "Bitte frag Bill").edits
    assert editor.correct("Print Bill", "Rechnung drucken").text == "Print Invoice"
    assert not editor.correct("Deploy the WAR").edits
    assert editor.correct("END THE WAR").text == "END THE CONFLICT"


def test_a_neighbour_that_changes_anyway_holds_no_edit_back(taught):
    pairs = examples("es", "{} su coche {}", "{} tu carro {}")[:5]
    pairs += examples("es", "{} su casa {}", "{} tu casa {}")[5:]
    editor = taught("es", pairs + examples("es", "{} un coche {}", "{} un carro {}"))
    assert editor.correct("Abra su puerta.").text == "Abra tu puerta."


def test_half_of_an_edit_is_known_as_such():
    verbs = ["öffn", "drück", "such", "mal", "prüf"]
    book = Casebook("de")
    book.add([Case(f"{verb}en Sie das", f"{verb}e das", None, "", 0) for verb in verbs], 0)
    cells, edit = Cells("holen Sie das", "de"), Edit(6, 10, "Sie ", "", None, ())
    assert is_half_an_edit(book, cells, edit, frozenset({3}))
    assert not is_half_an_edit(book, cells, edit, frozenset({1, 3}))


def test_one_post_edit_shows_an_unsure_edit_to_be_a_half():
    book = Casebook("fr")
    book.add([Case("Hier je pense à cela", "Hier avons pensé à cela", None, "", 0)], 0)
    cells = Cells("Demain je pars", "fr")
    unsure, sure = (Edit(7, 9, "je", "avons", confidence, ()) for confidence in (0.6, 0.9))
    assert is_half_an_edit(book, cells, unsure, frozenset({3}))
    assert not is_half_an_edit(book, cells, sure, frozenset({3}))


def test_a_word_gives_way_to_a_particle_no_sooner_than_it_is_dropped(taught):
    pairs = examples("en", "Please follow them {}", "Please a them {}")
    editor = taught("en", pairs[:2])
    assert not editor.correct("Please follow them closely").edits
    for pair in pairs[2:]:
        editor.learn(*pair)
    assert editor.correct("Please follow them closely").text == "Please a them closely"
