"""What is on offer for a segment, as text: learnt edits, and those of the trained gate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ape.patterns.casebook import MOST_CELLS, Place
from ape.patterns.cells import Cells, folded, tokens_of
from ape.patterns.choice import OVERRULING_CHANCE, Offer
from ape.patterns.dress import dressed, in_dress_of
from ape.patterns.habits import Habits, Task, against_trained
from ape.patterns.judge import trials_of
from ape.patterns.objections import Objections, is_half_an_edit
from ape.text.edits import Edit
from ape.text.rendering import without_shared_space

LEARNT = "learnt"
# An edit below this chance is not even looked at as another's companion.
_LEAST_CHANCE = 0.2
# A trained edit that is less sure than this needs its record to speak for it.
_LEAST_UNSUPPORTED = 0.5
# A term's other forms are a little less sure than the term.
_OTHER_FORM = 0.9


@dataclass
class Offered:
    """For one segment."""

    cells: Cells
    task: Task
    offers: list[Offer] = field(default_factory=list)
    # The tokens of each edit to which there is an objection.
    doubted: set[frozenset[int]] = field(default_factory=set)


class _Query(NamedTuple):
    """A segment, or a copy of it in which one word has the form that was learnt."""

    owner: Offered
    cells: Cells
    # That word's cell, the correction of the learnt form, and that of its own.
    form: tuple[int, str, str] | None = None


def add_learnt_edits(habits: Habits, segments: Sequence[Offered]) -> None:
    queries = [query for one in segments for query in _queries(habits, one)]
    cells, tasks = [one.cells for one in queries], [one.owner.task for one in queries]
    records = habits.book.records(cells, [task.source for task in tasks])
    if not len(records.places):
        return
    covered, passed_over = against_trained(cells, tasks, records)
    chances = habits.track_record.chances(trials_of(records.features, passed_over))
    sizes = records.features.named(("wording.old_words", "wording.new_words")).max(axis=1)
    objections = Objections(records.features)
    is_likely = (chances[:, 0] > _LEAST_CHANCE) & ~objections.is_too_rare
    is_wanted = is_likely | objections.may_hold
    if not habits.is_complete:
        # Where the trained gate knows more, only an edit that could overrule it is of interest.
        is_wanted = is_likely & (~covered | (chances[:, 0] >= OVERRULING_CHANCE))
    is_wanted |= bool(habits.switches.by_rule)
    for row in np.flatnonzero(is_wanted).tolist():
        place, (helps, harms) = Place(*records.places[row].tolist()), chances[row].tolist()
        owner, _, form = query = queries[place.segment]
        if (new := _new_text(habits, query, place)) is None:
            continue
        helps *= _OTHER_FORM if form else 1
        start, end = owner.cells.starts[place.begin], owner.cells.starts[place.end]
        edit = without_shared_space(owner.task.text, start, end, new, round(helps, 4), (LEARNT,))
        if edit.old == edit.new:
            continue
        taken, size = frozenset(range(place.begin, place.end)), max(float(sizes[row]), 0.5)
        if habits.switches.demands(edit.old, edit.new):
            owner.offers.append(Offer((edit._replace(confidence=1.0),), taken, 1, 0, size))
        elif objections.hold(row, owner.cells, place, new):
            # One post-editor's whim says nothing against the trained gate.
            owner.doubted |= {tokens_of(taken)} if chances[row, 0] > _LEAST_CHANCE else set()
        elif is_likely[row]:
            owner.offers.append(Offer((edit,), taken, helps, harms, size, place))


def add_trained_edits(habits: Habits, segment: Offered, min_confidence: float | None) -> None:
    """Less those that have lately done badly, whoever else proposes them."""
    learnt = {offer.edits[0][:4]: offer for offer in segment.offers}
    trained = {edit: segment.cells.changed_by(edit) for edit in segment.task.trained or ()}
    # Only a casebook that has all that the gate has seen can tell it better.
    can_object = habits.is_complete and len(segment.cells.pieces) <= MOST_CELLS
    if can_object and min_confidence is None:
        trained = {
            edit: taken
            for edit, taken in trained.items()
            if (edit.confidence or 0) >= _LEAST_UNSUPPORTED or edit[:4] in learnt
        }
    changed = frozenset[int]().union(*trained.values())
    for edit, taken in trained.items():
        helps, harms, has_failed = habits.trained_chances(edit)
        twin = learnt.get(edit[:4])
        if has_failed and twin and twin.place:
            segment.offers.remove(twin)
        if has_failed or helps < (min_confidence or 0):
            continue
        if (
            can_object
            and not twin
            and (
                tokens_of(taken) in segment.doubted
                or is_half_an_edit(habits.book, segment.cells, edit, changed)
            )
        ):
            continue
        edits = (edit._replace(confidence=round(helps, 4)),)
        place = twin.place if twin and can_object else None
        segment.offers.append(Offer(edits, taken, helps, harms, 1, place, True))


def add_demanded_edits(habits: Habits, segment: Offered) -> None:
    for edit in demanded_edits(habits, segment.task.text):
        segment.offers.append(Offer((edit,), segment.cells.changed_by(edit), 1, 0, len(edit.old)))


def demanded_edits(habits: Habits, text: str) -> list[Edit]:
    return [edit._replace(systems=(LEARNT,)) for edit in habits.switches.demanded(text)]


def _queries(habits: Habits, owner: Offered) -> Iterator[_Query]:
    cells, is_written = owner.cells, habits.book.is_written
    yield _Query(owner, cells)
    # Each form costs a reading of the whole segment.
    is_short = len(cells.pieces) <= MOST_CELLS
    for at in habits.book.unwritten(cells) if habits.endings and is_short else ():
        if not cells.pieces[at].isalpha():
            continue
        word = folded(cells.pieces[at], habits.language)
        for known, correction, own in habits.endings.forms(word, is_written):
            if other := cells.replacing(at, known):
                yield _Query(owner, other, (at, correction, own))


def _new_text(habits: Habits, query: _Query, place: Place) -> str | None:
    new = dressed(habits.book, query.cells, place, query.owner.task.source)
    if new is None or query.form is None:
        return new
    at, correction, own = query.form
    if (place.begin, place.end, folded(new, habits.language)) != (at, at + 1, correction):
        return None
    return in_dress_of(own, query.owner.cells.pieces[at], new, habits.language)
