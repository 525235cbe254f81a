import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ape.text.glossary import JOINED, LOCKED, Glossary, locks_for

NBSP, THIN = "\u00a0", "\u202f"


def rows_of(text):
    return [(row.split(">")[0], row.split(">")[-1]) for row in text.split("|")]


@pytest.mark.parametrize(
    ("language", "rows", "mt", "expected"),
    [
        ("tr", "link>ilişim", "Link ve link. LİNK", "İlişim ve ilişim. İLİŞİM"),
        ("tr", "ızgara>tablo|imaj>görüntü", "Izgara İzgara Imaj", "Tablo İzgara Görüntü"),
        ("tr", "link>bağlantı|ipad>iPad", "link'i ipad'e", "link'i iPad'e"),
        ("nl", "koeler>ijskast|ijzer>staal", "Koeler. IJzer.", "IJskast. Staal."),
        ("el", "έξοδος>αποσύνδεση", "ΕΞΟΔΟΣ. Έξοδος", "ΑΠΟΣΥΝΔΕΣΗ. Αποσύνδεση"),
        ("de", "Größe>Maß", "GRÖSSE, größe", "MASS, größe"),
        ("de", "Straße>Strasse", "Straße und Strasse", "Strasse und Strasse"),
        ("de", "PC>Rechner", "Der PC", "Der Rechner"),
        ("de", "ipad>iPad", "Ipad, IPAD, Ipad-Hülle", "iPad, iPad, iPad-Hülle"),
        ("de", "hifi>Hi-Fi", "HIFI und HiFi", "Hi-Fi und Hi-Fi"),
        ("en", "Web>web", "Web pages. “Web” or the Web", "Web pages. “Web” or the web"),
        ("en", "us>our team", "Call us in the US", "Call our team in the US"),
        ("en", "log on>sign in", "Log On or log  on", "Sign In or sign in"),
        ("fr", "d'abord>en premier", "D’abord, d'abord", "En premier, en premier"),
        ("fr", "l'auto>l'automobile", "L’auto", "L’automobile"),
        ("fr", "l'eau>l’eau", "l'eau et l’eau", "l’eau et l’eau"),
        ("fr", "café>thé", unicodedata.normalize("NFD", "Café cafés"), "Thé cafe\u0301s"),
        ("ar", "حاسوب>جهاز", "حَاسُوب الحاسوب", "جهاز الحاسوب"),
    ],
)
def test_a_term_is_found_in_any_dress_and_replaced_in_the_same(language, rows, mt, expected):
    assert Glossary(rows_of(rows), language).apply(mt).text == expected


@pytest.mark.parametrize(
    ("rows", "mt", "expected"),
    [
        ("ユーザ>ユーザー", "ユーザとユーザーの", "ユーザーとユーザーの"),
        ("ユーザ>ユーザー", "ユーザビリティ", "ユーザビリティ"),
        (
            "サーバ>サーバー|リズム>拍子",
            "ウェブサーバのアルゴリズム",
            "ウェブサーバーのアルゴリズム",
        ),
        ("登陆>登录", "请先登陆。", "请先登录。"),
        ("Reader>Acme Reader", "Reader, Acme Reader", "Acme Reader, Acme Reader"),
        ("a>b|b>c", "a b", "b c"),
        ("tag>label", "tag tags tag-line tag_id tag.txt", "label tags tag-line tag_id tag.txt"),
        ("tag>label", "<tag> {tag} $tag /usr/tag/x `tag`", "<tag> {tag} $tag /usr/tag/x `tag`"),
        ("e-book>livre", "e - book, e\u2011book", "e - book, livre"),
        ("vue.js>Vue.js", "in vue.js", "in Vue.js"),
        ("log on>sign in", "log\non", "log\non"),
    ],
)
def test_only_whole_terms_in_prose_are_replaced(rows, mt, expected):
    assert Glossary(rows_of(rows)).apply(mt).text == expected


@pytest.mark.parametrize(
    ("rows", "mt", "expected"),
    [
        (f"!>{THIN}!", f"Oh! Ah ! Eh{THIN}!! (!) a!b", f"Oh{THIN}! Ah{THIN}! Eh{THIN}!! (!) a!b"),
        (f":>{NBSP}:", "Fin: 9:30 http://a.example", f"Fin{NBSP}: 9:30 http://a.example"),
        (f"«>«{NBSP}|»>{NBSP}»", "« a» «b »", f"«{NBSP}a{NBSP}» «{NBSP}b{NBSP}»"),
        (" ?>?", "Was ? Wie?", "Was? Wie?"),
        (f"5 kg>5{NBSP}kg", "5 kg, 25 kg, 5kg", f"5{NBSP}kg, 25 kg, 5{NBSP}kg"),
        (f"d. h.>d.{NBSP}h.", "D. h. x, d.h. y", f"D.{NBSP}h. x, d.{NBSP}h. y"),
    ],
)
def test_a_row_may_change_only_a_space(rows, mt, expected):
    glossary = Glossary(rows_of(rows))
    assert glossary.apply(mt).text == expected
    assert not glossary.apply(expected).edits


@pytest.mark.parametrize(
    ("language", "rows", "mt", "expected"),
    [
        ("en", "task>item|error>fault", "A task, an error", "An item, a fault"),
        ("en", "account>user|text>SMS", "an account, a text", "a user, an SMS"),
        ("en", "task>item", "Plan A task", "Plan A item"),
        ("fr", "mail>envoi", "Le mail, du mail", "L'envoi, de l'envoi"),
        ("fr", "envoi>message", "pas d’envoi", "pas de message"),
        ("hu", "fájl>állomány", "A fájl", "Az állomány"),
    ],
)
def test_the_word_before_follows_the_new_sound(language, rows, mt, expected):
    assert Glossary(rows_of(rows), language).apply(mt).text == expected


def test_a_term_whose_article_cannot_be_known_is_flagged():
    glossary = Glossary([("envoi", "message")], "fr")
    assert glossary.apply("Voir l'envoi") == ("Voir l'envoi", [], [])
    assert glossary.flags("Voir l'envoi") == [("“envoi” should be “message”.", 7, 12)]


def test_written_protected_and_forced_terms_are_kept():
    glossary = Glossary(rows_of("cab>taxi rank|Big Ben")).forcing([(0, 3)])
    text, _, kept = glossary.apply("cab or cab at Big Ben")
    assert [text[start:end] for start, end in kept] == ["cab", "taxi rank", "Big Ben"]
    tokens = [(0, 3), (4, 6), (7, 11), (12, 16), (17, 19)]
    assert locks_for(kept[:2], tokens) == [LOCKED, 0, LOCKED, JOINED, 0]


PIECES = st.sampled_from(
    ["a", "an", "b", "İ", "ß", " ", NBSP, "?", "'", "-", "水", "\u0301", "1", "\n"]
)
TEXTS = st.lists(PIECES, max_size=10).map("".join)
TERMS = st.lists(PIECES, min_size=1, max_size=3).map("".join).filter(str.strip)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.tuples(TERMS, TERMS), max_size=3), TEXTS, st.sampled_from([None, "en", "tr"]))
def test_edits_and_kept_spans_are_in_order_and_in_range(rows, mt, language):
    text, edits, kept = Glossary(rows, language).apply(mt)
    assert all(mt[edit.start : edit.end] == edit.old != edit.new for edit in edits)
    for spans, size in (([edit[:2] for edit in edits], len(mt)), (kept, len(text))):
        places = [0, *(place for span in spans for place in span), size]
        assert places == sorted(places)
