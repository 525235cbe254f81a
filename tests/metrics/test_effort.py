import random
from functools import cache

import pytest

from ape.metrics.effort import (
    EffortSaved,
    effort_statistics,
    omitted_words,
    typed_words,
    word_distance,
)


def test_words_are_split_as_they_are_typed():
    assert typed_words("l'eau\u00a0: 3,5 kg 水だ") == [*"l'", "eau", *"\u00a0:3,5", "kg", *"水だ"]


def test_the_word_distance_is_levenshteins():
    @cache
    def distance(a, b):
        if not a or not b:
            return len(a) + len(b)
        swapped = distance(a[1:], b[1:]) + (a[0] != b[0])
        return min(swapped, 1 + distance(a[1:], b), 1 + distance(a, b[1:]))

    generator = random.Random(1)
    for _ in range(200):
        a, b = (
            tuple(generator.choices(["on", "off", "."], k=generator.randrange(7))) for _ in "ab"
        )
        assert word_distance(" ".join(a), " ".join(b)) == distance(a, b)


@pytest.mark.parametrize(
    ("output", "omitted"),
    [
        ("Sent by", ["marit"]),
        ("Sent by !", ["marit"]),
        ("Sent by her", []),
        ("Marit Sent by", []),
        ("Marit today", []),
    ],
)
def test_a_kept_word_is_omitted_if_nothing_takes_its_place(output, omitted):
    assert omitted_words("Sent by Marit today", output, "Sent by Marit") == omitted


def test_savings_are_shares_of_the_distance_of_the_mt():
    mt = ["Prix : dix", "un  chat", "bonne table", "x y"]
    outputs = ["Prix\u00a0: dix", "un chat", "bonne", "x y"]
    post_edits = ["Prix\u00a0: dix", "un chat", "bonne table", "a b"]
    statistics = effort_statistics(mt, outputs, post_edits)
    assert statistics.tolist() == [
        [1, 0, 1, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 1, 0, 6, 1],
        [2, 2, 2, 2, 0],
    ]
    assert EffortSaved.of(statistics) == (0, -100, 1, 1, 1)
    assert EffortSaved.of(effort_statistics([], [], [])) == (0, 0, 0, 0, 0)
