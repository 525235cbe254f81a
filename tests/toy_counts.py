"""Rules and language models counted from a few pairs whose links are given."""

from ape.model.counts import count_pairs, count_word_lm
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.search.batch import Batch, Knowledge
from ape.text.traits import word_traits
from ape.text.vocabulary import OpenVocabulary, Vocabulary


class Toy:
    def __init__(self, rows, max_phrase_length=7):
        """A row is (MT, post-edit, links), the first two split at spaces."""
        self.rows = [(tuple(mt.split()), tuple(pe.split()), set(links)) for mt, pe, links in rows]
        self.vocabulary = Vocabulary()
        mt, pe = (self.vocabulary.encode(row[side] for row in self.rows) for side in (0, 1))
        links = Ragged.of(sorted(i << 16 | j for i, j in row[2]) for row in self.rows)
        blank = Ragged.blank(len(mt))
        traits = word_traits(self.vocabulary.words)
        self.arrays, _ = count_word_lm(pe, Ragged.of([]), 3, 1)
        self.arrays |= count_pairs(AlignedPairs(mt, pe, blank, links, blank, blank), traits, 1)
        self.knowledge = Knowledge(self.arrays, max_phrase_length)

    def batch(self, sentences, further_words=()):
        vocabulary, blank = OpenVocabulary(self.vocabulary), Ragged.blank(len(sentences))
        mt = vocabulary.encode(sentences)
        vocabulary.encode([further_words])
        return Batch(self.knowledge, vocabulary, mt, blank, blank)

    def phrase_pairs(self, longest=7):
        """Every instance of a phrase pair, by the definition of Koehn, Och and Marcu (2003)."""
        for mt, pe, links in self.rows:
            for begin, end in spans(len(mt), longest):
                for first, after in spans(len(pe), longest):
                    inside = [(begin <= i < end, first <= j < after) for i, j in links]
                    if (True, True) in inside and all(a == b for a, b in inside):
                        yield mt[begin:end], pe[first:after]


def spans(size, longest):
    return [(b, e) for b in range(size) for e in range(b + 1, min(size, b + longest) + 1)]


def listed(batch, lists, segment=0):
    """A segment's hypotheses as (words, features)."""
    rows = range(lists.starts[segment], lists.starts[segment + 1])
    return [(tuple(batch.vocabulary.decode(lists.hypotheses[r])), lists.features[r]) for r in rows]


def random_rows(random, count, words="abcdef"):
    """Post-edits that substitute, drop, add and swap words. No two added words touch."""
    for _ in range(count):
        mt = random.choices(words, k=random.randint(1, 5))
        pe = []
        for i, word in enumerate(mt):
            chance = random.random()
            if chance > 0.1 or not pe:
                pe.append((word.upper() if chance > 0.7 else word, i))
                if random.random() < 0.05:
                    pe.append(("x", None))
        if len(pe) > 1 and random.random() < 0.3 and None not in (i for _, i in pe):
            pe[:2] = pe[1::-1]
        links = [(i, j) for j, (_, i) in enumerate(pe) if i is not None]
        yield " ".join(mt), " ".join(word for word, _ in pe), links
