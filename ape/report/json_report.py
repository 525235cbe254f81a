"""The report's figures as JSON."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from ape.metrics.evaluation import Evaluation
from ape.report.summary import verdict_on
from ape.report.training import TrainingRun, coverage_curve

FORMAT_VERSION = 1


def report_json(evaluation: Evaluation, training: TrainingRun | None = None) -> str:
    figures = {
        "format": FORMAT_VERSION,
        "verdict": verdict_on(evaluation)._asdict(),
        **evaluation.to_json(),
    }
    if training:
        figures["training"] = {
            "notices": list(training.notices),
            "threshold": training.threshold,
            "calibration_error": training.calibration_error,
            "correct_text_changed": training.correct_text_changed,
            "coverage": _records(coverage_curve(training.edits, training.threshold)),
            "cleaning": training.cleaning and training.cleaning._asdict(),
            "tuning": {name: _records(rounds) for name, rounds in training.tuning.items()},
            "corrections": _records(training.corrections),
            "stages": _records(training.stages),
            "paper_table": training.paper_table and training.paper_table.to_json(),
            "learning_curve": _records(training.learning_curve),
        }
    return json.dumps(figures, indent=2, allow_nan=False) + "\n"


def _records(rows: Iterable[NamedTuple]) -> list[dict[str, Any]]:
    return [row._asdict() for row in rows]
