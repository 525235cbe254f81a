import json

import pytest
from sacrebleu import BLEU, CHRF, TER

from ape.corpus.lines import read_lines
from ape.errors import ApeError
from ape.metrics.evaluation import ChangedSegment, evaluate


@pytest.mark.parametrize(
    ("corpus", "raw"), [("forum-en", False), ("wiki-enzh", False), ("rbmt-enes", True)]
)
def test_scores_and_signatures_are_sacrebleus(shared, corpus, raw):
    sides = (read_lines(shared / f"data/{corpus}/test.{side}.gz") for side in ("mt", "pe"))
    short = [pair for pair in zip(*sides, strict=True) if len(pair[1].split()) < 20][:100]
    mt, post_edits = map(list, zip(*short, strict=True))
    output = [*post_edits[:20], *(text[4:] for text in mt[20:50]), *mt[50:]]

    result = evaluate(mt, post_edits, {"output": output})

    for name, metric in {
        "BLEU": BLEU(tokenize="13a" if raw else "none", force=True),
        "TER": TER(case_sensitive=True, normalized=raw),
        "chrF": CHRF(),
    }.items():
        before, after = (metric.corpus_score(texts, [post_edits]).score for texts in (mt, output))
        assert result.mt[name] == pytest.approx(before)
        assert result.systems["output"].scores[name] == pytest.approx(after)
        assert result.systems["output"].differences[name].value == pytest.approx(after - before)
        assert result.signatures[name] == str(metric.get_signature())


def test_segments_are_counted_as_better_worse_or_merely_changed():
    post_edits = ["a b c d e"] * 5
    mt = ["a b c x y", "a b c d e", "x b c d e", "a b c d x", "a b c d x"]
    output = ["a b c d e", "a b c d x", "a b x d e", "a b c d x", "a b c d y"]
    system = evaluate(mt, post_edits, {"other": mt, "s": output}).systems["s"]
    assert (system.changed, system.better, system.worse) == (4, 1, 1)
    assert (system.better_by_bleu, system.worse_by_bleu) == (1, 2)
    assert system.edits_saved_per_1000_words.value == 1000 * (2 - 1) / 25
    assert system.changes[1] == ChangedSegment(2, mt[1], output[1], post_edits[1], -1, -1)


def test_ter_minds_case_and_says_so():
    result = evaluate(["das haus ist alt"], ["Das Haus ist alt"], {})
    assert result.mt["TER"] == 50
    assert "case:mixed" in result.signatures["TER"]


def test_text_without_spaces_is_scored_by_character():
    result = evaluate(["请关闭窗户"], ["请关闭窗口"], {}, "zh")
    assert result.mt["TER"] == 20
    assert result.signatures["TER"].startswith("split:char|")


def test_a_quoted_chinese_word_stays_one_word():
    text = "The sign above the old gate reads {} in gold"
    assert evaluate([text.format("北京")], [text.format("上海")], {}).mt["TER"] == 10


def test_decomposed_accents_are_no_errors():
    mt, mixed = "cafe\u0301 the\u0301 noir", "cafe\u0301 thé glacé"
    result = evaluate([mt], ["café thé glacé"], {"mixed": [mixed]})
    assert (round(result.mt["TER"]), result.systems["mixed"].scores["TER"]) == (33, 0)
    assert result.systems["mixed"].work_saved.characters.value == 100


def test_meteor_names_its_variant_and_matches_a_word_once():
    result = evaluate(["lamps lamps"], ["lamp"], {}, "en")
    assert result.mt["METEOR"] == pytest.approx(100 * 1 / (0.9 + 0.1 * 2) * 0.5)
    assert "banerjee-lavie-2005" in result.signatures["METEOR"]
    assert result.signatures["METEOR"].endswith("stem:english|syn:no")


@pytest.mark.parametrize(
    "sides", [([], []), ([""], [""]), (["gut", "", "ja"], ["gut", "nein", ""])]
)
def test_empty_segments_give_finite_figures(sides):
    mt, post_edits = sides
    figures = evaluate(mt, post_edits, {"same": mt, "blank": [""] * len(mt)}).to_json()
    assert json.loads(json.dumps(figures, allow_nan=False)) == figures
    assert figures["systems"]["same"]["scores"] == figures["mt"]


def test_unequal_lengths_are_refused():
    with pytest.raises(ApeError, match="2 post-edits, but short has 1"):
        evaluate(["a", "b"], ["a", "b"], {"short": ["a"]})
