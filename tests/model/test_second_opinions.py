"""One small model that has both another engine and, if PyTorch is installed, a tiny encoder.

Only the other engine can tell whether `rojo` must become `verde`. Only the encoder can tell which
words the post-editors delete: each is new, and starts with one of the alphabet's last letters.
"""

import json
import random
import shutil
import subprocess
import sys
import warnings
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from servers import Server
from small_models import aligned_corpus
from tiny_encoder import write_tiny_encoder
from typer.testing import CliRunner

from ape import PostEditor
from ape.cli.main import build_app
from ape.corpus.pair import Pair
from ape.errors import ApeError, ApeWarning
from ape.model import settings, training
from ape.model.bundle import bundle
from ape.model.loaded import Model
from ape.model.parts import Parts
from ape.neural import extra
from ape.neural.settings import NeuralSettings

HAS_TORCH = find_spec("torch") is not None
needs_torch = pytest.mark.skipif(not HAS_TORCH, reason="the extra `neural` is not installed")
NOUNS = ["coche", "libro", "barco", "piso", "vaso", "tren"]


def pair(rng):
    word = rng.choice("abcdwxyz") + "".join(rng.choices("efghijklmnopqrstu", k=5))
    one, other, colour = *rng.sample(NOUNS, 2), rng.choice(["rojo", "verde"])
    mt = f"el {one} rojo y el {word} {other} van"
    post_edit = mt.replace("rojo", colour).replace(f"{word} " * (word > "w"), "")
    return Pair(mt, post_edit, None, 1, (f"el {one} {colour} y el {word} {other} corren",))


def pairs(count, seed):
    rng = random.Random(seed)
    return [pair(rng) for _ in range(count)]


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder, taught, parts = tmp_path_factory.mktemp("opinions"), pairs(500, 1), []
    corpus = replace(aligned_corpus(taught, "es"), alts=[one.alts for one in taught])
    search, tuning = settings.SearchSettings(), settings.TuningSettings(rounds=1)

    def keep(part):
        parts.append(folder / f"part{len(parts)}")
        part.save(parts[-1])
        return training.Trainer(corpus, Parts.load(parts), pairs(100, 2), 1, 1)

    keep(training.train_language_model(corpus, settings.LanguageModelSettings(), 1))
    trainer = keep(training.train_rules(corpus, settings.RuleSettings(), 1))
    for decoder in ("phrase", "hiero"):
        trainer = keep(trainer.tune_decoder(decoder, search, tuning))
    trainer = keep(trainer.tune_combination(tuning))
    bundled = list(parts)
    if HAS_TORCH:
        bert = write_tiny_encoder(folder / "bert", [one.mt for one in taught])
        neural = NeuralSettings(True, bert, epochs=5)
        trainer = keep(training.train_encoder_part(corpus, neural, True, folder / "saved", 1, 1))
    keep(trainer.train_gate(settings.GateSettings()))
    bundle(corpus, [*bundled, parts[-1]], [], folder / "model")
    return folder / "model", trainer


@pytest.fixture
def model(work):
    return work[0]


TEST = pairs(60, 3)
MTS, ALTS = [one.mt for one in TEST], [one.alts for one in TEST]


def texts(model, alts=ALTS, **options):
    editor = PostEditor.load(model, threads=1, **options)
    return [correction.text for correction in editor.correct_many(MTS, None, alts)]


def test_it_takes_from_the_other_engine_what_post_editors_would_and_no_more(model):
    for text, one in zip(texts(model), TEST, strict=True):
        assert ("verde" in text) == ("verde" in one.pe)
        assert text.endswith(" van")
    one = next(one for one in TEST if "verde" in one.pe)
    edits = PostEditor.load(model).correct(one.mt, alt=one.alts).edits
    assert "alt" in next(edit.systems for edit in edits if "verde" in edit.new)


def test_the_other_engine_votes_in_the_network_of_the_segments_that_have_it(model):
    given = texts(model, system="combined")
    with pytest.warns(ApeWarning):
        without = texts(model, None, system="combined")
        mixed = texts(
            model, [alts if k % 2 else () for k, alts in enumerate(ALTS)], system="combined"
        )
    right = [
        ("verde" in text) == ("verde" in one.pe) for text, one in zip(given, TEST, strict=True)
    ]
    assert np.mean(right) > 0.9
    assert given != without
    assert (mixed[0::2], mixed[1::2]) == (without[0::2], given[1::2])


def test_it_works_without_the_other_engine_after_one_warning(model):
    editor = PostEditor.load(model)
    with pytest.warns(ApeWarning, match="another engine") as caught:
        corrected = [editor.correct(mt).text for mt in MTS[:5]]
    assert len(caught) == 1
    assert all(text.endswith(" van") for text in corrected)


def test_versions_that_a_model_has_not_learnt_from_are_ignored_with_a_warning(sample_model):
    editor, mt, source = (
        PostEditor.load(sample_model),
        "Upgrade Vuestro plan.",
        "Upgrade your plan.",
    )
    with pytest.warns(ApeWarning, match="ignored"):
        assert editor.correct(mt, source, ["Mejora el plan."]) == editor.correct(mt, source)
    with pytest.raises(ApeError, match="differ in number"):
        list(editor.correct_many([mt], [source], []))


@pytest.mark.parametrize(
    "alt", ["el 13 verde y van", "el <i>coche</i> verde {otro} van", "verde " * 5000, "\ud800 \0"]
)
def test_the_guards_hold_whatever_the_other_engine_says(model, alt):
    mt = "el <b>coche</b> rojo y el {name} 12 van"
    text = PostEditor.load(model, min_confidence=0).correct(mt, alt=alt).text
    assert all(text.count(kept) == 1 for kept in ("<b>", "</b>", "{name}", "12"))
    assert not any(new in text for new in ("13", "<i>", "{otro}"))


@needs_torch
def test_the_encoders_scores_reach_the_gate(model):
    splits = Model.load(model).gate.judge.review.splits()
    assert sum(count for name, count in splits.items() if name.startswith("encoder.")) > 0
    right = [text == one.pe for text, one in zip(texts(model), TEST, strict=True)]
    assert np.mean(right) > 0.9


@needs_torch
def test_the_gate_hears_the_encoder_only_on_segments_that_neither_has_learnt_from(work):
    _, trainer = work
    encoder = training.StoredEncoder(trainer.parts.arrays)
    first, second = (
        {
            tuple(mt)
            for fold in trainer.gate_trainer(settings.GateSettings(), given).folds()
            for mt in fold.mt
        }
        for given in (None, encoder)
    )
    assert second == set(
        map(tuple, trainer.corpus.pairs.mt.take(trainer.parts.arrays["kept_back"]))
    )
    assert not first & second
    assert len(first) == trainer.parts.facts["encoder"]["segments"] == 500 - len(second)


@needs_torch
def test_applying_needs_no_torch_and_names_what_it_does_need(model, monkeypatch):
    script = (
        f"import ape, sys; ape.PostEditor.load({str(model)!r}).correct('el van', alt='el van'); "
        "print(sorted({'onnxruntime', 'torch', 'transformers'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"['onnxruntime']"
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    with pytest.raises(ApeError, match=r"onnxruntime, tokenizers.*\[neural-apply\]"):
        texts(model)


@needs_torch
def test_a_damaged_encoder_is_named(model, tmp_path):
    copy = shutil.copytree(model, tmp_path / "model")
    graph = copy / "encoder.graph.npy"
    graph.write_bytes(graph.read_bytes()[:200].ljust(graph.stat().st_size, b"\xff"))
    with pytest.raises(ApeError, match=r"encoder\.graph\.npy is damaged"):
        texts(copy)


def run(*arguments):
    with warnings.catch_warnings(action="ignore"):
        return CliRunner().invoke(build_app(arguments[0]), list(map(str, arguments)))


def test_training_without_the_extra_names_it(tmp_path, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    (tmp_path / "a.csv").write_text("mt,pe\na,b\n")
    result = run("train", tmp_path / "a.csv", "--lang", "es", "--out", tmp_path / "m", "--neural")
    assert "ape-pipeline[neural]" in str(result.exception)


MT, ALT = "el coche rojo y el barco van", "el coche verde y el barco corren"
FILES = {
    "a.txt": "{}\n\n",
    "a.properties": "key = {}\n",
    "a.po": '#, fuzzy\nmsgid "the green car"\nmsgstr "{}"\n',
    "a.csv": "id,mt\n1,{}\n",
}


@pytest.mark.parametrize("name", FILES)
def test_apply_finds_a_segment_in_the_other_engines_file(model, tmp_path, name):
    (tmp_path / "other").mkdir()
    (tmp_path / name).write_text(FILES[name].format(MT))
    (tmp_path / "other" / name).write_text(FILES[name].format(ALT))
    output = tmp_path / f"out-{name}"
    run("apply", model, tmp_path / name, "--alt", tmp_path / "other" / name, "-o", output)
    assert output.read_text() == FILES[name].format(MT.replace("rojo", "verde"))


def test_apply_takes_a_folder_a_column_and_an_engine(model, tmp_path):
    for folder, text in (("es", MT), ("other", ALT)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.properties").write_text(f"key = {text}\n")
    (tmp_path / "es/alone.properties").write_text(f"key = {MT}\n")
    run("apply", model, tmp_path / "es", "--alt", tmp_path / "other", "--in-place")
    assert "verde" in (tmp_path / "es/a.properties").read_text()

    rows = [{"source": alt, "mt": MT} for alt in (ALT, MT)]
    for options, key in (([], "alt"), (["--alt-engine", "cat"], "unused")):
        table = tmp_path / "a.jsonl"
        table.write_text("".join(json.dumps(row | {key: row["source"]}) + "\n" for row in rows))
        run("apply", model, table, "--in-place", *options)
        colours = [json.loads(line)["mt"].split()[2] for line in table.read_text().splitlines()]
        assert colours == ["verde", "rojo"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [("b.txt", "x\ny\n", "b.txt"), ("b.csv", "mt\nx\n", "the same file")],
)
def test_apply_refuses_another_engines_file_that_does_not_fit(
    model, tmp_path, name, content, message
):
    (tmp_path / "a.txt").write_text(f"{MT}\n")
    (tmp_path / name).write_text(content)
    result = run("apply", model, tmp_path / "a.txt", "--alt", tmp_path / name, "-o", tmp_path / "o")
    assert isinstance(result.exception, ApeError) and message in str(result.exception)
    assert not (tmp_path / "o").exists()


def test_the_routes_take_one_version_or_a_list(model, tmp_path):
    with (
        warnings.catch_warnings(action="ignore"),
        Server(shutil.copytree(model, tmp_path / "m")) as server,
    ):
        assert "verde" in server.post("correct", mt=MT, alt=ALT)["text"]
        segments = [{"mt": MT, "alt": [ALT]}, {"mt": MT, "alt": [MT]}]
        found = server.post("correct-batch", segments=segments)["corrections"]
    assert [one["text"].split()[2] for one in found] == ["verde", "rojo"]
