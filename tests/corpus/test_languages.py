from pathlib import PurePath

import pytest
from user_files import rewritten

from ape.corpus.languages import Languages, language_in_path, same_language
from ape.corpus.scope import Scope
from ape.errors import ApeWarning

ITALIAN = "Non è stato possibile aprire la cartella.\nRiprova tra qualche minuto.\n"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("es", "ES_mx", True),
        ("es-419", "spa", True),
        ("nb_NO", "no", True),
        ("iw", "he-IL", True),
        ("German", "de", True),
        ("zh", "zh-TW", True),
        ("zh-Hans", "zh_CN", True),
        ("zh-Hans", "zh-TW", False),
        ("sr@latin", "sr-Cyrl", False),
        ("pt", "es", False),
    ],
)
def test_codes(first, second, same):
    assert same_language(first, second) == same_language(second, first) == same


@pytest.mark.parametrize(
    ("path", "language", "shared"),
    [
        ("res/values-es-rMX-night/strings.xml", "es-MX", "res/values-night/strings.xml"),
        ("values-b+sr+Latn/strings.xml", "sr-Latn", "values/strings.xml"),
        ("values-v21/strings.xml", "", "values-v21/strings.xml"),
        ("App/zh-Hans.lproj/Main.strings", "zh-Hans", "App/Main.strings"),
        ("Base.lproj/Main.strings", "", "Main.strings"),
        ("messages_pt_BR.properties", "pt_BR", "messages.properties"),
        ("Form.de-DE.resx", "de-DE", "Form.resx"),
        ("locales/fr/a/b/c.json", "fr", "locales/a/b/c.json"),
        ("film.en-de.srt", "de", "film.srt"),
        ("fr-ca.json", "fr-ca", ".json"),
        ("mt/try-it.md", "", "mt/try-it.md"),
        ("home/hr/work/site/a.md", "", "home/hr/work/site/a.md"),
    ],
)
def test_the_language_in_a_path(path, language, shared):
    assert language_in_path(PurePath(path)) == (language, PurePath(shared))


@pytest.mark.filterwarnings("error::ape.errors.ApeWarning")
def test_plain_text_in_another_language_gets_a_warning():
    for copies in (1, 300):
        with pytest.warns(ApeWarning, match="looks like language 'it', but the model is for 'es'"):
            rewritten("a.txt", ITALIAN * copies, scope=Scope(Languages("es")))
    for lang, text in (("it-CH", ITALIAN), ("xh", ITALIAN), ("es", "OK\nError 17\n12:30\n")):
        rewritten("a.txt", text, scope=Scope(Languages(lang)))
