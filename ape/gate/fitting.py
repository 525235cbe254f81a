"""Fits the gate's trees to what proposed edits really gained on held-out segments."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape._native import gate as native
from ape.gate.candidates import Candidates
from ape.gate.choice import Calibration
from ape.gate.evidence import Features
from ape.gate.judge import Judge, Sieve, with_cue_scores
from ape.gate.trees import Trees
from ape.ragged import Ragged
from ape.text.edits import WordEdits

# TER alone rewards deleting words. This share of an edit's worth is its effect on BLEU instead.
_BLEU_SHARE = 0.33
# The sieve passes this share of the edits, and any other that it expects to lose little.
_SIEVE_SHARE, _SMALL_LOSS = 0.42, -0.3
_FEWEST_SIEVE_EXAMPLES = 10_000
_FEWEST_ROWS_FOR_THREADS = 50_000


def measure_gains(edits: WordEdits, mt: Ragged, pe: Ragged) -> NDArray[np.float32]:
    """Columns: TER edits saved; n-gram matches gained, averaged over n = 1 to 4."""
    return native.measure_gains(mt, pe, edits.places, edits.outputs)


def worth(saved: ArrayLike, matches: ArrayLike) -> NDArray[np.float32]:
    """One figure for the two gains."""
    return (1 - _BLEU_SHARE) * np.asarray(saved, np.float32) + _BLEU_SHARE * np.asarray(
        matches, np.float32
    )


@dataclass(frozen=True, eq=False)
class Judged:
    """Proposed edits for some segments, and what each would gain on its own."""

    mt: Ragged
    pe: Ragged
    candidates: Candidates
    gains: NDArray[np.float32]

    @classmethod
    def of(cls, candidates: Candidates, mt: Ragged, pe: Ragged) -> "Judged":
        return cls(mt, pe, candidates, measure_gains(candidates.edits, mt, pe))


def fit_sieve(
    examples: Sequence[tuple[Candidates, Ragged, Ragged]], seed: int, threads: int
) -> Sieve:
    """From (candidates, MT, post-edits). With few examples it lets everything through."""
    examples = [example for example in examples if len(example[0].edits)]
    if sum(len(candidates.edits) for candidates, _, _ in examples) < _FEWEST_SIEVE_EXAMPLES:
        return Sieve(Trees.of([], []), 0)
    rows = [candidates.features for candidates, _, _ in examples]
    gains = np.concatenate([measure_gains(some.edits, mt, pe)[:, 0] for some, mt, pe in examples])
    shape = {
        "num_iterations": 20,
        "learning_rate": 0.3,
        "num_leaves": 20,
        "max_depth": 6,
        "feature_fraction": 0.5,
    }
    trees = _boost(rows, gains, shape, seed, threads)
    promise = np.concatenate([trees.predict(some) for some in rows])
    cut = min(float(np.quantile(promise, 1 - _SIEVE_SHARE)), _SMALL_LOSS)
    return Sieve(trees, float(np.float32(cut)))


def fit_judge(sieve: Sieve, examples: Sequence[Judged], seed: int, threads: int) -> Judge:
    """The cue model, and then the trees, which see its cross-validated scores."""
    examples = [some for some in examples if len(some.gains)]
    gains = np.concatenate([np.zeros((0, 2), np.float32), *(some.gains for some in examples)])
    segments = np.concatenate([[], *(some.candidates.edits.places[:, 0] for some in examples)])
    cues = Ragged.join([some.candidates.cues for some in examples])
    cue_weights, held_out = native.fit_cues(
        cues, gains[:, 0].copy(), segments.astype(np.uint32), threads
    )
    del cues
    if not examples:
        return Judge(sieve, cue_weights, Trees.of([], []))
    scores = np.split(
        held_out, np.cumsum([len(some.gains) for some in examples[:-1]], dtype=np.int64)
    )
    rows = [
        with_cue_scores(some.candidates, own) for some, own in zip(examples, scores, strict=True)
    ]
    shape = {
        "num_iterations": 120,
        "learning_rate": 0.1,
        "num_leaves": 48,
        "max_depth": 8,
        "feature_fraction": 0.3,
    }
    return Judge(sieve, cue_weights, _boost(rows, worth(*gains.T), shape, seed, threads))


def _boost(
    rows: list[Features],
    targets: NDArray[np.float32],
    shape: dict[str, float],
    seed: int,
    threads: int,
) -> Trees:
    import lightgbm

    settings = {
        **shape,
        "objective": "regression",
        "min_data_in_leaf": int(np.clip(len(targets) // 200, 2, 100)),
        "min_data_in_bin": 1,
        "lambda_l2": min(50, len(targets) / 200),
        "max_bin": 63,
        "bin_construct_sample_cnt": 30_000,
        "use_missing": False,
        # One feature a thread: sums then do not depend on how many threads there are.
        "force_col_wise": True,
        "deterministic": True,
        "seed": seed,
        "num_threads": threads if len(targets) > _FEWEST_ROWS_FOR_THREADS else 1,
        "verbose": -1,
    }
    values = [some.named(rows[0].names) for some in rows]
    booster = lightgbm.train(settings, lightgbm.Dataset(values, targets, params=settings))
    return Trees.of(rows[0].names, booster.dump_model()["tree_info"])


def calibrate(predicted: NDArray[np.float32], helped: NDArray[np.bool_]) -> Calibration:
    """Platt scaling by Newton's method. The prior keeps it finite when examples are few."""
    prior = np.array([2.0, -1.0])
    inputs = np.column_stack([predicted, np.ones(len(predicted))])
    weights = prior.copy()
    for _ in range(50):
        chance = Calibration(*weights).confidence(predicted)
        gradient = ((chance - helped)[:, None] * inputs).sum(axis=0) + weights - prior
        curvature = np.einsum("i,ij,ik->jk", chance * (1 - chance), inputs, inputs) + np.eye(2)
        weights -= np.clip(np.linalg.solve(curvature, gradient), -0.5, 0.5)
    return Calibration(max(float(weights[0]), 0.1), float(weights[1]))
