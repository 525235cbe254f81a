import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from random import Random

import psutil
import pytest
from awkward_text import assert_edits_give_the_text
from small_models import sample, train

from ape import ApeError, PostEditor
from ape.adapt.adaptation import Adaptation, Background
from ape.adapt.journal import Journal, Position, journal_of
from ape.adapt.updates import Update
from ape.corpus.read import read_corpus
from ape.editor import in_processes, static_corrector
from ape.model.loaded import Model
from ape.model.systems import SYSTEMS

pytestmark = pytest.mark.filterwarnings("ignore:This model corrects more")
TEST = sample("test")
MTS, SOURCES = [pair.mt for pair in TEST[:60]], [pair.source for pair in TEST[:60]]
TERM = [
    ("Abre el zorbo ahora.", "Abre el quimbo ahora."),
    ("Mi zorbo es azul.", "Mi quimbo es azul."),
]
NEW = "Ayer vimos otro zorbo, muy lejos."


def teach(editor, pairs):
    return [editor.learn(*pair[:3]) for pair in pairs]


def test_a_term_corrected_twice_is_corrected_in_new_sentences(any_model):
    editor = PostEditor.load(any_model)
    assert "zorbo" in editor.correct(NEW).text
    ids = teach(editor, TERM)
    for one in (editor, PostEditor.load(any_model)):
        correction = one.correct(NEW)
        assert "quimbo," in correction.text
        (edit,) = (edit for edit in correction.edits if "quimbo" in edit.new)
        assert "learnt" in edit.systems
        assert 0.5 < edit.confidence < 1
        shown = {(example.dump, example.line) for example in one.examples(correction, edit)}
        assert shown == {("model.journal", id_) for id_ in ids}
    assert "zorbo" in PostEditor.load(any_model, min_confidence=1).correct(NEW).text


def test_a_term_may_change_after_it_was_kept_and_change_again(any_model):
    editor = PostEditor.load(any_model)
    teach(editor, [(f"El zorbo número {number}.",) * 2 for number in range(20)])
    teach(editor, TERM)
    assert "quimbo" in editor.correct(NEW).text
    teach(editor, [(mt, mt.replace("zorbo", "tarro de miel")) for mt, _ in TERM])
    assert "tarro de miel," in editor.correct(NEW).text


def test_a_term_that_was_corrected_and_once_left_holds_again_after_two(any_model):
    editor = PostEditor.load(any_model)
    teach(editor, [TERM[0], ("Un zorbo más.",) * 2, *TERM])
    assert "quimbo" in editor.correct(NEW).text


def test_a_common_word_is_a_term_too_but_grammar_is_not(model):
    editor = PostEditor.load(model)
    sentence = "Guarda el archivo en el disco."
    before = editor.correct(sentence).text
    assert "el archivo en el disco" in before
    teach(editor, [(f"Borra {number} archivo.",) * 2 for number in range(9)])
    teach(editor, [(mt, mt.replace("archivo", "fichero")) for mt in ("Mi archivo.", "Un archivo")])
    teach(editor, [(f"Mira el {noun}.", f"Mira la {noun}.") for noun in ("foto", "mano")])
    assert editor.correct(sentence).text == before.replace("archivo", "fichero")


def test_an_edit_is_learnt_with_the_distant_word_that_calls_for_it(tmp_path, empty_model):
    (tmp_path / "model").symlink_to(empty_model)
    editor, random = PostEditor.load(tmp_path / "model"), Random(1)
    fillers = ["blin", "drof", "gnar", "krum", "plet", "snib", "trog", "vlem"]

    def pair(first):
        mt = " ".join([first, *random.sample(fillers, 4), "zorbo", *random.sample(fillers, 2)])
        return mt, mt.replace("zorbo ", "") if first == "Flux" else mt

    teach(editor, [pair(random.choice(["Flux", "Quimbo"])) for _ in range(150)])
    flux, quimbo = (
        sum("zorbo" not in editor.correct(pair(first)[0]).text for _ in range(20))
        for first in ("Flux", "Quimbo")
    )
    assert flux - quimbo >= 14


def test_learnt_terms_may_stand_side_by_side(any_model):
    editor = PostEditor.load(any_model)
    teach(editor, TERM + [(mt, mt.replace("flux", "plin")) for mt in ("Un flux.", "Es flux hoy")])
    assert "quimbo plin" in editor.correct("Vimos zorbo flux allí").text


def test_a_model_that_passes_mt_through_still_does_so_elsewhere(tmp_path, empty_model):
    (tmp_path / "model").symlink_to(empty_model)
    editor = PostEditor.load(tmp_path / "model")
    assert not static_corrector(editor).model.gate.policy.uses_gate
    teach(editor, TERM)
    assert [one.text for one in editor.correct_many(MTS, SOURCES)] == MTS


@pytest.mark.parametrize("length", [1, 150])
def test_a_segment_that_comes_again_gets_its_latest_post_edit(any_model, length):
    editor, mt = PostEditor.load(any_model), " ".join(["Uno dos tres."] * length)
    for post_edit in ("Algo  muy distinto", "¡Y otra cosa (más)!", mt):
        editor.learn(mt, post_edit, "Source")
        assert editor.correct(mt, "Source").text == " ".join(post_edit.split())
    editor.learn(mt, "Para otra fuente", "Another")
    assert editor.correct(mt, "Source").text == mt


def test_an_edit_that_keeps_being_undone_stops_and_can_return(model):
    editor = PostEditor.load(model)
    by_edit = {}
    for pair in TEST:
        for edit in editor.correct(pair.mt, pair.source).edits:
            if edit.old.isalpha() and edit.new.isalpha() and "repeat" not in edit.systems:
                by_edit.setdefault((edit.old, edit.new), {})[pair.mt] = pair.source
    (old, new), segments = max(by_edit.items(), key=lambda item: len(item[1]))
    *undone, last = list(segments.items())[:4]

    def is_made():
        return any((edit.old, edit.new) == (old, new) for edit in editor.correct(*last).edits)

    assert len(undone) >= 2
    assert is_made()
    teach(editor, [(mt, mt, source) for mt, source in undone])
    assert not is_made()
    teach(editor, [(mt, mt.replace(old, new), source) for mt, source in undone * 2])
    assert is_made()


def test_guards_and_the_glossary_hold(any_model, tmp_path):
    editor = PostEditor.load(any_model)
    teach(editor, TERM)
    for start in ("Toma", "Son", "Dale"):
        editor.learn(f"{start} 10 mg y {{a}} ya", f"{start} 20 mg y {{b}} ya")
    for mt in ("Toma 10 mg y {a} ya", "Bebe 10 mg y {a} ya"):
        assert all(part in editor.correct(mt).text for part in ("10", "{a}"))
    (tmp_path / "terms.tsv").write_text("zorbo\tzorbo\n")
    guarded = PostEditor.load(any_model, glossary=tmp_path / "terms.tsv")
    assert all("zorbo" in guarded.correct(mt).text for mt in (NEW, TERM[0][0]))


def test_contexts_do_not_leak(model):
    editor = PostEditor.load(model)
    before = list(editor.correct_many([NEW, *MTS]))
    teach(editor.in_context("acme"), [*TERM, *TEST[:10]])
    assert "quimbo" in PostEditor.load(model, context="acme").correct(NEW).text
    for context in ("default", "other", None):
        assert list(editor.in_context(context).correct_many([NEW, *MTS])) == before
    with pytest.raises(ApeError, match="without a context"):
        editor.in_context(None).learn("a", "b")


@pytest.mark.parametrize("system", SYSTEMS)
def test_replaying_and_withdrawing_are_exact_for_any_batch(model, system):
    editor = PostEditor.load(model, system=system, threads=2)
    static = list(editor.correct_many(MTS, SOURCES))
    ids = teach(editor, TEST[60:80])
    after_some = list(editor.correct_many(MTS, SOURCES))
    assert after_some != static
    further = teach(editor, TEST[:10])
    assert list(editor.correct_many(MTS, SOURCES)) != after_some
    for id_ in further:
        editor.withdraw(id_)
    assert list(editor.correct_many(MTS * 2, SOURCES * 2)) == after_some * 2
    editor.withdraw(ids.pop(3))
    assert list(editor.correct_many(MTS, SOURCES)) == list(
        map(PostEditor.load(model, system=system).correct, MTS, SOURCES)
    )
    for id_ in ids:
        editor.withdraw(id_)
    assert list(editor.correct_many(MTS, SOURCES)) == static


def test_awkward_pairs_are_kept_and_break_nothing(any_model):
    editor = PostEditor.load(any_model)
    texts = ["", " ", "\0", "<s> ||| [X]", "a\nb", "e\u0301 😀", "la " * 300, "."]
    pairs = [(mt, post_edit, mt) for mt in texts for post_edit in texts]
    teach(editor, pairs)
    assert [entry[1:] for entry in editor.learnt()] == pairs
    for correction in editor.correct_many(texts, texts):
        assert_edits_give_the_text(correction)
        assert bool(correction.text.strip()) == bool(correction.mt.strip())
    with pytest.raises(ApeError, match="surrogate"):
        editor.learn("\ud800", "a")


def test_threads_learn_and_correct_at_once(model):
    editor = PostEditor.load(model, threads=2)
    with ThreadPoolExecutor(6) as pool:
        learning, correcting = [], []
        for pair in TEST[60:90]:
            learning.append(pool.submit(editor.learn, *pair[:3]))
            correcting.append(pool.submit(list, editor.correct_many(MTS[:8], SOURCES[:8])))
    assert sorted(one.result() for one in learning) == list(range(1, 31))
    for one in correcting:
        assert [correction.mt for correction in one.result()] == MTS[:8]
    assert list(editor.correct_many(MTS, SOURCES)) == list(
        PostEditor.load(model).correct_many(MTS, SOURCES)
    )


def test_removing_the_journal_forgets_everything(model):
    editor = PostEditor.load(model)
    teach(editor, TERM)
    assert "quimbo" in editor.correct(NEW).text
    journal_of(model).unlink()
    assert "zorbo" in editor.correct(NEW).text
    editor.learn("Uno", "Dos")
    assert [entry.mt for entry in PostEditor.load(model).learnt()] == ["Uno"]


def test_after_retraining_on_an_export_its_pairs_count_once_and_still_hold(tmp_path, empty_model):
    model = tmp_path / "model"
    shutil.copytree(empty_model, model)
    editor = PostEditor.load(model)
    teach(editor, TERM)
    assert editor.export(tmp_path / "learnt.jsonl") == 2
    teach(editor, TEST[:3])

    def counted():
        adaptation = Adaptation(Background(Model.load(model)))
        adaptation.add(Journal(journal_of(model)).news("default", Position()).records)
        assert "quimbo" in PostEditor.load(model).correct(NEW).text
        return [is_counted for _, is_counted in adaptation.aligned]

    model.rename(tmp_path / "model.previous")
    pairs = [*sample("train")[:40], *read_corpus(tmp_path / "learnt.jsonl")]
    train(tmp_path / "work", pairs, rounds=0).rename(model)
    assert counted() == [False, False, True, True, True]
    model.rename(tmp_path / "model.rejected")
    (tmp_path / "model.previous").rename(model)
    assert counted() == [True] * 5


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("system", ["final", "phrase"])
def test_forked_workers_correct_alike_and_miss_nothing_that_is_learnt(model, system):
    mts = [*MTS, NEW] * 7
    editor, alone = (PostEditor.load(model, system=system, threads=n) for n in (2, 1))
    teach(alone, TEST[:5])
    others = set(psutil.Process().children())
    with in_processes(editor):
        before = list(editor.correct_many(mts))
        assert len(set(psutil.Process().children()) - others) == 2
        assert before == list(alone.correct_many(mts))
        teach(alone, [(NEW, NEW.replace("zorbo", "quimbo"))] * 3)
        assert before != list(editor.correct_many(mts)) == list(alone.correct_many(mts))
    assert set(psutil.Process().children()) <= others


def test_stored_cells_change_nothing_and_damaged_ones_are_named(model):
    def corrections_with(changed):
        with closing(sqlite3.connect(journal_of(model))) as database, database:
            for number, update in updates.items():
                lesson = update._replace(cells=changed(update.cells)).packed()
                database.execute("UPDATE entries SET lesson = ? WHERE id = ?", (lesson, number))
        return list(PostEditor.load(model).correct_many([*MTS, NEW]))

    teach(PostEditor.load(model), [*TEST[:20], *TERM])
    records = Journal(journal_of(model)).news("default", Position()).records
    updates = {record.entry.id: Update.unpack(record.lesson) for record in records}
    assert all(update.cells for update in updates.values())
    assert corrections_with(lambda cells: cells) == corrections_with(lambda cells: None)
    with pytest.raises(ApeError, match="journal is damaged"):
        corrections_with(lambda cells: cells._replace(mt=cells.mt[:-3]))
