"""Anchoring, and the operations on sets of links."""

import random
from itertools import product

import pytest
from thot.common import WordAlignmentMatrix

from ape._native import align as native
from ape.ragged import Ragged


def packed(*rows):
    return Ragged.of(sorted(i << 16 | j for i, j in row) for row in rows)


def unpacked(links, row=0):
    return {(link >> 16, link & 0xFFFF) for link in links[row]}


def parse(text):
    return {tuple(map(int, link.split("-"))) for link in text.split()}


def random_links(rng, rows, columns, count):
    return {(rng.randrange(rows), rng.randrange(columns)) for _ in range(count)}


def test_hybrid_on_a_worked_example():
    standard = parse("0-0 1-1 2-2 3-4")
    second = parse("0-0 2-3 4-5 5-5")
    third = parse("0-0 2-3 4-5 5-6")
    ter = parse("0-0 1-2")
    meteor = parse("0-0 1-3 4-6 6-7")
    # Step 2 adds 2-3 and 4-5, but not 5-5 or 5-6, which have one vote each. Step 3 removes 1-1 and
    # 4-5, as the edit links take words 1 and 4 elsewhere. Step 4 adds 1-2, 1-3, 4-6 and 6-7.
    links = native.hybrid(*map(packed, (standard, second, third, ter, meteor)), 1)
    assert unpacked(links) == parse("0-0 1-2 1-3 2-2 2-3 3-4 4-6 6-7")


def test_hybrid_equals_the_steps_taken_one_by_one():
    rng = random.Random(1)
    for _ in range(300):
        parts = standard, second, third, ter, meteor = [
            random_links(rng, 5, 4, count) for count in (5, 9, 9, 2, 2)
        ]
        combined, edits = standard | (second & third), ter | meteor
        combined -= {(i, j) for i, j in combined for h, k in edits if h == i and k != j}
        assert unpacked(native.hybrid(*map(packed, parts), 1)) == combined | edits


def test_enlargement_equals_trying_every_phrase_pair():
    def phrases(length):
        return [range(a, b) for a in range(length) for b in range(a + 1, min(a + 3, length) + 1)]

    rng = random.Random(2)
    for _ in range(300):
        rows, columns = rng.randint(1, 7), rng.randint(1, 7)
        links = random_links(rng, rows, columns, rng.randrange(6))
        inputs, outputs = {i for i, _ in links}, {j for _, j in links}
        expected = set(links)
        for left, right in product(phrases(rows), phrases(columns)):
            if inputs & set(left) and all((i in left) == (j in right) for i, j in links):
                expected |= {
                    (i, j) for i, j in product(left, right) if i not in inputs or j not in outputs
                }
        sides = Ragged.of([range(rows)]), Ragged.of([range(columns)])
        assert unpacked(native.enlarge(packed(links), *sides, 3, 1)) == expected


def test_grow_diag_final_and_on_a_worked_example():
    forward = parse("0-0 1-1 1-2 5-5 0-7")
    backward = parse("0-0 1-1 2-3 7-5")
    # 1-2 grows from 1-1, and 2-3 from 1-2. Both words of 5-5 are free, but only one of 0-7 and 7-5.
    links = native.grow_diag_final_and(packed(forward), packed(backward), 1)
    assert unpacked(links) == parse("0-0 1-1 1-2 2-3 5-5")


def test_grow_diag_final_and_agrees_with_thot():
    def matrix(links):
        result = WordAlignmentMatrix(8, 8)
        for link in links:
            result.set(*link)
        return result

    rng = random.Random(3)
    same = 0
    for _ in range(200):
        near = [min(7, max(0, k % 8 + rng.choice([-2, -1, 0, 0, 0, 0, 1]))) for k in range(16)]
        forward = {(near[j], j) for j in range(8) if rng.random() < 0.8}
        backward = {(i, near[8 + i]) for i in range(8) if rng.random() < 0.8}
        theirs = matrix(forward)
        theirs.grow_diag_final_and(matrix(backward))
        ours = unpacked(native.grow_diag_final_and(packed(forward), packed(backward), 1))
        assert forward & backward <= ours <= forward | backward
        same += ours == {link for link in product(range(8), repeat=2) if theirs[link]}
    # The heuristic leaves open in which order rival neighbours are tried.
    assert same >= 180


def anchoring(mt, pe, shortest_run=3, longest_piece=100):
    return native.Anchoring(Ragged.of([mt]), Ragged.of([pe]), shortest_run, longest_piece, 1)


def test_a_moved_run_is_anchored_and_keeps_its_ends_as_context():
    rest = anchoring([1, 2, 3, 4, 5, 9], [8, 7, 1, 2, 3, 4, 5])
    assert (rest.inputs()[0], rest.outputs()[0]) == ([1, 5, 9], [8, 7, 1, 5])
    assert unpacked(rest.restore(packed({(0, 2), (2, 0)}), 1)) == parse("0-2 1-3 2-4 3-5 5-0")


def test_a_repeated_run_is_anchored_once():
    rest = anchoring([1, 2, 3, 4], [1, 2, 3, 4, 1, 2, 3, 4])
    assert unpacked(rest.restore(packed(set()), 1)) == parse("1-1 2-2")


def test_an_identical_pair_leaves_nothing_to_the_models():
    rest = anchoring([4, 4], [4, 4])
    assert unpacked(rest.restore(Ragged.of([]), 1)) == parse("0-0 1-1")


def test_cuts_keep_identical_words_together():
    mt, pe = list(range(40)), [*range(100, 106), *range(40)]
    rest = anchoring(mt, pe, shortest_run=0, longest_piece=12)
    pieces = list(zip(rest.inputs(), rest.outputs(), strict=True))
    assert all(len(right) <= 12 and set(left) <= set(right) for left, right in pieces)
    assert (rest.inputs().values.tolist(), rest.outputs().values.tolist()) == (mt, pe)


def test_links_outside_their_pair_are_refused():
    with pytest.raises(ValueError, match="outside"):
        anchoring([1], [2]).restore(packed({(0, 1)}), 1)
    with pytest.raises(ValueError, match="outside"):
        native.enlarge(packed({(1, 0)}), Ragged.of([[1]]), Ragged.of([[2]]), 3, 1)
