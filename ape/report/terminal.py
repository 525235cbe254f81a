"""The report in a few lines of plain text."""

from ape.metrics.evaluation import Evaluation
from ape.report.training import TrainingRun
from ape.report.verdict import verdict_on


def summary(evaluation: Evaluation, training: TrainingRun | None = None) -> str:
    """A table of all systems, then the verdict and any notices."""
    lines = [*_table(evaluation), ""] if evaluation.segments else []
    lines += [verdict_on(evaluation).sentence, *(training.notices if training else ())]
    return "\n".join(lines)


def _table(evaluation: Evaluation) -> list[str]:
    rows = [
        ["System", *(f"{metric} " for metric in evaluation.mt), "Changed", "Better", "Worse"],
        ["raw MT", *(f"{score:.2f} " for score in evaluation.mt.values()), "", "", ""],
    ]
    for name, system in evaluation.systems.items():
        scores = [
            f"{score:.2f}{'*' if system.differences[metric].significant else ' '}"
            for metric, score in system.scores.items()
        ]
        counts = [f"{count:,}" for count in (system.changed, system.better, system.worse)]
        rows.append([name, *scores, *counts])
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        *(
            "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]).rstrip()
            for row in rows
        ),
        f"Segments: {evaluation.segments:,}. Lower TER is better. * differs from raw MT, p < 0.05.",
    ]
