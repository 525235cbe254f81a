import json
import re
import shutil

import numpy as np
import pytest
from fuzz.loader import fuzz, repair_listing
from small_models import as_pairs, sample, train

from ape import ApeError, PostEditor
from ape.arrays import save_arrays
from ape.lm import ngram
from ape.model import store
from ape.model.loaded import Model


@pytest.fixture
def model(empty_model, tmp_path):
    return shutil.copytree(empty_model, tmp_path / "my team's model")


@pytest.mark.parametrize("damage", ["cut in half", "one bit", "removed"])
def test_a_damaged_file_is_named(model, damage):
    for path in sorted(model.iterdir()):
        whole = path.read_bytes()
        path.unlink()
        if damage == "cut in half":
            path.write_bytes(whole[: len(whole) // 2])
        elif damage == "one bit":
            path.write_bytes(bytes([whole[0] ^ 1]) + whole[1:])
        with pytest.raises(ApeError, match=re.escape(str(path))):
            PostEditor.load(model)
        path.write_bytes(whole)
    assert PostEditor.load(model).correct("hola").text == "hola"


def test_a_newer_format_asks_for_an_upgrade(model):
    (model / store.MANIFEST).write_text(json.dumps({"format_version": store.FORMAT_VERSION + 1}))
    with pytest.raises(ApeError, match="Upgrade ape"):
        PostEditor.load(model)


def test_what_is_no_model_is_told_apart_from_a_damaged_one(model):
    for path in (model.parent, model / "words.json", model / "absent"):
        with pytest.raises(ApeError, match="is not a model"):
            PostEditor.load(path)


def test_a_save_that_is_cut_short_leaves_no_model_and_can_be_repeated(tmp_path):
    with pytest.raises(FileNotFoundError):
        store.write_model(tmp_path / "model", {}, {"a.json": b"1", "b.npy": tmp_path / "absent"})
    assert not (tmp_path / "model").exists()
    store.write_model(tmp_path / "model", {}, {"c.json": b"2"})
    assert store.read_model(tmp_path / "model").documents == {"c": 2}
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["c.json", store.MANIFEST, "model"]


def test_a_model_that_is_swapped_while_it_loads_is_read_whole(tmp_path, monkeypatch):
    for name, content in (("model", b"1"), ("new", b"2")):
        store.write_model(tmp_path / name, {}, {"a.json": content, "b.json": content})
    digest = store._digest

    def swap_before_b(path):
        if path.name == "b.json" and (tmp_path / "new").exists():
            (tmp_path / "model").rename(tmp_path / "old")
            (tmp_path / "new").rename(tmp_path / "model")
        return digest(path)

    monkeypatch.setattr(store, "_digest", swap_before_b)
    assert store.read_model(tmp_path / "model").documents == {"a": 2, "b": 2}


@pytest.mark.parametrize("repaired", [False, True])
def test_damage_that_shows_only_in_use_is_explained(model, monkeypatch, repaired):
    monkeypatch.setattr(store, "_LARGEST_HASHED_ON_LOAD", 0)
    path = model / "pe.text.npy"
    np.save(path, np.load(path) | np.uint32(1 << 30))
    if repaired:
        repair_listing(path)
    editor = PostEditor.load(model)
    with pytest.raises(ApeError, match=re.escape(f"{model} cannot" if repaired else f"{path} is")):
        editor.correct(sample("train")[0].pe)


def test_random_damage_gives_an_explanation_or_a_result(sample_model, tmp_path):
    outcomes = fuzz(shutil.copytree(sample_model, tmp_path / "model"), range(40))
    assert outcomes["refused"] > 0 < outcomes["corrected"]


@pytest.fixture
def large(tmp_path):
    """A folder with a large array that shrinks, one that does not, and a small one."""
    arrays = {
        "regular": np.arange(600_000, dtype=np.uint32).reshape(-1, 3) % 7,
        "noise": np.random.default_rng(0).integers(1 << 63, size=300_000, dtype=np.uint64),
        "small": np.zeros(1000, np.uint32),
    }
    save_arrays(tmp_path / "part", arrays)
    store.write_model(tmp_path / "large", {}, {p.name: p for p in (tmp_path / "part").iterdir()})
    return tmp_path / "large", arrays


def test_only_large_arrays_that_shrink_are_compressed_and_all_come_back(large):
    folder, arrays = large
    stored = store.read_model(folder)
    assert list(stored.facts["files"]) == ["noise.npy", "regular.npy.zst", "small.npy"]
    for name, array in arrays.items():
        np.testing.assert_array_equal(stored.arrays[name], array, strict=True)


@pytest.mark.parametrize("at", [0, 5, 40, -1])
def test_a_changed_byte_in_a_compressed_array_is_found_on_loading(large, at):
    path = large[0] / "regular.npy.zst"
    content = bytearray(path.read_bytes())
    content[at] ^= 0x55
    path.write_bytes(content)
    repair_listing(path)
    with pytest.raises(ApeError, match=r"regular\.npy\.zst is damaged"):
        store.read_model(large[0])


def test_a_model_with_narrow_language_models_and_compressed_arrays_corrects(tmp_path, monkeypatch):
    monkeypatch.setattr(ngram, "_MOST_WIDE_SLOTS", 0)
    monkeypatch.setattr(store, "_LARGEST_ALWAYS_MAPPED", 0)
    rows = [(f"open folder {n} now", f"open directory {n} now") for n in range(40)]
    folder = train(tmp_path, as_pairs(rows))
    assert store.read_model(folder).arrays["word_lm.ngrams"].dtype == np.uint32
    assert (folder / "mt.text.npy.zst").exists()
    for system in ("phrase", "final"):
        editor = PostEditor.load(folder, system=system)
        assert editor.correct("open folder 77 now").text == "open directory 77 now"


def test_a_model_knows_its_post_editors_words_from_those_of_the_source(sample_model):
    model, pairs = Model.load(sample_model), sample("train")[:50]
    assert model.is_familiar([pair.pe for pair in pairs])
    assert not model.is_familiar([pair.source for pair in pairs])
    assert not model.is_familiar(["Apri il documento corrente, quindi scegli una cartella"])
    assert not model.is_familiar([])
