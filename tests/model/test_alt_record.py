from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ape.combine.alt_record import AltRecord
from ape.ragged import Ragged
from ape.text.edits import WordEdits

texts = st.lists(st.integers(1, 4), max_size=6)


def ngrams(text, order):
    padded = [0, 0, *text, 0, 0]
    return [tuple(padded[at : at + order]) for at in range(len(padded) - order + 1)]


@given(st.lists(st.tuples(texts, texts, texts), max_size=5), texts, texts, texts, st.data())
def test_an_edits_gain_is_that_of_the_whole_text_by_plain_counting(rows, mt, alt, new, data):
    begin = data.draw(st.integers(0, len(mt)))
    end = data.draw(st.integers(begin, len(mt)))
    record = AltRecord.counted(*(Ragged.of(row[side] for row in rows) for side in range(3)))
    edits = WordEdits(np.array([[1, begin, end]], np.int32), Ragged.of([new]))
    gains = record.gains(Ragged.of([alt, mt]), Ragged.of([new, alt]), edits)
    for order in (1, 2, 3):
        seen, kept = Counter(), Counter()
        for own, other, post_edit in ([ngrams(text, order) for text in row] for row in rows):
            for gram in {*own, *other}:
                holders = (gram in own, gram in other)
                seen.update([holders, (gram, holders)])
                kept.update([holders, (gram, holders)] * (gram in post_edit))
        expected = 0
        for sign, text in ((1, mt[:begin] + new + mt[end:]), (-1, mt)):
            for gram in ngrams(text, order):
                holders = (gram in ngrams(mt, order), gram in ngrams(alt, order))
                prior = kept[holders] / max(seen[holders], 1) if any(holders) else 0.05
                rate = (kept[gram, holders] + 2 * prior) / (seen[gram, holders] + 2)
                expected += sign * (rate - 0.5)
        assert gains[f"{order}grams.kept"][0] == pytest.approx(expected, abs=1e-4)
