"""Training, storing and applying the aligners."""

import json
import random

import numpy as np
import pytest

from ape.align import batches, statistical
from ape.align.forms import form_of
from ape.align.hybrid import PostEditAligner, align_post_edits
from ape.align.settings import AlignSettings
from ape.align.source import SourceAligner
from ape.errors import ApeError
from ape.ragged import Ragged
from ape.text.vocabulary import Vocabulary

# No stemmer, so NLTK is not imported.
LANG = "xx"
NAMES = ["hybrid", "fast_align", "agreement", "symmetrised", "ter", "meteor"]


def encode(*sides):
    vocabulary = Vocabulary()
    return *(vocabulary.encode(map(str.split, side)) for side in sides), vocabulary.words


def pairs_of(links, row):
    return {(link >> 16, link & 0xFFFF) for link in links[row]}


def corpus(count, seed=1, changed=10):
    """Words below `changed` are replaced and two neighbours swapped. Gives the true links too."""
    rng = random.Random(seed)
    mt, pe, gold = [], [], []
    for _ in range(count):
        words = rng.sample(range(40), rng.randint(3, 10))
        order = list(range(len(words)))
        k = rng.randrange(len(words) - 1)
        order[k], order[k + 1] = order[k + 1], order[k]
        mt.append(" ".join(f"w{word}" for word in words))
        pe.append(" ".join(f"{'x' if words[i] < changed else 'w'}{words[i]}" for i in order))
        gold.append({(i, j) for j, i in enumerate(order)})
    return mt, pe, gold


def f_score(links, gold):
    right = sum(len(pairs_of(links, row) & true) for row, true in enumerate(gold))
    return 2 * right / (len(links.values) + sum(map(len, gold)))


@pytest.fixture(scope="module")
def aligner():
    return PostEditAligner.train(*encode(*corpus(600)[:2]), AlignSettings(LANG))


@pytest.mark.parametrize("name", ["hybrid", *statistical.METHODS])
def test_replacements_and_swaps_are_found_in_new_pairs(aligner, name):
    mt, pe, gold = corpus(100, seed=2)
    links = aligner.align_each(*encode(mt, pe), [name])[name]
    # The hybrid takes TER's links, which cannot see that a replaced word has moved.
    assert f_score(links, gold) > (0.9 if name == "hybrid" else 0.98)


def test_the_standard_is_trusted_alone(aligner):
    rng = random.Random(3)
    sides = ([" ".join(rng.choices("abcdefgh", k=n)) for _ in range(50)] for n in (12, 5))
    batch = encode(*sides)
    hybrids = []
    for standard, name in {"a1": "fast_align", "a2": "agreement", "a3": "symmetrised"}.items():
        settings = AlignSettings(LANG, standard=standard)
        links = PostEditAligner.train(*batch, settings).align_each(*batch, NAMES)
        for row in range(50):
            edited = {i for i, _ in pairs_of(links["ter"], row) | pairs_of(links["meteor"], row)}
            kept = {link for link in pairs_of(links[name], row) if link[0] not in edited}
            assert kept <= pairs_of(links["hybrid"], row)
        hybrids.append(tuple(links["hybrid"].values))
    assert len(set(hybrids)) == 3


def test_enlargement_links_an_inserted_word_to_its_neighbours():
    batch = encode(["a b"], ["a x b"])
    for enlarge, extra in ((False, set()), (True, {(0, 1), (1, 1)})):
        links = align_post_edits(*batch, AlignSettings(LANG, "ter", enlarge=enlarge))
        assert pairs_of(links, 0) == {(0, 0), (1, 2)} | extra


def test_threads_change_no_byte_of_the_model(aligner, tmp_path):
    aligner.save(tmp_path / "one")
    PostEditAligner.train(*encode(*corpus(600)[:2]), aligner.settings, 5).save(tmp_path / "five")
    one, five = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("one", "five")
    )
    assert one == five


def test_a_saved_model_gives_the_same_links_for_any_shards(aligner, tmp_path, monkeypatch):
    mt, pe, _ = corpus(300, seed=4, changed=20)
    whole = aligner.align_each(*encode(mt, pe), NAMES)
    aligner.save(tmp_path)
    loaded = PostEditAligner.load(tmp_path)
    monkeypatch.setattr(batches, "BATCH_PAIRS", 140)
    parts = (slice(0, 1), slice(1, 1), slice(1, 300))
    shards = [loaded.align_each(*encode(mt[part], pe[part]), NAMES, 3) for part in parts]
    for name in NAMES:
        assert list(Ragged.join([shard[name] for shard in shards])) == list(whole[name])


@pytest.mark.parametrize("name", list(statistical.METHODS))
def test_new_words_link_to_themselves_and_to_their_inflections(aligner, name):
    batch = encode(["w20 Zebra w21 Giraffen"], ["w20 giraffe w21 Zebra"])
    assert pairs_of(aligner.align_each(*batch, [name])[name], 0) >= {(1, 3), (3, 1)}


def test_giza_learns_and_survives_saving(tmp_path, capfd):
    mt, pe, _ = corpus(200)
    reserved = "NULL <UNUSED_WORD> UNKNOWN_WORD"
    batch = encode([*mt, f"{reserved} w1"], [*pe, f"x1 {reserved}"])
    PostEditAligner.train(*batch, AlignSettings(LANG, "giza"), 2).save(tmp_path)
    giza = PostEditAligner.load(tmp_path)
    mt, pe, gold = corpus(50, seed=2)
    new = "w20 Zebra w21 Gnu", "w20 Gnu w21 Zebra"
    links = giza.align(*encode([*mt, new[0], ""], [*pe, new[1], "w1"]))
    assert f_score(links.take(range(50)), gold) > 0.95
    assert pairs_of(links, 50) == {(0, 0), (1, 3), (2, 2), (3, 1)}
    assert links[51] == []
    assert giza.align(*encode([new[0]], [new[1]]), 2)[0] == links[50]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("a1", ["fast_align", "giza"])
def test_nothing_to_learn(a1):
    batch = encode(["a b", "", "c"], ["a b", "d", ""])
    assert list(align_post_edits(*batch, AlignSettings(LANG, a1=a1))) == [[0, 1 << 16 | 1], [], []]


def test_no_pairs_and_one_pair():
    assert len(align_post_edits(*encode([], []), AlignSettings(LANG))) == 0
    assert list(align_post_edits(*encode(["a"], ["b"]), AlignSettings(LANG))) == [[0]]


def test_a_very_long_pair_is_aligned_to_its_end(aligner):
    mt, pe, gold = corpus(500, seed=5)
    offsets = np.cumsum([0, *map(len, gold)]).tolist()
    true = {(i + k, j + k) for links, k in zip(gold, offsets, strict=False) for i, j in links}
    links = aligner.align_each(*encode([" ".join(mt)], [" ".join(pe)]), ["agreement"])
    assert f_score(links["agreement"], [true]) > 0.95


def test_a_pair_too_long_for_links_is_refused(aligner):
    with pytest.raises(ApeError, match="Pair 2 has 70,000 words"):
        aligner.align(*encode(["a", "a " * 70_000], ["a", "b"]))


def test_the_sample_is_bounded_and_spread_over_the_corpus():
    rows = Ragged.of([[1] * 8, []] * 5000)
    chosen = batches.sample_rows(rows, rows, 100_000)
    assert len(chosen) == 1000
    assert not (chosen % 2).any()
    assert np.bincount(chosen // 1000).min() >= 90


def test_source_links(tmp_path):
    source, pe, gold = corpus(600, changed=38)
    mt = [text.replace("x1", "y1") for text in pe]
    batch = encode([*source, ""], [*mt, "x2"], [*pe, "x2"])
    aligner = SourceAligner.train(*batch, 2)
    for target in batch[1:3]:
        links = aligner.align(batch[0], target, batch[3], 2)
        assert f_score(links, gold) > 0.98
        assert links[600] == []
    aligner.save(tmp_path)
    assert list(SourceAligner.load(tmp_path).align(*encode(source, pe))) == list(links)[:600]
    with pytest.raises(ApeError, match="holds a source aligner"):
        PostEditAligner.load(tmp_path)


def test_a_damaged_or_newer_model_is_named(aligner, tmp_path):
    with pytest.raises(ApeError, match=r"aligner\.json is missing"):
        PostEditAligner.load(tmp_path)
    aligner.save(tmp_path)
    path = tmp_path / "agreement_words.npy"
    whole = path.read_bytes()
    for content in (b"", whole[:200], whole.replace(b"}", b" ", 1), b"PK\3\4" + whole):
        path.write_bytes(content)
        with pytest.raises(ApeError, match=r"agreement_words\.npy is damaged"):
            PostEditAligner.load(tmp_path)
    path.unlink()
    with pytest.raises(ApeError, match=r"agreement_words\.npy is missing"):
        PostEditAligner.load(tmp_path)
    (tmp_path / "aligner.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(ApeError, match="has format 2"):
        PostEditAligner.load(tmp_path)


def test_damaged_settings_are_named(aligner, tmp_path):
    aligner.save(tmp_path)
    path = tmp_path / "aligner.json"
    path.write_text(path.read_text().replace('"enlarge"', '"enlarged"'))
    with pytest.raises(ApeError, match=r"aligner\.json is missing or damaged"):
        PostEditAligner.load(tmp_path)


def test_forms():
    assert form_of("Éléphants") == form_of("elephant") == "eleph"
    assert form_of("él") != form_of("el")
    assert form_of("1234567") != form_of("1234568")


def test_a_wrong_setting_lists_the_choices():
    with pytest.raises(ApeError, match="a1, a2, a3"):
        AlignSettings(LANG, standard="giza")
