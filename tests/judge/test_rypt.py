import random

import numpy as np
import pytest
from small_models import sample

from ape.errors import ApeError
from ape.judge.nbest_lists import Lists, batch_of
from ape.judge.questions import Parses, prepare_study, questions_about
from ape.judge.rypt import Candidate, JudgedSegment, by_majority, percolated, rypt_scores
from ape.judge.trees import Tree, tree_of_derivation, tree_of_parse
from ape.judge.tuning import tune_to_judgments
from ape.model.loaded import Model
from ape.search.features import as_vector
from ape.search.nbest import Derivation, Rule

WORDS = ("der", "alte", "Mann", "hat", "das", "rote", "Haus", "gestern", "früh", "verkauft")
PARSE = (
    "(S (NP (D der) (N (A alte) (N Mann))) (VP (V hat) (VP (NP (D das) (N (A rote) (N Haus))) "
    "(VP (ADV gestern) (ADV früh) (V verkauft)))))"
)


def links(*pairs):
    return [i << 16 | j for i, j in pairs]


def random_tree(generator, length):
    def spans(begin, end):
        yield begin, end
        if end - begin > 1:
            cut = generator.randrange(begin + 1, end)
            yield from spans(begin, cut)
            yield from spans(cut, end)

    return Tree.of(length, [span for span in spans(0, length) if generator.random() < 0.7])


def test_thirteen_of_eighteen_nodes():
    tree = tree_of_parse(PARSE, WORDS, "parses")
    assert tree.frontier(4) == [(0, 3), (3, 4), (4, 7), (7, 10)]
    judgments = by_majority(
        [
            ((0, 3), WORDS[:3], "yes"),
            ((3, 4), ("hat",), "no"),
            ((4, 7), WORDS[4:7], "yes"),
            *(((at, at + 1), WORDS[at : at + 1], "yes") for at in (7, 8, 9)),
        ]
    )
    segment, candidate = JudgedSegment(WORDS, (), tree, judgments), Candidate.unchanged(WORDS)
    # Five nodes in each noun phrase, and the last three words.
    assert segment.statistics(candidate) == (13, 18)
    assert rypt_scores(np.array([[13, 18]], np.int32)) == pytest.approx([72.22], abs=0.01)
    labels = dict(zip(tree.spans, percolated(tree, segment.labels(candidate)), strict=True))
    assert [span for span in labels if labels[span] == "no"] == [(0, 10), (3, 10), (3, 4)]

    # Another candidate reuses the judgments of the spans that it renders alike, wherever they are.
    moved = Candidate.of((*WORDS[4:7], "er"), links((0, 3), (4, 0), (5, 1), (6, 2)), 10)
    assert segment.statistics(moved) == (5, 18)
    assert segment.reranked([moved, candidate]) == [candidate, moved]


@pytest.mark.parametrize("seed", range(30))
def test_frontier_and_percolation_follow_their_definitions(seed):
    generator = random.Random(seed)
    length, size = generator.randint(1, 15), generator.randint(1, 7)
    tree = random_tree(generator, length)

    def within(inner, outer):
        return inner != outer and outer[0] <= inner[0] and inner[1] <= outer[1]

    small = [span for span in tree.spans if span[1] - span[0] <= size]
    assert tree.frontier(size) == [s for s in small if not any(within(s, o) for o in small)]
    assert [at for span in tree.frontier(size) for at in range(*span)] == list(range(length))

    given = {span: generator.choice(["yes", "no", "not sure", *[None] * 6]) for span in tree.spans}
    for span, found in zip(given, percolated(tree, list(given.values())), strict=True):
        votes = {"yes" for other in given if given[other] == "yes" and within(span, other)}
        votes |= {"no" for other in given if given[other] == "no" and within(other, span)}
        assert found == (given[span] or (votes.pop() if len(votes) == 1 else None))


def test_inserted_and_deleted_words_are_judged_too():
    candidate = Candidate.of(["a", "new", "c", "!"], links((0, 0), (2, 2)), 3)
    renderings = [candidate.rendering((at, at + 1)) for at in range(3)]
    assert renderings == [("a",), (), ("new", "c", "!")]


def test_raters_are_joined_by_majority():
    votes = {"a": ["yes", "not sure"], "b": ["yes", "no"], "c": ["no", "yes", "no"]}
    joined = by_majority(((0, 1), (word,), label) for word in votes for label in votes[word])
    assert joined == {(0, 1): {("a",): "yes", ("b",): "not sure", ("c",): "no"}}


def test_each_rendering_is_asked_once_and_ten_at_a_time():
    candidates = [Candidate.unchanged((f"w{n % 23}", "x")) for n in range(40)]
    questions = list(questions_about(Tree.of(2, []), candidates, 1))
    assert [len(question.alternatives) for question in questions] == [10, 10, 3, 1]
    asked = [one.rendering for question in questions[:3] for one in question.alternatives]
    assert asked == sorted((f"w{n}",) for n in range(23))


def test_a_derivation_gives_a_node_for_each_rule_and_halves_the_glue():
    def rule(begin, end, *gaps):
        return Rule((begin, end), (0, 0), gaps)

    rules = (rule(0, 2), rule(2, 3), rule(3, 7, (rule(4, 5), rule(5, 6))), rule(7, 8))
    tree = tree_of_derivation(Derivation(rules, ()), 8)
    inner = [span for span in tree.spans if span[1] - span[0] > 1]
    assert inner == [(0, 8), (0, 3), (0, 2), (3, 8), (3, 7), (4, 6)]


def test_a_parser_may_split_words_differently():
    parse = "( (S (NP -LRB- E -) (VP Mail -RRB-) (X `` gut '')))"
    tree = tree_of_parse(parse, ["(", "E-Mail", ")", '"', "gut", '"'], "parses")
    assert [span for span in tree.spans if span[1] - span[0] > 1] == [(0, 6), (3, 6)]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["", "(S (N otro)"], "p.txt, line 2: this is not one bracketed parse"),
        (["(S " * 5000 + "casa" + ")" * 5000, ""], "line 1: this is not one bracketed parse"),
        (["(S otro)", ""], "line 1: the parse is not of the MT 'casa'"),
        (["(S casa)"], "p.txt has 1 lines for 2 segments"),
    ],
)
def test_a_wrong_parse_is_refused(sample_model, lines, message):
    texts = [("casa", None), ("otro", None)]
    with pytest.raises(ApeError, match=message):
        prepare_study(Model.load(sample_model), texts, Parses("p.txt", lines))


def test_mert_follows_the_raters_taste(sample_model):
    """These raters accept the MT's own words and nothing else."""
    model = Model.load(sample_model)
    studied = prepare_study(model, [(pair.mt, pair.source) for pair in sample("dev")[:30]])
    for _, segment, questions in studied:
        answers = (
            (span, one.rendering, "yes" if one.rendering == segment.words[slice(*span)] else "no")
            for span, alternatives in questions
            for one in alternatives
        )
        segment.judgments.update(by_majority(answers))
    segments = [one.segment for one in studied]
    tuned = tune_to_judgments(model, segments, model.systems.weights["hiero"])

    batch = batch_of(model, [(segment.words, segment.source_words) for segment in segments])
    best = [found[0] for found in Lists.decode(model, batch, as_vector(tuned.weights))]
    yes, nodes = np.sum([s.statistics(c) for s, c in zip(segments, best, strict=True)], axis=0)
    assert tuned.after == pytest.approx(100 * yes / nodes)
    assert tuned.after > tuned.before + 10
    assert sum(c.words == s.words for s, c in zip(segments, best, strict=True)) >= 25
