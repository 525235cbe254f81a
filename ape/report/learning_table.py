"""The results of simulated post-editing, as Markdown."""

from collections.abc import Mapping, Sequence

import numpy as np

from ape.metrics.bleu import corpus_bleu
from ape.metrics.scoring import Scoring
from ape.metrics.ter import corpus_ter

_STRETCHES = 5


def learning_table(outputs: Mapping[str, Sequence[str]], post_edits: Sequence[str]) -> str:
    """BLEU and TER of each run, and its learning curve: TER on each fifth of the segments."""
    if not post_edits:
        return "There are no segments to post-edit.\n"
    scoring = Scoring(post_edits, None)
    stretches = np.array_split(np.arange(len(post_edits)), min(_STRETCHES, len(post_edits)))
    rows = [["Run", "BLEU", "TER", *(f"TER {one[0] + 1:,}-{one[-1] + 1:,}" for one in stretches)]]
    rows.append(["---"] * len(rows[0]))
    for name, texts in outputs.items():
        statistics = scoring.statistics(texts, post_edits)
        scores = [corpus_bleu(statistics["BLEU"]), corpus_ter(statistics["TER"])]
        scores += [corpus_ter(statistics["TER"][stretch]) for stretch in stretches]
        rows.append([name, *(f"{score:.2f}" for score in scores)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
