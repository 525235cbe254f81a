"""Whether a system helps: in one sentence, and in a few lines of plain text."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ape.metrics.bootstrap import Difference
from ape.metrics.evaluation import Evaluation, SystemEvaluation, WorkSaved
from ape.report.training import TrainingRun

Outcome = Literal["helps", "harms", "unclear", "unchanged", "untested"]


class Conclusion(NamedTuple):
    system: str | None
    outcome: Outcome
    sentence: str


def verdict_on(evaluation: Evaluation) -> Conclusion:
    """About the system named `final`, or else the one that saves the most characters."""
    systems = evaluation.systems
    if not evaluation.segments or not systems:
        return Conclusion(None, "untested", "There is no test output, so nothing was measured.")
    best = max(systems, key=lambda name: systems[name].work_saved.characters.value)
    name = "final" if "final" in systems else best
    subject = "The model" if name == "final" else f"“{name}”"
    changed, saved = systems[name].changed, systems[name].work_saved
    if not changed:
        sentence = f"{subject} changes nothing: its output is the raw MT throughout."
        return Conclusion(name, "unchanged", sentence)
    if saved.characters.value < 0 and not evaluation.work["characters"]:
        sentence = (
            f"{subject} changes {counted(changed, 'segment')} of an MT that needed no editing."
        )
        return Conclusion(name, "harms", sentence)
    words, characters = saved.words.value, saved.characters.value
    verbs = ["saves" if value >= 0 else "adds" for value in (words, characters)]
    sentence = (
        f"{subject} {verbs[0]} {abs(words):.1f}% {'of' if words >= 0 else 'to'} the editing in "
        f"words and {'' if verbs[0] == verbs[1] else verbs[1] + ' '}{abs(characters):.1f}% in "
        f"characters, with {counted(saved.better, 'segment')} better and {saved.worse:,} worse"
    )
    outcome = outcome_of(saved)
    if outcome == "unclear":
        disagree = saved.words.significant or saved.characters.significant
        sentence += ": the two measures disagree" if disagree else ", which could be chance"
    return Conclusion(
        name, outcome, sentence + ": the raw MT is better" * (outcome == "harms") + "."
    )


def outcome_of(saved: WorkSaved) -> Outcome:
    """One measure must be significant, and the other must not point the opposite way."""
    words, characters = saved.words, saved.characters
    if not (words.significant or characters.significant) or words.value * characters.value < 0:
        return "unclear"
    return "harms" if min(words.value, characters.value) < 0 else "helps"


def summary(evaluation: Evaluation, training: TrainingRun | None = None) -> str:
    """A table of all systems, then the verdict with its details, and any notices."""
    verdict = verdict_on(evaluation)
    lines = [*_table(evaluation), ""] if evaluation.segments else []
    lines.append(verdict.sentence)
    if verdict.system is not None and (system := evaluation.systems[verdict.system]).changed:
        lines += _details(system)
    return "\n".join([*lines, *((*training.gate_checks, *training.notices) if training else ())])


def _details(system: SystemEvaluation) -> Iterator[str]:
    words, characters = system.work_saved.words, system.work_saved.characters
    yield (
        f"The 95% confidence intervals of the savings are {words.low:z.1f} to {words.high:z.1f} in "
        f"words and {characters.low:z.1f} to {characters.high:z.1f} in characters."
    )
    if spacing := system.changed_only_in_spacing:
        yield f"It changes only white space in {counted(spacing, 'segment')}."
    if omitted := system.work_saved.omitted:
        yield f"It drops {counted(omitted, 'word')} that the post-editors kept."


def _table(evaluation: Evaluation) -> list[str]:
    work = ["Words ", "Chars ", "Better", "Worse", "Changed"]
    rows = [
        ["System", *work, *(f"{metric} " for metric in evaluation.mt)],
        ["raw MT", *[""] * len(work), *(f"{score:.2f} " for score in evaluation.mt.values())],
    ]
    for name, system in evaluation.systems.items():
        saved = system.work_saved
        shares = [f"{unit.value:z.1f}%{_star(unit)}" for unit in (saved.words, saved.characters)]
        counts = [f"{count:,}" for count in (saved.better, saved.worse, system.changed)]
        scores = [
            f"{score:.2f}{_star(system.differences[metric])}"
            for metric, score in system.scores.items()
        ]
        rows.append([name, *shares, *counts, *scores])
    return [
        *aligned(rows),
        "Words, Chars: the share of the editing that is saved. Lower TER is better.",
        f"Segments: {evaluation.segments:,}. * differs from raw MT, p < 0.05.",
    ]


def _star(difference: Difference) -> str:
    return "*" if difference.significant else " "


def aligned(rows: list[list[str]]) -> list[str]:
    """A table whose first column is text, and whose others are figures."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]).rstrip() for row in rows
    ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
