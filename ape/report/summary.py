"""Whether a system helps: in one sentence, and in a few lines of plain text."""

from typing import Literal, NamedTuple

from ape.metrics.evaluation import Evaluation
from ape.report.training import TrainingRun


class Conclusion(NamedTuple):
    system: str | None
    outcome: Literal["helps", "harms", "unclear", "unchanged", "untested"]
    sentence: str


def verdict_on(evaluation: Evaluation) -> Conclusion:
    """About the system named `final`, or else the one that saves the most edits."""
    systems = evaluation.systems
    if not evaluation.segments or not systems:
        return Conclusion(None, "untested", "There is no test output, so nothing was measured.")
    best = max(systems, key=lambda name: systems[name].edits_saved_per_1000_words.value)
    name = "final" if "final" in systems else best
    subject = "The model" if name == "final" else f"“{name}”"
    if not systems[name].changed:
        return Conclusion(
            name, "unchanged", f"{subject} changes nothing: its output is the raw MT throughout."
        )
    saved = systems[name].edits_saved_per_1000_words
    if saved.value >= 0:
        effect, low, high = f"saves {saved.value:.1f} edits", saved.low, saved.high
    else:
        effect, low, high = f"costs {-saved.value:.1f} extra edits", -saved.high, -saved.low
    sentence = (
        f"{subject} {effect} per 1,000 words (95% confidence interval {low:z.1f} to {high:z.1f})"
    )
    if not saved.significant:
        return Conclusion(name, "unclear", f"{sentence}, which could be chance.")
    if saved.value < 0:
        return Conclusion(name, "harms", f"{sentence}: the raw MT is better.")
    return Conclusion(name, "helps", f"{sentence}.")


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
