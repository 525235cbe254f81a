import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ape.errors import ApeError
from ape.metrics.meteor import WordMatcher, meteor_scores
from ape.metrics.stems import stemmer_for
from ape.metrics.thesaurus import Thesaurus
from ape.text.vocabulary import Vocabulary


def prepare(hypothesis, reference, lang, thesaurus=None):
    vocabulary = Vocabulary()
    pair = [vocabulary.encode([text.split()]) for text in (hypothesis, reference)]
    return WordMatcher(vocabulary.words, lang, thesaurus), pair


def links(hypothesis, reference, lang="xx", thesaurus=None):
    matcher, pair = prepare(hypothesis, reference, lang, thesaurus)
    return [divmod(link, 1 << 16) for link in matcher.links(*pair)[0]]


def crossings(pairs):
    return sum((a[0] < b[0]) != (a[1] < b[1]) for a, b in combinations(pairs, 2))


def fewest_crossings(hypothesis, reference):
    options = []
    for word in set(hypothesis) & set(reference):
        left, right = ([i for i, w in enumerate(s) if w == word] for s in (hypothesis, reference))
        size = min(len(left), len(right))
        chosen = product(combinations(left, size), combinations(right, size))
        options.append([list(zip(*sides, strict=True)) for sides in chosen])
    return min(crossings([link for part in parts for link in part]) for parts in product(*options))


def test_a_word_is_matched_at_most_once():
    assert len(links("lamps lamps", "lamp", "en")) == 1


def test_exact_matches_come_before_stems():
    assert links("lamps Lamp", "lamp lamps", "en-GB") == [(0, 1), (1, 0)]


def test_a_language_without_a_stemmer_matches_exactly():
    assert links("lamps on", "lamp on", "zh") == [(1, 1)]


def test_of_equal_words_the_one_that_crosses_least_is_linked():
    assert links("x y z cat the dog", "the cat the dog a b c d e f") == [(3, 1), (4, 2), (5, 3)]


@given(st.text("abcd", max_size=9), st.text("abcd", max_size=9))
def test_every_possible_exact_match_is_made(hypothesis, reference):
    found = links(" ".join(hypothesis), " ".join(reference))
    assert all(hypothesis[i] == reference[j] for i, j in found)
    common = (Counter(hypothesis) & Counter(reference)).total()
    assert len({j for _, j in found}) == len(found) == common


def test_crossings_are_nearly_always_the_fewest_possible():
    generator = random.Random(0)
    pairs = [[generator.choices("abcdef", k=size) for size in (7, 9)] for _ in range(200)]
    best = [crossings(links(*map(" ".join, pair))) == fewest_crossings(*pair) for pair in pairs]
    assert sum(best) >= 190


def test_the_score_of_a_worked_example():
    matcher, pair = prepare("the cat was sat on the mat", "the cat sat on the mat", "xx")
    statistics = matcher.statistics(*pair)
    assert statistics.tolist() == [[6, 2, 7, 6]]
    mean = 10 * (6 / 7) / (1 + 9 * 6 / 7)
    assert meteor_scores(statistics)[0] == pytest.approx(100 * mean * (1 - 0.5 * (2 / 6) ** 3))


def test_synonyms_cross_least_and_exclude_other_relations(tmp_path):
    path = tmp_path / "th.dat"
    entry = "ISO8859-1\r\nschön|1\r\n(adj)|hübsch (ugs.)|fies (Antonym)|gut (Oberbegriff)"
    entry += "|nice (similar term)\r\n"
    path.write_bytes(entry.encode("latin-1"))
    assert links("hübsch und hübsch", "und schön", thesaurus=path) == [(1, 0), (2, 1)]
    assert links("fies gut nice", "schön", thesaurus=path) == []


@pytest.mark.parametrize(
    ("path", "lang", "synonyms", "others"),
    [
        ("wordnet", "en", ["cars automobile", "bought purchase"], ["car vehicle", "big small"]),
        ("mythes/th_es_ES_v2.dat", "es", ["viviendas habitación"], ["casa perro"]),
        ("mythes/th_de_DE_v2.dat", "de", ["häusern eigenheim"], ["eigenheim bauwerk"]),
    ],
)
def test_debians_thesauri(path, lang, synonyms, others):
    path = Path("/usr/share", path)
    if not path.exists():
        pytest.skip(f"{path} is not installed")
    thesaurus = Thesaurus(path, stemmer_for(lang))

    def share_a_sense(pair):
        first, second = (set(thesaurus.senses(word)) for word in pair.split())
        assert first and second
        return bool(first & second)

    assert list(filter(share_a_sense, synonyms + others)) == synonyms


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "Cannot read"), (b"\xff\x00", "line 1"), (b"UTF-8\na|1\n-|b\nc\n", "line 4")],
)
def test_a_bad_thesaurus_is_named(tmp_path, content, message):
    path = tmp_path / "th.dat"
    if content:
        path.write_bytes(content)
    with pytest.raises(ApeError, match=message) as caught:
        Thesaurus(path)
    assert "th.dat" in str(caught.value)
    with pytest.raises(ApeError, match=r"index\.noun"):
        Thesaurus(tmp_path)
