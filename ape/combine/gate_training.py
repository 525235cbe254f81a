"""Fits the gate's trees to what proposed edits really gained on held-out segments."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.combine.candidates import Candidates, measure_gains
from ape.combine.gate import Calibration
from ape.combine.trees import flatten
from ape.ragged import Ragged

_TREES = 150
# TER alone rewards deleting words. This share of an edit's worth is its effect on BLEU instead.
_BLEU_SHARE = 0.4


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

    @property
    def worth(self) -> NDArray[np.float32]:
        matches = self.gains[:, 1:5].mean(axis=1)
        worth: NDArray[np.float32] = (1 - _BLEU_SHARE) * self.gains[:, 0] + _BLEU_SHARE * matches
        return worth


def fit_trees(examples: Sequence[Judged], seed: int, threads: int) -> Arrays:
    import lightgbm

    examples = [some for some in examples if len(some.gains)]
    if not examples:
        return flatten({"tree_info": []})
    worth = np.concatenate([some.worth for some in examples])
    settings = {
        "objective": "regression",
        "learning_rate": 0.06,
        "num_leaves": 48,
        "max_depth": 8,
        "min_data_in_leaf": int(np.clip(len(worth) // 200, 2, 100)),
        "min_data_in_bin": 1,
        "lambda_l2": min(50, len(worth) / 200),
        "feature_fraction": 0.4,
        "max_bin": 63,
        "use_missing": False,
        # One feature a thread: sums then do not depend on how many threads there are.
        "force_col_wise": True,
        "deterministic": True,
        "seed": seed,
        "num_threads": threads,
        "verbose": -1,
    }
    rows = [some.candidates.features.reshape(len(some.gains), -1) for some in examples]
    booster = lightgbm.train(settings, lightgbm.Dataset(rows, worth, params=settings), _TREES)
    return flatten(booster.dump_model())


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
