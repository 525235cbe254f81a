"""Feeds the tokeniser random awkward text: `-m fuzz.tokeniser SECONDS SEED`."""

import itertools
import sys
import time
from random import Random

from awkward_text import FRAGMENTS, assert_tokens_cover

from ape.patterns.cells import Cells
from ape.text.tokeniser import Tokeniser
from ape.text.traits import word_traits

TOKENISERS = [Tokeniser(*flags) for flags in itertools.product([True, False], repeat=2)]
# Over ten times what the slowest linear case takes.
MOST_SECONDS_PER_CHARACTER = 5e-5


def random_text(random):
    """Few kinds of piece at a time, so that they meet in every order; now and then, very many."""
    kinds = random.sample(FRAGMENTS, random.randint(1, 8))
    kinds += [chr(random.randrange(random.choice([0x3100, 0x110000])))] * random.randrange(2)
    if random.random() < 0.01:
        start, unit, end = ("".join(random.choices(kinds, k=random.randint(1, 3))) for _ in "123")
        return start + unit * (20_000 // len(unit)) + end
    return "".join(random.choices(kinds, k=random.randrange(25)))


def check(tokeniser, text):
    start = time.process_time()
    word_traits(list(set(tokeniser.words(text))))
    assert "".join(Cells(text, None).pieces) == text.strip()
    assert time.process_time() - start < 0.2 + MOST_SECONDS_PER_CHARACTER * len(text), "too slow"
    assert_tokens_cover(tokeniser, text)


if __name__ == "__main__":
    random, count = Random(int(sys.argv[2])), 0
    while time.process_time() < float(sys.argv[1]):
        tokeniser, text = random.choice(TOKENISERS), random_text(random)
        try:
            check(tokeniser, text)
        except Exception as error:
            error.add_note(f"{tokeniser} on {len(text)} characters: {text[:200]!a}")
            raise
        count += 1
    print(f"{count:,} texts")
