import csv
import io

import pytest

from ape.corpus.spreadsheet import as_csv
from ape.judge.polling import Tally, Vote, cohens_kappa, is_polled, poll_result
from ape.judge.productivity import Quality, Timing, productivity
from ape.text.tokeniser import Tokeniser

HOUR = 3_600_000


def test_the_papers_weighted_gain():
    paper = {"a": (5.0, 31.22), "b": (46.6, 26.64), "c": (33.3, 2.66), "d": (-40.0, 2.74)}
    timings = [Timing(name, False, 2000, 2 * HOUR) for name in paper]
    timings += [Timing(name, True, round(1000 + 10 * paper[name][0]), HOUR) for name in paper]
    qualities = {name: Quality(2 * weight, 0.5) for name, (_, weight) in paper.items()}
    result = productivity(timings, qualities)
    assert [one.gain for one in result.translators] == pytest.approx([5, 46.6, 33.3, -40])
    assert round(result.weighted_gain, 2) == 21.76
    assert result.mean_gain == pytest.approx(11.225)
    del qualities["d"]
    assert productivity(timings, qualities).weighted_gain is None


def test_a_gain_needs_timed_segments_of_both_kinds():
    result = productivity([Timing("a", False, 9, HOUR), Timing("a", True, 9, 0)], {})
    assert result.translators[0].raw.words_per_hour == 9
    assert (result.translators[0].gain, result.mean_gain, result.weighted_gain) == (None,) * 3


def test_kappa_by_hand():
    # Observed 35 of 50, and by chance 0.5 * 0.6 + 0.5 * 0.4.
    pairs = [("y", "y")] * 20 + [("y", "n")] * 5 + [("n", "y")] * 10 + [("n", "n")] * 15
    assert cohens_kappa(pairs) == pytest.approx(0.4)
    assert cohens_kappa([("y", "n"), ("n", "y")]) == -1
    assert cohens_kappa([("y", "y")]) is None
    assert cohens_kappa([]) is None


def test_raters_are_compared_on_the_segments_they_share():
    chosen = {"a": ["raw", "corrected", "uncertain"], "b": ["raw", "corrected"], "c": ["corrected"]}
    result = poll_result([Vote(name, *vote) for name in chosen for vote in enumerate(chosen[name])])
    assert result.total == Tally(corrected=3, raw=2, uncertain=1)
    found = [(*one.raters, one.segments, one.kappa) for one in result.agreements]
    assert found == [("a", "b", 2, 1), ("a", "c", 1, 0), ("b", "c", 1, 0)]


@pytest.mark.parametrize(
    ("raw", "corrected", "expected"),
    [
        ("a b c d e f", "a b", True),
        ("a, b, c, d, e.", "a b c d e f", False),
        ("a b c d e f", "a b c d e  f", False),
        ("今天天气很好。", "今天天气好。", True),
    ],
)
def test_only_changed_segments_of_six_words_are_polled(raw, corrected, expected):
    assert is_polled(raw, corrected, Tokeniser()) == expected


def test_no_text_becomes_a_formula_and_numbers_stay_numbers():
    risky = ["=1+1", " +A1", "-2", "@SUM(1)", "\t1", "\n=1", "＝1", "'quoted"]
    plain = ['a;=1,"b"\nc', ""]
    content = as_csv(["head"], [[*risky, *plain, -40.5]]).decode("utf-8-sig")
    _, row = csv.reader(io.StringIO(content, newline=""), quoting=csv.QUOTE_NONNUMERIC)
    assert row == [*(f"'{text}" for text in risky), *plain, -40.5]
