"""Measures the interactive search with simulated users, whose goal is the corpus's post-edit.

usage: python benchmarks/interactive.py MODEL CORPUS [--segments N] [--log CORPUS]

The model must not have been trained on either corpus. With --log, a simulated user edits that
corpus, the search is re-tuned on the log, and HTER is measured on CORPUS before and after.
"""

import argparse
import random
from collections.abc import Callable
from pathlib import Path
from time import process_time

import numpy as np

from ape.corpus.pair import Pair
from ape.corpus.read import read_corpus
from ape.editor import PostEditor, static_corrector
from ape.interactive.assistant import Assistant
from ape.interactive.retuning import LoggedEdit, first_edits, retune
from ape.interactive.simulation import Effort, edit_by_prefixes, edit_by_segments, post_edit
from ape.metrics.bootstrap import paired_bootstrap
from ape.model.corrector import Corrector

PREFIXES_PER_SEGMENT = 5


def print_effort(corrector: Corrector, assistant: Assistant, pairs: list[Pair]) -> None:
    tokeniser = corrector.model.tokeniser
    sessions = [assistant.open(pair.mt, pair.source) for pair in pairs]
    users: dict[str, Callable[..., Effort]] = {
        "Post-editing the raw MT": lambda pair, _: post_edit(pair.mt, pair.pe, tokeniser),
        "Post-editing ape's output": lambda pair, one: post_edit(one.first, pair.pe, tokeniser),
        "Prefix-based": lambda pair, one: edit_by_prefixes(one, pair.pe, tokeniser),
        "Segment-based": lambda pair, one: edit_by_segments(one, pair.pe, tokeniser),
    }
    words = sum(len(tokeniser.words(pair.pe)) for pair in pairs)
    characters = sum(len(pair.pe) for pair in pairs)
    print(f"{len(pairs)} segments, {words} words\n\n| Simulated user | WSR | MAR |\n|---|---|---|")
    for name, user in users.items():
        typed, mouse = np.sum([effort[:2] for effort in map(user, pairs, sessions)], axis=0)
        print(f"| {name} | {100 * typed / words:.1f} | {100 * mouse / characters:.1f} |")


def print_latency(assistant: Assistant, pairs: list[Pair]) -> None:
    """Each request opens its segment anew, as the server does."""
    cuts, times = random.Random(0), []
    for pair in pairs:
        for _ in range(PREFIXES_PER_SEGMENT):
            prefix = pair.pe[: cuts.randint(0, len(pair.pe))]
            start = process_time()
            text = assistant.open(pair.mt, pair.source).complete(prefix).text
            times.append(1000 * (process_time() - start))
            if not text.startswith(prefix):
                raise SystemExit(f"Line {pair.line}: {text!r} does not start with {prefix!r}.")
    median, high, highest = np.percentile(times, [50, 95, 100])
    print(
        f"\n{len(times)} completions, CPU ms: median {median:.1f}, "
        f"95th percentile {high:.1f}, slowest {highest:.1f}"
    )


def print_retuning(
    corrector: Corrector, assistant: Assistant, logged: list[Pair], pairs: list[Pair]
) -> None:
    def record(pair: Pair) -> LoggedEdit:
        session = assistant.open(pair.mt, pair.source)
        effort = edit_by_prefixes(session, pair.pe, corrector.model.tokeniser)
        return LoggedEdit(pair.mt, pair.source, effort.last_suggestion, pair.pe)

    log = list(map(record, logged))
    start = process_time()
    result = retune(corrector, log)
    print(
        f"\nRe-tuned on {result.records} simulated records in {process_time() - start:.0f} CPU s. "
        f"HTER on the {result.held_out} held out: {result.before:.2f} -> {result.after:.2f}"
    )
    if result.preferences is None:
        print("The new weights were not kept.")
        return
    unseen = [LoggedEdit(pair.mt, pair.source, "", pair.pe) for pair in pairs]
    (before, words), (after, _) = (
        first_edits(corrector, chosen, unseen).T for chosen in (None, result.preferences)
    )
    gain = paired_bootstrap(before - after, words)
    print(
        f"HTER on CORPUS: {100 * before.sum() / words.sum():.2f} -> "
        f"{100 * after.sum() / words.sum():.2f}, p = {gain.p:.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--segments", type=int, default=300, help="spread evenly over CORPUS")
    parser.add_argument("--log", type=Path)
    arguments = parser.parse_args()
    corrector = static_corrector(PostEditor.load(arguments.model))
    assistant, pairs = Assistant(corrector), list(read_corpus(arguments.corpus))
    count = min(arguments.segments, len(pairs))
    some = [pairs[number * len(pairs) // count] for number in range(count)]
    print_latency(assistant, some)
    print_effort(corrector, assistant, some)
    if arguments.log:
        print_retuning(corrector, assistant, list(read_corpus(arguments.log)), pairs)


if __name__ == "__main__":
    main()
