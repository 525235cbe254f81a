"""From dumps to the training corpus, with the stages called in this process."""

import json
from itertools import count

import pytest
from awkward_text import FRAGMENTS
from hypothesis import given
from hypothesis import strategies as st

from ape.align.settings import AlignSettings
from ape.corpus.cleaning import CleanSettings
from ape.corpus.pair import Pair
from ape.errors import ApeError, ApeWarning
from ape.model.corpus import TrainingCorpus
from ape.stages.align import align, align_source, gather, train_aligner, train_source_aligner
from ape.stages.clean import clean, clean_monolingual
from ape.stages.pairs import load_pairs, save_pairs
from ape.stages.split import partition, split
from ape.stages.tokenise import TokenisedText, tokenise, tokenise_monolingual, tokenise_sides
from ape.text.tokeniser import Tokeniser

pytestmark = pytest.mark.filterwarnings("ignore:The (dev|test) set has only")
CLEAN = CleanSettings(language=False)


@pytest.fixture
def prepare(tmp_path):
    numbers = count()

    def new():
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        return folder

    def run(stage, *arguments):
        stage(*arguments, out := new())
        return out

    def stored(rows):
        if rows is None:
            return None
        save_pairs(out := new(), [Pair(*(*r, None)[:3], n) for n, r in enumerate(rows, 1)])
        return out

    def prepare(dumps, dev=(), test=(), text=None, shards=1, lang="gl"):
        dev, test = stored(dev), stored(test)
        cleaned = [run(clean, stored(rows), name, "gl", CLEAN) for name, rows in dumps.items()]
        fixed = run(split, cleaned, list(dumps), dev, test, {}, lang)
        parts = run(partition, cleaned, list(dumps), list(dumps), dev, test, fixed)
        pieces = [run(tokenise, c, fixed, n + 1, shards, 1) for c in cleaned for n in range(shards)]
        aligner = run(train_aligner, pieces, AlignSettings("gl"), 1)
        source_aligner = run(train_source_aligner, pieces, 1)
        links = [run(align, piece, aligner, 1) for piece in pieces]
        source_links = [run(align_source, piece, "", source_aligner, 1) for piece in pieces]
        texts = []
        if text:
            (tmp_path / "text").write_text(text, "cp850")
            lines = run(clean_monolingual, f"{tmp_path}/text,encoding=cp850", "en", CleanSettings())
            texts = [
                run(tokenise_monolingual, lines, fixed, n + 1, shards, 1) for n in range(shards)
            ]
        return run(
            gather, pieces, links, "links", source_links, texts, fixed, parts, "de", None
        ), parts

    return prepare


def sentences(folder, side):
    corpus = TrainingCorpus.load(folder)
    rows = corpus.monolingual if side == "monolingual" else getattr(corpus.pairs, side)
    return [" ".join(corpus.vocabulary.decode(row)) for row in rows]


def test_every_pair_is_trained_on_held_out_or_listed_with_its_reason(prepare):
    first = [("gut", "gut"), ("", "nein"), ("ja", ""), ("Feile auf", "Datei\nauf.", "open file")]
    second = [("gut", "gut"), ("im  Test", "egal"), ("gut", "besser"), ("w " * 3000, "w " * 3000)]
    folder, parts = prepare({"a": first, "b": second}, test=[("im Test", "egal"), ("", "")])
    corpus = TrainingCorpus.load(folder)
    assert sentences(folder, "pe") == ["gut", "Datei auf .", "besser"]
    assert sentences(folder, "source") == ["", "open file", ""]
    assert corpus.pe_gaps.tolist() == [0, 0, 10, 0, 0]
    assert corpus.origins.tolist() == [[0, 1], [0, 4], [1, 3]]
    assert corpus.pairs.mt_pe_links[0] == [0]
    dropped = map(json.loads, (parts / "dropped.jsonl").read_text().splitlines())
    assert [(drop["dump"], drop["line"], drop["reason"]) for drop in dropped] == [
        ("a", 2, "empty"),
        ("a", 3, "empty"),
        ("b", 1, "duplicate"),
        ("b", 2, "in dev or test"),
        ("b", 4, "too long"),
    ]
    summary = json.loads((parts / "summary.json").read_text())
    assert (summary["read"], summary["dropped"]["empty"], summary["train"]) == (8, 2, 3)
    assert len(load_pairs(parts / "test")) == 2


def test_split_off_segments_never_stand_in_training(prepare):
    dumps = {name: [(f"Satz {n}", f"{name} {n}") for n in range(300)] for name in "ab"}
    folder, parts = prepare(dumps, dev=None, test=None)
    train = set(sentences(folder, "mt"))
    dev, test = ({pair.mt for pair in load_pairs(parts / part)} for part in ("dev", "test"))
    assert min(len(dev), len(test)) > 5
    assert len(train) + len(dev) + len(test) == len(train | dev | test) == 300


def test_the_corpus_is_the_same_for_any_number_of_shards(prepare):
    dumps = {"a": [(f"das {n} Haus", f"Haus {n % 3} .", f"house {n}") for n in range(9)]}
    dumps["b"] = [("eins", "zwei")]
    one, four = (prepare(dumps, text="Yes.\nNo\nOK 3\n", shards=shards)[0] for shards in (1, 4))
    assert {file.name: file.read_bytes() for file in one.iterdir()} == {
        file.name: file.read_bytes() for file in four.iterdir()
    }


def test_monolingual_text_loses_foreign_lines_and_held_out_post_edits(prepare):
    french = "Si l'imprimante ne répond pas, éteignez-la et attendez environ une minute."
    text = f"It works: £5.\n\n{french}\nThe answer.\n"
    folder, _ = prepare({"a": [("a", "b")]}, test=[("x", "The answer.")], text=text)
    assert sentences(folder, "monolingual") == ["It works : £ 5 ."]


@pytest.mark.parametrize(
    ("rows", "message"),
    [([], "corpus is empty"), ([("a", "")], r"every pair \(empty: 1\)"), ([("x", "y")], "in dev")],
)
def test_a_corpus_that_leaves_nothing_to_learn_is_refused(prepare, rows, message):
    with pytest.raises(ApeError, match=message):
        prepare({"a": rows}, dev=[("x", "y")])


def test_an_empty_dump_among_others_is_a_warning(prepare):
    with pytest.warns(ApeWarning, match="b has no pair"):
        assert sentences(prepare({"a": [("a", "b")], "b": []})[0], "mt") == ["a"]


@pytest.mark.parametrize(("lang", "message"), [("jp", "'jp' is no ISO"), ("deu", "German as 'de'")])
def test_a_mistaken_language_code_is_a_warning(prepare, lang, message):
    with pytest.warns(ApeWarning, match=message):
        prepare({"a": [("a", "b")]}, lang=lang)


def test_tokenising_in_several_processes_changes_nothing(monkeypatch):
    monkeypatch.setattr("ape.stages.tokenise._ROWS_A_PROCESS", 10)
    texts = {"mt": [f"({n}) a" for n in range(45)], "pe": [f"b\t{n % 7}!" for n in range(45)]}
    one, two = (TokenisedText.join([tokenise_sides(Tokeniser(), texts, n)]) for n in (1, 2))
    assert (one.words, one.gaps.tolist()) == (two.words, two.gaps.tolist())
    assert all(list(one.sides[side]) == list(two.sides[side]) for side in texts)


@given(st.lists(st.lists(st.sampled_from(FRAGMENTS)).map("".join), max_size=4), st.booleans())
def test_a_corpus_is_tokenised_as_each_of_its_texts_would_be(texts, splits_punctuation):
    tokeniser = Tokeniser(splits_punctuation)
    found = tokenise_sides(tokeniser, {"pe": texts}, 1)
    words = [[found.words[word] for word in row] for row in found.sides["pe"]]
    assert words == list(map(tokeniser.words, texts))
    assert found.gaps.tolist() == [gap for text in texts for gap in tokeniser.gaps(text)]
