"""The habits of a model's last training pairs: how they are learnt, stored and opened."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ape.arrays import Arrays, ragged_arrays, ragged_from
from ape.cores import in_threads
from ape.corpus.pair import Pair
from ape.model.corpus import TrainingCorpus
from ape.patterns.casebook import Case, CaseCells
from ape.patterns.cells import CELL_WIDTH
from ape.patterns.habits import Habits, Task
from ape.patterns.judge import TRIAL, Trials, joined_trials, prior
from ape.ragged import Ragged
from ape.text.edits import Edit
from ape.text.tokeniser import Tokeniser

# The track record reads no further back.
_TRIED_PAIRS = 1000


class Latest(NamedTuple):
    """What the last pairs teach without the trained gate."""

    habits: Habits
    cells: CaseCells
    trials: list[Trials]

    @classmethod
    def of(cls, corpus: TrainingCorpus) -> "Latest":
        origins = corpus.origins[len(corpus.origins) - len(corpus.latest) :].tolist()
        cases = [
            Case(*pair, corpus.dumps[dump], line)
            for pair, (dump, line) in zip(corpus.latest, origins, strict=True)
        ]
        cells, is_complete = CaseCells.of(cases, corpus.language), len(cases) == len(corpus.origins)
        habits = Habits(corpus.language, corpus.tokeniser, is_complete=is_complete)
        return cls(habits, cells, habits.add(cases, min(len(cases), _TRIED_PAIRS), cells))


def learn_habits(
    latest: Latest, dev: Sequence[tuple[Pair, list[Edit] | None]], threads: int
) -> tuple[Arrays, dict[str, Any]]:
    """Dev comes with the trained gate's edits, and shows what is left to gain beside them."""
    habits, cells, _ = latest

    def tried(edited: tuple[Pair, list[Edit] | None]) -> Trials:
        pair, edits = edited
        task = Task(pair.mt, pair.mt, pair.source, edits, [], lambda groups: [])
        return habits.experience(task, pair.pe).trials

    trials = latest.trials + in_threads(tried, dev[:_TRIED_PAIRS], threads)
    records = np.concatenate([cells.mt.values, cells.pe.values]).view(f"V{4 * CELL_WIDTH}")
    table, ids = np.unique(records, return_inverse=True)
    sizes = np.concatenate([cells.mt.lengths, cells.pe.lengths]) // CELL_WIDTH
    texts = {
        "cases": habits.book.cases,
        "swaps": [(*swap, times) for swap, times in habits.endings.times.items() if times > 1],
    }
    packed = json.dumps(texts, ensure_ascii=False).encode("utf-8", "surrogatepass")
    arrays: Arrays = {
        "habits.texts": np.frombuffer(packed, np.uint8),
        "habits.table": table.view(np.uint32),
        "habits.trials": joined_trials(trials).view(np.uint8),
        **ragged_arrays("habits.cells", Ragged.from_lengths(ids.astype(np.uint32), sizes)),
        **ragged_arrays("habits.sources", cells.sources),
    }
    return arrays, {"prior": prior().version, "is_complete": habits.is_complete}


def open_habits(
    arrays: Arrays, facts: dict[str, Any], language: str | None, tokeniser: Tokeniser
) -> Habits:
    """Those of a model in format 1 are empty."""
    habits = Habits(language, tokeniser, is_complete=facts.get("is_complete"))
    if "habits.texts" not in arrays:
        return habits
    texts = json.loads(arrays["habits.texts"].tobytes().decode("utf-8", "surrogatepass"))
    cases = list(map(Case._make, texts["cases"]))
    ids = ragged_from(arrays, "habits.cells")
    values = arrays["habits.table"].reshape(-1, CELL_WIDTH).take(ids.values, axis=0).ravel()
    starts = ids.starts * CELL_WIDTH
    middle = starts[len(cases)]
    mt = Ragged(values[:middle], starts[: len(cases) + 1])
    pe = Ragged(values[middle:], starts[len(cases) :] - middle)
    is_current = facts["prior"] == prior().version
    tried = 0 if is_current else min(len(cases), _TRIED_PAIRS)
    cells = CaseCells(mt, ragged_from(arrays, "habits.sources"), pe)
    trials = habits.add(cases, tried, cells, texts["swaps"])
    habits.track_record.start_from(
        np.frombuffer(arrays["habits.trials"], TRIAL) if is_current else joined_trials(trials)
    )
    return habits
