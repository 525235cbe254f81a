"""The last word on a segment: an earlier post-edit whole, or the best of the edits on offer."""

from collections.abc import Sequence

from ape.patterns.cells import Cells
from ape.patterns.choice import Choice
from ape.patterns.habits import Habits, Task
from ape.patterns.judge import HARM_COST
from ape.patterns.overruling import overruled
from ape.patterns.proposers import (
    Offered,
    add_demanded_edits,
    add_learnt_edits,
    add_trained_edits,
    demanded_edits,
)
from ape.patterns.repeats import edits_toward
from ape.text.edits import Edit


def decide(habits: Habits, tasks: Sequence[Task], min_confidence: float | None) -> list[list[Edit]]:
    """For each task, the edits to make in its text."""
    segments = [Offered(Cells(task.text, habits.language), task) for task in tasks]
    repeats = [_as_repeat(habits, segment, min_confidence) for segment in segments]
    add_learnt_edits(
        habits, [one for one, edits in zip(segments, repeats, strict=True) if edits is None]
    )
    return [
        _chosen(habits, segment, min_confidence) if edits is None else edits
        for segment, edits in zip(segments, repeats, strict=True)
    ]


def _chosen(habits: Habits, segment: Offered, min_confidence: float | None) -> list[Edit]:
    add_trained_edits(habits, segment, min_confidence)
    add_demanded_edits(habits, segment)
    allowed, exempt = overruled(habits, segment.cells, segment.offers)
    choice = Choice(habits.book, segment.cells, segment.task.vet, min_confidence, exempt)
    return choice.among(allowed) if allowed else []


def _as_repeat(habits: Habits, segment: Offered, min_confidence: float | None) -> list[Edit] | None:
    """None unless the segment is to get an earlier post-edit, whole."""
    task = segment.task
    if (repeat := habits.repeat(task)) is None:
        return None
    post_edit, trial = repeat
    demanded = [[edit] for edit in demanded_edits(habits, task.text) if edit.old in post_edit]
    helps, harms = habits.track_record.chances(trial)[0].tolist()
    edits = edits_toward(segment.cells, Cells(post_edit, habits.language), round(helps, 4))
    if not edits:
        return task.vet(demanded)
    pays = helps > HARM_COST * harms if min_confidence is None else helps >= min_confidence
    if not pays or any(habits.switches.forbids(edit.old, edit.new) for edit in edits):
        return None
    made = task.vet([*demanded, edits])
    return made if len(made) >= len(edits) else None
