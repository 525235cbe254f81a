"""Measures RYPT with SIMULATED judgments: no person answers anything.

usage: python benchmarks/rypt.py MODEL DEV TEST [--segments N]

The simulated rater says YES if a span became the same words as in the post-edit, by TER's links
from the MT, and NO otherwise. Trees are those of the decoder's best derivations.
"""

import argparse
from collections import Counter
from pathlib import Path
from time import process_time

import numpy as np

from ape.corpus.read import read_corpus
from ape.judge.nbest_lists import SYSTEM, Lists, batch_of, input_of
from ape.judge.questions import FRONTIER_SIZE, questions_about
from ape.judge.rypt import Candidate, JudgedSegment, by_majority, percolated, rypt_scores
from ape.judge.tuning import ROUNDS, tune_to_judgments
from ape.metrics.bleu import bleu_statistics, corpus_bleu
from ape.metrics.bootstrap import Bootstrap
from ape.metrics.statistics import total
from ape.metrics.ter import corpus_ter, ter_links, ter_scores, ter_statistics
from ape.model.loaded import Model
from ape.search.features import DECODER_FEATURES, EXTERNAL_FEATURE, as_vector
from ape.tune import mert


class Simulation:
    def __init__(self, model: Model, corpus: str, count: int) -> None:
        found = [(input_of(model, p.mt, p.source), p.pe) for p in list(read_corpus(corpus))[:count]]
        self.model, self.inputs = model, [one for one, _ in found if one]
        self.batch = batch_of(model, self.inputs)
        post_edits = [model.tokeniser.words(pe) for one, pe in found if one]
        self.references = self.batch.vocabulary.encode(post_edits)
        links = ter_links(self.batch.mt, self.references)
        self.ideals = [
            Candidate.of(words, links[row], len(self.inputs[row][0]))
            for row, words in enumerate(post_edits)
        ]

    def decode(self, weights: dict[str, float]) -> Lists:
        return Lists.decode(self.model, self.batch, as_vector(weights))

    def judged(self, trees: list, lists: list, size: int = FRONTIER_SIZE) -> list[JudgedSegment]:
        segments = []
        for words, ideal, tree, candidates in zip(
            self.inputs, self.ideals, trees, lists, strict=True
        ):
            answers = (
                (span, one.rendering, "yes" if one.rendering == ideal.rendering(span) else "no")
                for span, alternatives in questions_about(tree, candidates, size)
                for one in alternatives
            )
            segments.append(JudgedSegment(*words, tree, by_majority(answers)))
        return segments

    def trees_and_lists(self, weights: dict[str, float]) -> tuple[list, list]:
        lists = self.decode(weights)
        return [lists.tree(row) for row in range(len(self.inputs))], list(lists)


def print_coverage(dev: Simulation, trees: list, lists: list) -> None:
    print("| Frontier size | Judgments a segment | Nodes labelled | After percolation |")
    print("|---|---|---|---|")
    for size in range(1, 8):
        count: Counter[str] = Counter()
        judged = dev.judged(trees, lists, size)
        for segment, candidates in zip(judged, lists, strict=True):
            count["judgments"] += sum(map(len, segment.judgments.values()))
            for candidate in candidates:
                before = segment.labels(candidate)
                after = percolated(segment.tree, before)
                count["nodes"] += len(before)
                count["before"] += len(before) - before.count(None)
                count["after"] += len(after) - after.count(None)
        print(
            f"| {size} | {count['judgments'] / len(judged):.1f} "
            f"| {count['before'] / count['nodes']:.1%} | {count['after'] / count['nodes']:.1%} |"
        )


def print_scores(test: Simulation, trees: list, outputs: dict[str, list[Candidate]]) -> None:
    print("\n| On test | Simulated RYPT | BLEU | TER | TER less raw MT's (95%) |")
    print("|---|---|---|---|---|")
    raw, bootstrap = ter_statistics(test.batch.mt, test.references), Bootstrap(len(trees))
    for name, chosen in outputs.items():
        judged = test.judged(trees, [[candidate] for candidate in chosen])
        nodes = np.array([s.statistics(c) for s, c in zip(judged, chosen, strict=True)], np.int32)
        texts = test.batch.vocabulary.encode([candidate.words for candidate in chosen])
        edits = ter_statistics(texts, test.references)
        change = bootstrap.compare(raw, edits, ter_scores)
        print(
            f"| {name} | {rypt_scores(total(nodes))[0]:.2f} "
            f"| {corpus_bleu(bleu_statistics(texts, test.references)):.2f} "
            f"| {corpus_ter(edits):.2f} "
            f"| {change.value:+.2f} ({change.low:+.2f} to {change.high:+.2f}) |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("dev")
    parser.add_argument("test")
    parser.add_argument("--segments", type=int, default=400)
    options = parser.parse_args()
    model = Model.load(options.model)
    dev, test = (Simulation(model, part, options.segments) for part in (options.dev, options.test))
    print(f"SIMULATED judgments on {len(dev.inputs)} dev and {len(test.inputs)} test segments.\n")
    trained = model.systems.weights[SYSTEM]
    untuned = {name: (DECODER_FEATURES | EXTERNAL_FEATURE)[name] for name in trained}
    asked, asked_untuned = dev.trees_and_lists(trained), dev.trees_and_lists(untuned)
    print_coverage(dev, *asked)

    to_post_edits = mert.tune(
        lambda weights: Lists.decode(model, dev.batch, weights).nbest,
        dev.references,
        as_vector(untuned),
        metric="mix",
        rounds=ROUNDS,
        seed=0,
        threads=1,
    )
    systems = {
        "Untuned weights": untuned,
        "… tuned to RYPT": tune_to_judgments(model, dev.judged(*asked_untuned), untuned).weights,
        "… tuned to BLEU and TER": dict(zip(untuned, to_post_edits.weights, strict=True)),
        "Trained weights": trained,
        "… tuned further to RYPT": tune_to_judgments(model, dev.judged(*asked), trained).weights,
    }
    outputs = {"Raw MT": [Candidate.unchanged(words) for words, _ in test.inputs]}
    for name, weights in systems.items():
        best = test.decode(weights)
        outputs[name] = [best.candidate(*place) for place in enumerate(best.nbest.starts[:-1])]
    trees, lists = test.trees_and_lists(trained)
    outputs["… reranked by judgments of test itself"] = [
        segment.reranked(candidates)[0]
        for segment, candidates in zip(test.judged(trees, lists), lists, strict=True)
    ]
    print_scores(test, trees, outputs)
    print(f"\n{process_time():.0f} CPU seconds")


if __name__ == "__main__":
    main()
