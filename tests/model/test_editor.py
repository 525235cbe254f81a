import warnings
from random import Random

import pytest
from awkward_text import assert_edits_give_the_text
from small_models import as_pairs, sample, train

from ape import ApeError, PostEditor
from ape.errors import ApeWarning
from ape.metrics.evaluation import evaluate
from ape.model.parts import Parts
from ape.model.systems import SYSTEMS

MTS, POST_EDITS, SOURCES, *_ = zip(*sample("test"), strict=True)


def ter(texts):
    return evaluate(texts, POST_EDITS, {}, "xx").mt["TER"]


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_helps_and_ignores_batches_and_threads(sample_model, system):
    corrections = list(
        PostEditor.load(sample_model, system=system, threads=1).correct_many(MTS, SOURCES)
    )
    assert ter([correction.text for correction in corrections]) < ter(MTS) - 3
    for correction in corrections:
        assert_edits_give_the_text(correction)
    editor = PostEditor.load(sample_model, system=system, threads=3)
    assert list(editor.correct_many(reversed(MTS), reversed(SOURCES))) == corrections[::-1]
    assert list(map(editor.correct, MTS[::9], SOURCES[::9])) == corrections[::9]
    assert list(editor.correct_many([])) == []


def test_without_sources_there_is_one_warning_and_still_a_gain(sample_model):
    editor = PostEditor.load(sample_model)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        editor.correct(MTS[0], SOURCES[0])
        assert not caught
        texts = [editor.correct(mt).text for mt in MTS]
    assert [warning.category for warning in caught] == [ApeWarning]
    assert ter(texts) < ter(MTS)


def test_correct_text_and_its_own_output_are_mostly_left_alone(sample_model):
    editor = PostEditor.load(sample_model)
    once = list(editor.correct_many(MTS, SOURCES))
    again = editor.correct_many([one.text for one in once], SOURCES)
    of_mt, of_correct, of_own = (
        sum(bool(one.edits) for one in some)
        for some in (once, editor.correct_many(POST_EDITS, SOURCES), again)
    )
    assert of_mt > 70
    assert of_correct <= 15
    assert of_own <= 10


@pytest.mark.parametrize(
    ("mt", "source", "kept"),
    [
        ("Invitado por Ilsa Brandvold", None, "Ilsa Brandvold"),
        ("Escoge 日本語 de la lista.", None, "日本語"),
        ("Borra _vuestro dato.", "Wipe _your data.", "_"),
        ("Encoge vuestra lima.", "Shrink your file.", "Encoge"),
    ],
)
def test_names_stay_and_the_source_does_not_leak_in(sample_model, mt, source, kept):
    with warnings.catch_warnings(action="ignore"):
        text = PostEditor.load(sample_model).correct(mt, source).text
    assert kept in text
    assert not any(word in text for word in (source or "").rstrip(".").split())


def test_a_higher_minimum_confidence_makes_fewer_and_surer_edits(sample_model):
    counts = []
    for minimum in (0, 0.5, 0.8, 1):
        corrections = list(
            PostEditor.load(sample_model, min_confidence=minimum).correct_many(MTS, SOURCES)
        )
        confidences = [edit.confidence for one in corrections for edit in one.edits]
        assert all(minimum <= confidence <= 1 for confidence in confidences)
        counts.append(len(confidences))
    assert counts[0] > counts[1] > counts[2] > counts[3] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"system": "neural"}, "phrase, hiero, combined, final"),
        ({"threads": 0}, "1 or more"),
        ({"min_confidence": float("nan")}, "from 0 to 1"),
        ({"min_confidence": 0.5, "system": "hiero"}, "Only the system 'final'"),
    ],
)
def test_bad_options_are_explained(empty_model, options, message):
    with pytest.raises(ApeError, match=message):
        PostEditor.load(empty_model, **options)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_glossary_overrides_the_model(sample_model, system, tmp_path):
    free = list(PostEditor.load(sample_model, system=system).correct_many(MTS, SOURCES))
    changed = {edit.old for one in free for edit in one.edits if edit.old.isalpha()}
    kept = sorted(word for word in changed if len(word) > 4)
    (tmp_path / "terms.tsv").write_text("\n".join([*kept, "el\tEL"]), encoding="utf-8")
    editor = PostEditor.load(sample_model, system=system, glossary=tmp_path / "terms.tsv")
    assert len(kept) > 5
    for correction in editor.correct_many(MTS, SOURCES):
        assert_edits_give_the_text(correction)
        before, after = correction.mt.split(), correction.text
        assert all(after.count(word) >= before.count(word) for word in kept)
        assert after.count("EL") >= before.count("el")


def test_examples_are_training_pairs_that_show_the_edit(sample_model):
    editor, pairs, shown = PostEditor.load(sample_model), sample("train"), 0
    for correction in editor.correct_many(MTS[:30], SOURCES[:30]):
        for edit in correction.edits:
            for example in editor.examples(correction, edit):
                mt, pe = ("".join(side.split()) for side in pairs[example.line - 1][:2])
                assert ["".join(side.split()) for side in (example.mt, example.pe)] == [mt, pe]
                assert "".join(edit.old.split()).lower() in mt.lower()
                assert "".join(edit.new.split()).lower() in pe.lower()
                shown += 1
    assert shown > 30


@pytest.fixture(scope="module")
def noisy_model(tmp_path_factory):
    """Its post-editors changed words at random, so there is nothing to generalise."""
    random, words = Random(1), [a + b for a in "bcdfg" for b in "aeiou"]
    rows = []
    for _ in range(650):
        mt = random.choices(words, k=7)
        pe = [random.choice(words) if random.random() < 0.2 else word for word in mt]
        rows.append((" ".join(mt), " ".join(pe)))
    dev, rows = as_pairs(rows[150:]), rows[:150]
    rows += [("so la", "Lasso,\nsofort!"), ("mi fa", "eins"), ("mi fa", "zwei")]
    rows += [("do re", "drei", "three"), ("do re", "vier", "four"), ("ti 1", "fünf 2")]
    return train(tmp_path_factory.mktemp("noisy"), as_pairs(rows), dev, glossary=[("xu", "ux")])


@pytest.mark.filterwarnings("ignore::ape.errors.ApeWarning")
class TestAModelThatFailedTheSafetyCheck:
    def test_it_passes_mt_through_and_says_why(self, noisy_model):
        notices = Parts.load(noisy_model.parent.glob("part*")).notices
        assert any("passes MT through" in one and "held-out segments" in one for one in notices)
        random, words = Random(2), [a + b for a in "bcdfg" for b in "aeiou"]
        mts = [" ".join(random.choices(words, k=7)) for _ in range(50)]
        assert [one.text for one in PostEditor.load(noisy_model).correct_many(mts)] == mts
        forced = list(PostEditor.load(noisy_model, min_confidence=0).correct_many(mts))
        assert any(correction.edits for correction in forced)

    @pytest.mark.parametrize(
        ("mt", "source", "expected"),
        [
            ("so la", None, "Lasso, sofort!"),
            ("so la so", None, "so la so"),
            ("mi fa", None, "mi fa"),
            ("do re", "four", "vier"),
            ("do re", "five", "do re"),
            ("do re", None, "do re"),
            ("ti 1", None, "ti 1"),
        ],
    )
    def test_an_exact_repeat_gets_the_post_edit_that_was_agreed(
        self, noisy_model, mt, source, expected
    ):
        assert PostEditor.load(noisy_model).correct(mt, source).text == expected

    def test_its_own_glossary_still_applies(self, noisy_model):
        (edit,) = PostEditor.load(noisy_model).correct("ba xu").edits
        assert edit == (3, 5, "xu", "ux", 1.0, ("glossary",))
