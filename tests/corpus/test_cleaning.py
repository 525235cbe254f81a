import numpy as np
import pytest

from ape.corpus.cleaning import CleanSettings, language
from ape.corpus.cleaning.filters import clean, length_deviations
from ape.corpus.cleaning.language import foreign_lines
from ape.corpus.pair import Pair
from ape.corpus.read import read_corpus
from ape.errors import ApeWarning

GERMAN = "Wenn der Drucker nicht antwortet, schalten Sie ihn aus und warten Sie eine Minute."
ENGLISH = "If the printer does not answer, switch it off and wait for about one minute."
FRENCH = "Si l'imprimante ne répond pas, éteignez-la et attendez environ une minute."


def cleaned(rows, lang="de", **settings):
    pairs = [Pair(*(*row, None)[:3], line) for line, row in enumerate(rows, 1)]
    kept, dropped = clean(pairs, CleanSettings(**settings), lang, "train")
    assert sorted([*kept, *(drop.pair for drop in dropped)], key=lambda p: p.line) == pairs
    return {drop.pair.line: (drop.reason, drop.detail) for drop in dropped}


def test_pairs_with_an_empty_side_are_dropped():
    assert cleaned([("gut", "gut"), ("", "nein"), ("ja", " \u00a0")]) == {
        2: ("empty", "no MT"),
        3: ("empty", "no post-edit"),
    }


@pytest.mark.parametrize("text", ["Wort " * 3000, "字" * 3000, "a," * 1500])
def test_a_very_long_segment_is_dropped(text):
    assert cleaned([("gut", "gut"), (text, text)]) == {2: ("too long", "3,000 tokens")}


def test_the_length_limit_is_exact():
    assert cleaned([("a b c",) * 2, ("a b c.",) * 2, ("a b c d",) * 2], max_tokens=3) == {
        2: ("too long", "4 tokens"),
        3: ("too long", "4 tokens"),
    }


def test_gale_church_deviation_on_a_worked_example():
    # (120 - 50) / sqrt(6.8 * 85)
    assert length_deviations(np.array([50]), np.array([120])) == pytest.approx([2.9116], abs=1e-4)


def test_a_rewritten_segment_stays_and_a_misaligned_one_goes():
    rows = [("Drucker aus machen, bitte warten", GERMAN), ("Drucker", f"{GERMAN} {GERMAN}")]
    assert cleaned(rows) == {2: ("length mismatch", "7 and 165 characters")}
    assert cleaned(rows, max_length_deviation=None) == {}


def test_only_exact_duplicates_go():
    rows = [("Feile", "Datei", "file"), ("Feile", "Akte", "file"), ("Feile", "Datei", "file")]
    assert cleaned(rows) == {3: ("duplicate", "of line 1")}


def test_each_side_is_checked_for_its_language():
    rows = [(f"{GERMAN} {n}", GERMAN, ENGLISH) for n in range(5)]
    rows += [(ENGLISH, GERMAN, ENGLISH), (GERMAN, FRENCH, ENGLISH), (GERMAN, GERMAN, FRENCH)]
    assert cleaned(rows, lang="de-AT") == {
        6: ("language", "MT in 'en'"),
        7: ("language", "post-edit in 'fr'"),
        8: ("language", "source in 'fr'"),
    }
    assert cleaned(rows, language=False) == {}


def test_short_strings_names_and_code_are_never_dropped_for_language():
    texts = [
        *("OK", "Fehler 17", "12:30", "BITTE WARTEN", "the end", "😀", "\ud800"),
        "for (int i = 0; i < count; i++) { total += weights[i] * values[i]; }",
        "git commit --amend --no-edit && git push --force-with-lease origin main",
        "Siehe The Lord Of The Rings And The Return Of The King",
        'Die Meldung "the file could not be opened because it is in use" erscheint.',
        "unter http : / / example.org / how / to / use / the / printer / with / your / phone",
    ]
    for _ in range(20):
        assert foreign_lines([GERMAN, *texts, ENGLISH], "de", "train") == {len(texts) + 1: "en"}


def test_scripts_without_spaces():
    chinese = "如果打印机没有响应，请将其关闭并等待大约一分钟，然后再重新打开电源。"
    assert foreign_lines([chinese, ENGLISH], "zh", "train") == {1: "en"}
    assert list(foreign_lines([chinese, ENGLISH], "en", "train")) == [0]


def test_a_language_without_a_profile_loses_nothing():
    assert foreign_lines([GERMAN, ENGLISH], "eu", "train") == {}


def test_the_wrong_language_setting_warns_and_loses_nothing():
    with pytest.warns(ApeWarning, match="train looks like language 'de', not 'en'"):
        assert foreign_lines([GERMAN] * 30, "en", "train") == {}


def test_langdetect_judges_a_bounded_number(monkeypatch):
    monkeypatch.setattr(language, "_JUDGED", 3)
    with pytest.warns(ApeWarning, match="10 lines seem to be in another language"):
        assert len(foreign_lines([GERMAN] * 30 + [ENGLISH] * 10, "de", "train")) == 3


def test_real_text_stays_and_planted_foreign_text_goes(shared):
    pairs = list(read_corpus(shared / "data/wiki-roen/dev"))
    texts = [pair.pe for pair in pairs] + [pair.source for pair in pairs[:100]]
    found = np.array(list(foreign_lines(texts, "en", "dev")))
    assert (found < len(pairs)).sum() <= 2
    assert (found >= len(pairs)).sum() >= 85
