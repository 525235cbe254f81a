"""Fits the prior that judges learnt edits, and writes ape/patterns/prior.json.

usage: python benchmarks/prior.py DATA

Stretches of openly licensed corpora are replayed as if each were a new client's stream. The trees
see counts only, so the prior holds no text. No client's stream of DATA has a part in it.
"""

import json
import sys
from pathlib import Path

import lightgbm
import numpy as np

from ape.corpus.read import read_corpus
from ape.gate.trees import Trees
from ape.patterns.casebook import Case, Casebook
from ape.patterns.judge import PRIOR_FILE

CREDITS = {
    "wiki-ende, wiki-enzh, wiki-roen": "MLQE-PE (Fomicheva et al. 2020), CC0",
    "forum-en": "ACCEPT project, University of Edinburgh, CC BY 4.0",
    "rbmt-enes": "Tatoeba contributors (CC BY, CC0), and the Python, Django, Godot, FreeBSD and "
    "GNOME translation teams (CC0, CC BY, MIT and BSD-style licences)",
}
# (first pair, pairs, edits sampled). Short stretches stand for a client's first days.
STRETCHES = [(0, 3500, 7000), (3500, 1000, 3000), (4500, 1000, 3000), (5500, 500, 3000)]
STREAMS = {
    **dict.fromkeys(("wiki-ende", "wiki-enzh", "wiki-roen", "forum-en"), STRETCHES),
    "rbmt-enes": [(0, 1500, 7000), (100_000, 600, 3000), (200_000, 600, 3000)],
}
SETTINGS = {
    "objective": "cross_entropy",
    "num_iterations": 120,
    "learning_rate": 0.08,
    "num_leaves": 16,
    "max_depth": 6,
    "min_data_in_leaf": 100,
    "feature_fraction": 0.3,
    "max_bin": 63,
    "lambda_l2": 20,
    "use_missing": False,
    "deterministic": True,
    "force_col_wise": True,
    "num_threads": 1,
    "verbose": -1,
}
# More of these never speaks against an edit, and more of the others never for it.
FOR = (
    "made",
    "share",
    "lead",
    "streak",
    "segments",
    "best",
    "worst",
    "shift",
    "agreeing_lead",
    "segment_lead",
)
AGAINST = ("kept", "missing")


def main(data: Path) -> None:
    random, rows, outcomes = np.random.default_rng(0), [], []
    for name, stretches in STREAMS.items():
        cases = [Case(*pair[:3], name, pair.line) for pair in read_corpus(data / name / "train")]
        for first, size, wanted in stretches:
            records = Casebook(name[-2:]).add(cases[first : first + size], size)
            sampled = random.random(len(records.outcomes)) * len(records.outcomes) < wanted
            rows.append(records.features.values[sampled])
            outcomes.append(records.outcomes[sampled])
    names = records.features.names
    directions = [(name.split(".")[1] in FOR) - (name.split(".")[1] in AGAINST) for name in names]
    arrays = {}
    for outcome, sign in (("helps", 1), ("harms", -1)):
        settings = SETTINGS | {"monotone_constraints": [sign * one for one in directions]}
        targets = np.maximum(sign * np.concatenate(outcomes), 0)
        booster = lightgbm.train(
            settings, lightgbm.Dataset(np.vstack(rows), targets, params=settings)
        )
        arrays |= Trees.of(names, booster.dump_model()["tree_info"]).arrays(outcome)
    trees = {
        name: [float(f"{value:.5g}") for value in array]
        if name.endswith("values")
        else array.tolist()
        for name, array in arrays.items()
    }
    stored = {"format_version": 1, "fitted_on": CREDITS, "features": names, "trees": trees}
    PRIOR_FILE.write_text(json.dumps(stored, separators=(",", ":")) + "\n", encoding="ascii")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
