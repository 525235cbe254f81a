"""Fits the gate's trees to what proposed edits really gained on held-out segments."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.gate.choice import Calibration
from ape.gate.evidence import Features
from ape.gate.gains import Measured
from ape.gate.judge import Judge, Sieve, cue_features, cue_verdict, with_first_opinion
from ape.gate.trees import Trees
from ape.operating_system import release_freed_memory

# The sieve passes this share of the edits, and any other that it expects to lose little.
_SIEVE_SHARE, _SMALL_LOSS = 0.42, -0.3
_FEWEST_SIEVE_EXAMPLES = 10_000
_FEWEST_ROWS_FOR_THREADS = 50_000
_FEWEST_TELLING, _HOPELESS_BALANCE, _HOPELESS_EVERY = 8000, -0.6, 16
_JUDGE_SHAPE = {
    "num_iterations": 150,
    "learning_rate": 0.07,
    "num_leaves": 32,
    "max_depth": 8,
    "feature_fraction": 0.2,
}
_REVIEW_SHAPE = {
    "num_iterations": 120,
    "learning_rate": 0.05,
    "num_leaves": 24,
    "max_depth": 6,
    "feature_fraction": 0.4,
}


def fit_sieve(examples: Sequence[Measured], seed: int, threads: int) -> Sieve:
    """With few examples it lets everything through."""
    examples = [some for some in examples if len(some.candidates.edits)]
    if sum(len(some.candidates.edits) for some in examples) < _FEWEST_SIEVE_EXAMPLES:
        return Sieve(Trees.of([], []), 0)
    rows = [some.candidates.features for some in examples]
    gains = np.concatenate([some.gains.words for some in examples])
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


def fit_judge(sieve: Sieve, examples: Sequence[Measured], seed: int, threads: int) -> Judge:
    """The cue model, and then the trees, which see its cross-validated scores."""
    examples = [some for some in examples if len(some.candidates.edits)]
    gains = np.concatenate([np.zeros(0, np.float32), *(some.gains.words for some in examples)])
    segments = np.concatenate([[], *(some.candidates.edits.places[:, 0] for some in examples)])
    cues = [some.candidates.cues for some in examples]
    release_freed_memory()
    cue_weights, held_out = native.fit_cues(cues, gains, segments.astype(np.uint32), threads)
    if not examples:
        return Judge(sieve, cue_weights, Trees.of([], []))
    cuts = np.cumsum([len(some.candidates.edits) for some in examples[:-1]], dtype=np.int64)
    telling = _telling(held_out, np.concatenate([some.candidates.trusted for some in examples]))
    rows = [
        Features.join(
            [
                some.fetched().candidates.features.take(wanted),
                cue_features(some.candidates, scores).take(wanted),
            ]
        )
        for some, scores, wanted in zip(
            examples,
            np.split(held_out, cuts),
            map(np.flatnonzero, np.split(telling, cuts)),
            strict=True,
        )
    ]
    worth = np.concatenate([some.gains.worth for some in examples])[telling]
    return Judge(sieve, cue_weights, _boost(rows, worth, _JUDGE_SHAPE, seed, threads))


def _telling(cue_scores: NDArray[np.float32], trusted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Most edits are plainly bad, and a sample of those teaches the trees as much as all."""
    _, balance = cue_verdict(cue_scores)
    hopeless = min(_HOPELESS_BALANCE, float(np.sort(balance)[-_FEWEST_TELLING:][0]))
    is_sampled = np.arange(len(balance)) % _HOPELESS_EVERY == 0
    telling: NDArray[np.bool_] = (balance >= hopeless) | trusted | is_sampled
    return telling


def fit_review(judge: Judge, examples: Sequence[Measured], seed: int, threads: int) -> Judge:
    """Adds trees for what the judge gets wrong in these examples, which must be new to it."""
    examples = [some for some in examples if len(some.candidates.edits)]
    if not examples:
        return replace(judge, review=Trees.of([], []))
    opinions = [judge.first_opinion(some.candidates) for some in examples]
    rows = [with_first_opinion(*opinion) for opinion in opinions]
    worth = np.concatenate([some.gains.worth for some in examples])
    errors = worth - np.concatenate([gains for _, gains in opinions])
    return replace(judge, review=_boost(rows, errors, _REVIEW_SHAPE, seed, threads))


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
