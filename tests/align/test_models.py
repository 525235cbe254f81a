"""The native models against their definitions, by enumeration."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

from ape._native import align as native
from ape._native.align import Method
from ape.ragged import Ragged

NULL, REACH, WORDS = 0.2, 7, 6


def random_corpus(seed, lengths):
    rng = random.Random(seed)
    return [[[rng.randrange(WORDS) for _ in range(n)] for n in pair] for pair in lengths]


def trainer_for(pairs):
    inputs, outputs = (Ragged.of(side) for side in zip(*pairs, strict=True))
    return native.Trainer(native.Cooccurrences(inputs, outputs, WORDS, 1), 1.0, 0.5)


class Direction:
    def __init__(self, model, direction):
        table, translations, words, positions = model
        keys = [(e, f) for e, row in enumerate(table) for f in row]
        keys = [key[::-1] for key in keys] if direction else keys
        self.learnt = dict(zip(keys, translations[:, direction].tolist(), strict=True))
        self.null, self.unigram, self.backoff, self.copy = words[direction::2].T.tolist()
        self.tension, *self.near, self.far = positions[direction].tolist()

    def translation(self, e, f):
        prior = self.backoff[e] * self.unigram[f] + self.copy[e] * (e == f)
        return self.learnt.get((e, f), 0) + prior

    def jump(self, start, end, length):
        def weight(distance):
            return self.near[distance + REACH] if abs(distance) <= REACH else self.far

        return weight(end - start) / sum(weight(other - start) for other in range(length + 1))

    def diagonal(self, i, j, given, emitted):
        def weight(place):
            return math.exp(-self.tension * abs((place + 0.5) / given - (j + 0.5) / emitted))

        return weight(i) / sum(map(weight, range(given)))

    def paths(self, method, given, emitted):
        """Every alignment, with its posterior."""
        weights = {}
        for path in product([None, *range(len(given))], repeat=len(emitted)):
            weight, last = 1.0, -1
            for j, i in enumerate(path):
                if i is None:
                    weight *= NULL * self.null[emitted[j]]
                    continue
                weight *= (1 - NULL) * self.translation(given[i], emitted[j])
                if method == Method.FAST_ALIGN:
                    weight *= self.diagonal(i, j, len(given), len(emitted))
                else:
                    weight *= self.jump(last, i, len(given))
                last = i
            if method != Method.FAST_ALIGN:
                weight *= self.jump(last, len(given), len(given))
            weights[path] = weight
        total = sum(weights.values())
        return {path: weight / total for path, weight in weights.items()}

    def posteriors(self, method, given, emitted):
        result = np.zeros((len(given), len(emitted)))
        for path, posterior in self.paths(method, given, emitted).items():
            for j, i in enumerate(path):
                if i is not None:
                    result[i, j] += posterior
        return result


@pytest.mark.parametrize("method", [Method.FAST_ALIGN, Method.AGREEMENT])
@pytest.mark.parametrize("lengths", [(1, 1), (3, 4), (2, 5), (11, 3), (3, 11), (18, 2)])
def test_posteriors_equal_the_sum_over_all_alignments(method, lengths):
    trainer = trainer_for(random_corpus(1, [(9, 10)] * 20))
    for _ in range(2):
        trainer.iterate(method, variational=False, threads=1)
    model = trainer.model(0)
    [pair] = random_corpus(2, [lengths])
    found = native.posteriors(method, model, *(np.array(side, np.uint32) for side in pair))
    found = found.reshape(*lengths, 2)
    for direction in (0, 1):
        given, emitted = pair[direction], pair[1 - direction]
        if len(emitted) <= 5:
            expected = Direction(model, direction).posteriors(method, given, emitted)
            ours = found[..., 1].T if direction else found[..., 0]
            np.testing.assert_allclose(ours, expected, atol=1e-5)


@pytest.mark.parametrize("method", list(Method))
def test_an_iteration_normalises_the_counts_of_its_method(method):
    pairs = random_corpus(3, [(3, 3), (2, 4), (4, 2)] * 3)
    trainer = trainer_for(pairs)
    before = trainer.model(0)
    counts = Counter()
    for mt, pe in pairs:
        forward = Direction(before, 0).posteriors(method, mt, pe)
        backward = Direction(before, 1).posteriors(method, pe, mt).T
        expected = {
            Method.FAST_ALIGN: forward,
            Method.AGREEMENT: forward * backward,
            Method.SYMMETRISED: (forward + backward) / 2,
        }[method]
        for (i, j), count in np.ndenumerate(expected):
            counts[mt[i], pe[j]] += count
    trainer.iterate(method, variational=False, threads=1)
    learnt = Direction(trainer.model(0), 0).learnt
    assert learnt.keys() == counts.keys()
    for (e, f), count in counts.items():
        total = sum(counts[e, other] for other in range(WORDS)) + 1.5
        assert learnt[e, f] == pytest.approx(count / total, abs=1e-3)


def test_jump_weights_follow_the_expected_jumps():
    pairs = random_corpus(4, [(10, 2), (3, 3), (12, 2)])
    trainer = trainer_for(pairs)
    before = Direction(trainer.model(0), 0)
    weights = dict(enumerate(before.near, -REACH)) | {"far": before.far}
    taken, offered = Counter(), Counter()
    for mt, pe in pairs:
        for path, posterior in before.paths(Method.AGREEMENT, mt, pe).items():
            stops = [-1, *(i for i in path if i is not None), len(mt)]
            for start, end, other in (
                (*stops[k : k + 2], other)
                for k in range(len(stops) - 1)
                for other in range(len(mt) + 1)
            ):
                kind = other - start if abs(other - start) <= REACH else "far"
                taken[kind] += posterior * (other == end)
                offered[kind] += posterior * before.jump(start, other, len(mt)) / weights[kind]
    trainer.iterate(Method.AGREEMENT, variational=False, threads=1)
    after = Direction(trainer.model(0), 0)
    *near, far = ((taken[kind] + 10 * w) / (offered[kind] + 10) for kind, w in weights.items())
    assert after.far == pytest.approx(far, rel=1e-3)
    assert after.near == pytest.approx([max(weight, far) for weight in near], rel=1e-3)


@pytest.mark.parametrize(("order", "low", "high"), [(1, 10, 14), (-1, 0, 1)])
def test_the_tension_is_learnt(order, low, high):
    rng = random.Random(5)
    sentences = [rng.sample(range(WORDS), WORDS) for _ in range(100)]
    trainer = trainer_for([(words, words[::order]) for words in sentences])
    for _ in range(8):
        trainer.iterate(Method.FAST_ALIGN, variational=True, threads=1)
    assert low <= Direction(trainer.model(0), 0).tension <= high


def test_arrays_that_do_not_fit_are_refused():
    table, translations, words, positions = trainer_for([([1], [2])]).model(0)
    pair = Ragged.of([[1]]), Ragged.of([[2]])
    with pytest.raises(ValueError, match="fit together"):
        native.align(Method.AGREEMENT, (table, translations, words[2:], positions), *pair, 0.5, 1)
    with pytest.raises(ValueError, match="vocabulary"):
        native.Cooccurrences(*pair, 2, 1)
