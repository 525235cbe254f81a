"""Fits the gate's trees to what proposed edits really gained on held-out segments."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape._native import combine as native
from ape.arrays import Arrays
from ape.combine.candidates import Candidates, Examined, measure_gains, worth
from ape.combine.gate import Calibration, with_cue_scores
from ape.combine.trees import flatten, predict
from ape.ragged import Ragged

# The sieve passes this share of the edits, and any other that it expects to lose little.
_SIEVE_SHARE, _SMALL_LOSS = 0.42, -0.3
_FEWEST_SIEVE_EXAMPLES = 10_000
_FEWEST_ROWS_FOR_THREADS = 50_000


@dataclass(frozen=True, eq=False)
class Judged:
    """Proposed edits for some segments, and what each would gain on its own."""

    mt: Ragged
    pe: Ragged
    candidates: Examined
    gains: NDArray[np.float32]

    @classmethod
    def of(cls, candidates: Examined, mt: Ragged, pe: Ragged) -> "Judged":
        return cls(mt, pe, candidates, measure_gains(candidates.edits, mt, pe))


def fit_sieve(
    examples: Sequence[tuple[Candidates, Ragged, Ragged]], seed: int, threads: int
) -> Arrays:
    """From (candidates, MT, post-edits). With few examples it lets everything through."""
    examples = [example for example in examples if len(example[0].edits)]
    if sum(len(candidates.edits) for candidates, _, _ in examples) < _FEWEST_SIEVE_EXAMPLES:
        return flatten("sieve", {"tree_info": []}) | {"sieve.cut": np.zeros(1, np.float32)}
    rows = [candidates.features for candidates, _, _ in examples]
    gains = np.concatenate([measure_gains(some.edits, mt, pe)[:, 0] for some, mt, pe in examples])
    shape = {
        "num_iterations": 20,
        "learning_rate": 0.3,
        "num_leaves": 20,
        "max_depth": 6,
        "feature_fraction": 0.5,
    }
    trees = _boost("sieve", rows, gains, shape, seed, threads)
    promise = np.concatenate([predict("sieve", trees, some) for some in rows])
    cut = min(float(np.quantile(promise, 1 - _SIEVE_SHARE)), _SMALL_LOSS)
    return trees | {"sieve.cut": np.array([cut], np.float32)}


def fit_gate(examples: Sequence[Judged], seed: int, threads: int) -> Arrays:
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
        return flatten("gate", {"tree_info": []}) | {"cue_weights": cue_weights}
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
    return _boost("gate", rows, worth(*gains.T), shape, seed, threads) | {
        "cue_weights": cue_weights
    }


def _boost(
    name: str,
    rows: list[NDArray[np.float32]],
    targets: NDArray[np.float32],
    shape: dict[str, float],
    seed: int,
    threads: int,
) -> Arrays:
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
    booster = lightgbm.train(settings, lightgbm.Dataset(rows, targets, params=settings))
    return flatten(name, booster.dump_model())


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
