from random import Random

import numpy as np
import pytest

from ape.patterns.casebook import Case, Casebook
from ape.patterns.cells import Cells
from ape.patterns.judge import TrackRecord, prior, trials_of, with_outcomes

WORDS = [a + b + c for a in "bdgkmpt" for b in "aeiou" for c in ("lin", "rok", "sun")]


def sentence(random, *more):
    words = random.sample(WORDS, 5)
    return " ".join([*words[:2], *more, *words[2:]])


def test_the_prior_reads_the_features_that_records_have_and_holds_no_text():
    cases = [Case(f"{word} alt", f"{word} neu", None, "", 0) for word in WORDS[:4]]
    records = Casebook("de").add(cases, len(cases))
    assert prior().helps.names == prior().harms.names == records.features.names


def test_a_nearly_learnt_segment_gets_the_edits_that_fit(taught):
    mt = "Die Bibliothek bleibt am {} wegen Arbeiten an der Heizung zu."
    editor = taught(
        "de", [(mt.format("Montag"), mt.format("Montag").replace(" zu.", " geschlossen."))]
    )
    assert editor.correct(mt.format("Freitag")).text.endswith(
        "Freitag wegen Arbeiten an der Heizung geschlossen."
    )
    assert not editor.correct("Das Fenster geht nicht zu, sagt er.").edits


def test_repeats_fall_silent_where_post_editors_disagree_and_come_back(taught):
    editor, random = taught("de", []), Random(1)

    def comes_again(second_editor_agrees):
        mt = sentence(random)
        first = f"{mt} {random.choice(WORDS)} {random.choice(WORDS)}"
        editor.learn(mt, first)
        is_offered = editor.correct(mt).text == first
        editor.learn(mt, first if second_editor_agrees else mt)
        return is_offered

    disputed = [comes_again(False) for _ in range(12)]
    assert disputed[0]
    assert not any(disputed[5:])
    assert [comes_again(True) for _ in range(25)][-1]


def test_terms_fall_silent_where_each_is_undone_and_marks_go_on(taught):
    editor, random, made = taught("de", []), Random(2), []
    for number in range(16):
        old, new = f"wort{'abcdefghijklmnop'[number]}x", f"{WORDS[number]}ung"
        for _ in range(2):
            mt = sentence(random, old)
            editor.learn(f"{mt}...", f"{mt.replace(old, new)}…")
        mt = sentence(random, old)
        made.append(new in editor.correct(mt).text)
        editor.learn(mt, mt)
    assert made[0]
    assert not any(made[10:])
    assert editor.correct("Bitte warten...").text == "Bitte warten…"


def test_a_learnt_term_stops_when_it_is_left_and_returns(taught):
    random = Random(3)
    editor = taught("de", [])

    def teach(new, times):
        for mt in (sentence(random, "Rechner") for _ in range(times)):
            editor.learn(mt, mt.replace("Rechner", new))
        return editor.correct("Der Rechner läuft").text

    assert teach("Computer", 4) == "Der Computer läuft"
    assert teach("Rechner", 4) == "Der Rechner läuft"
    assert teach("Computer", 6) == "Der Computer läuft"


def test_the_track_record_does_not_depend_on_how_trials_arrive():
    random, cases = Random(4), []
    for _ in range(90):
        mt = sentence(random, "alt")
        cases.append(Case(mt, mt.replace("alt", random.choice(["neu", "neu", "alt"])), None, "", 0))
    records = Casebook("de").add(cases, len(cases))
    trials = trials_of(records.features, np.zeros(len(records.places), bool))
    own = [records.places[:, 0] == number for number in range(len(cases))]
    by_segment = [with_outcomes(trials[rows], records.outcomes[rows]) for rows in own]
    at_once, singly = TrackRecord(), TrackRecord()
    at_once.add(by_segment)
    for some in by_segment:
        singly.add([some])
    assert (at_once.chances(trials) == singly.chances(trials)).all()
    assert at_once.chances(trials)[-30:, 0].mean() == pytest.approx(2 / 3, abs=0.15)


def test_a_record_counts_what_a_search_of_the_pairs_does():
    random, cases = Random(5), []
    for _ in range(30):
        mt = sentence(random, random.choice(["alt", "alt", "Alt", "gut"]))
        cases.append(
            Case(mt, mt.replace("alt", random.choice(["neu"] * 5 + ["alt", "rot"])), None, "", 0)
        )
    book = Casebook("de")
    book.add(cases, 0)
    records = book.records([Cells("ganz alt hier", "de")], [None])
    counts = records.features.named(("anywhere.made", "anywhere.kept"))
    made = sum("neu" in case.pe for case in cases)
    assert [made, sum("alt" in case.pe.lower() for case in cases)] in counts.tolist()


def test_a_sample_of_a_gates_pairs_leaves_rare_edits_to_it_but_not_a_journals():
    random = Random(3)

    def cases(old, new, made, kept):
        texts = [sentence(random, old) for _ in range(made + kept)]
        edited = [text.replace(old, new) for text in texts[:made]] + texts[made:]
        return [Case(mt, pe, None, "", 0) for mt, pe in zip(texts, edited, strict=True)]

    def is_offered(book, word):
        return len(book.records([Cells(f"eins {word} zwei", "de")], [None]).places) > 0

    whole, book = Casebook("de"), Casebook("de", is_sample=True)
    for one in (whole, book):
        one.add(cases("alt", "neu", 10, 0), 0)
        one.add([*cases("oft", "selten", 0, 90), *cases("oft", "selten", 4, 0)], 0)
    assert is_offered(whole, "oft")
    assert is_offered(book, "alt")
    assert not is_offered(book, "oft")
    journal = Casebook("de", book)
    journal.add(cases("oft", "selten", 1, 0), 0)
    assert is_offered(journal, "oft")
