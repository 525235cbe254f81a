import pytest

from ape.text import casing


@pytest.mark.parametrize(
    ("language", "small", "capitalised", "capitals"),
    [
        (None, "¿qué tal?", "¿Qué tal?", "¿QUÉ TAL?"),
        ("tr-TR", "iyi ışık", "İyi ışık", "İYİ IŞIK"),
        ("az", "ılıq", "Ilıq", "ILIQ"),
        ("en", "idle", "Idle", "IDLE"),
        ("nl_BE", "ijzer", "IJzer", "IJZER"),
        ("nl", "'s avonds", "'s Avonds", "'S AVONDS"),
        ("hr", "ijekavski", "Ijekavski", "IJEKAVSKI"),
        ("hr", "ǆep", "ǅep", "ǄEP"),
        ("de", "größe", "Größe", "GRÖSSE"),
        ("el", "έξοδος ή μάιος", "Έξοδος ή μάιος", "ΕΞΟΔΟΣ Ή ΜΑΪΟΣ"),
        ("el", "ταΐζω café", "Ταΐζω café", "ΤΑΪΖΩ CAFÉ"),
    ],
)
def test_each_language_has_its_own_capitals(language, small, capitalised, capitals):
    assert casing.capitalise(small, language) == capitalised
    assert casing.uncapitalise(capitalised, language) == small
    assert casing.lower(capitalised, language) == small
    assert casing.upper(small, language) == capitals
    assert casing.is_upper(capitals, language)
    assert not casing.is_upper(capitalised, language)


@pytest.mark.parametrize("text", ["iPhone case", "USB stick", "3 files", "", "…", "文件"])
def test_some_text_takes_no_sentence_capital_and_loses_none(text):
    assert casing.capitalise(text) == casing.uncapitalise(text) == text


def test_lower_case_keeps_offsets_and_letters():
    assert casing.lower("İSTANBUL Maße") == "istanbul maße"


@pytest.mark.parametrize(
    ("new", "found", "language", "listed", "expected"),
    [
        ("indir", "Yükle", "tr", None, "İndir"),
        ("indir", "YÜKLE", "tr", None, "İNDİR"),
        ("ijskast", "Koelkast", "nl", None, "IJskast"),
        ("vorst", "IJ", "nl", None, "Vorst"),
        ("eBook", "Ebook", None, None, "eBook"),
        ("eBook reader", "READER", None, None, "eBook READER"),
        ("Rechner", "PC", "de", "PC", "Rechner"),
        ("weg", "STRAßE", "de", None, "WEG"),
        ("sign in", "Log In", "en", None, "Sign In"),
        ("neu erstellter Ordner", "Neue Mappe", "de", "neue Mappe", "Neu erstellter Ordner"),
        ("Datei", "file", "de", None, "Datei"),
        ("una", "A", "es", None, "Una"),
    ],
)
def test_a_replacement_takes_the_case_of_its_place(new, found, language, listed, expected):
    assert casing.match_case(new, found, language, listed) == expected
