"""MERT with RYPT as its objective. No post-edits are needed, and nobody is asked anything new."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.judge.nbest_lists import SYSTEM, Lists, batch_of
from ape.judge.rypt import JudgedSegment, rypt_scores
from ape.metrics.statistics import Statistics
from ape.model.loaded import Model
from ape.model.store import read_manifest, write_model
from ape.ragged import Ragged
from ape.search.features import EDIT_FEATURES, Weights, as_vector
from ape.search.nbest import NBest
from ape.tune import mert
from ape.tune.objective import Objective

ROUNDS = 4
# The combination and the gate were fitted to the old weights.
_NOT_COPIED = ("files", "combined", "final")


class RyptTuning(NamedTuple):
    """The scores are RYPT on the judged segments themselves."""

    weights: dict[str, float]
    before: float
    after: float


def tune_to_judgments(
    model: Model, segments: Sequence[JudgedSegment], first: dict[str, float]
) -> RyptTuning:
    judged = [segment for segment in segments if segment.judgments]
    if not judged:
        raise ApeError("There are no judgments to tune to. Answer some questions first.")
    batch = batch_of(model, [(segment.words, segment.source_words) for segment in judged])
    switched_off = [name in EDIT_FEATURES and weight == 0 for name, weight in first.items()]
    # MERT asks about bare texts, but RYPT needs their links: a text is measured when first decoded.
    measured: dict[tuple[int, ...], tuple[int, int]] = {}

    def decode(weights: Weights) -> NBest:
        lists = Lists.decode(model, batch, weights)
        nbest = lists.nbest
        for row, key in enumerate(_keys(nbest.hypotheses, nbest.segments)):
            if key not in measured:
                measured[key] = judged[key[0]].statistics(lists.candidate(key[0], row))
        nbest.features[:, switched_off] = 0
        return nbest

    def statistics(hypotheses: Ragged, numbers: NDArray[np.int64]) -> Statistics:
        rows = [measured[key] for key in _keys(hypotheses, numbers)]
        return np.array(rows, np.int32).reshape(-1, 2)

    # The references serve only MERT's log of BLEU and TER, so the MT can stand in.
    objective = Objective(statistics, rypt_scores)
    result = mert.tune(
        decode, batch.mt, as_vector(first), metric=objective, rounds=ROUNDS, seed=0, threads=1
    )
    weights = dict(zip(first, result.weights.tolist(), strict=True))
    return RyptTuning(
        weights, result.rounds[0].objective, result.rounds[result.best_round].objective
    )


def _keys(hypotheses: Ragged, segments: NDArray[np.int64]) -> list[tuple[int, ...]]:
    return [(segment, *ids) for segment, ids in zip(segments.tolist(), hypotheses, strict=True)]


def write_tuned_copy(model: Path, weights: dict[str, float], copy: Path) -> None:
    manifest = read_manifest(model)
    facts = {name: fact for name, fact in manifest.items() if name not in _NOT_COPIED}
    names = (Path(name).name for name in manifest["files"])
    try:
        write_model(copy, facts | {SYSTEM: {"weights": weights}}, {n: model / n for n in names})
    except OSError as error:
        raise ApeError(f"{copy}: the tuned model cannot be written: {error.strerror}.") from None
