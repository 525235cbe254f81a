"""A client's habits: what its post-edits propose for a segment, and what they make of other edits.

A model has those of its last training pairs. A journal goes on from there, so an empty one adds
nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from hashlib import blake2b
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.patterns.casebook import Case, Casebook, CaseCells, Place, Records
from ape.patterns.cells import Cells, folded, tokens_of
from ape.patterns.choice import Choice, Offer, Vetting
from ape.patterns.dress import dressed, in_dress_of
from ape.patterns.endings import Endings
from ape.patterns.judge import (
    HARM_COST,
    EditKind,
    TrackRecord,
    Trials,
    joined_trials,
    plain_trial,
    trials_of,
    with_outcomes,
)
from ape.patterns.objections import Objections
from ape.patterns.repeats import best_post_edit, edits_toward, repeat_key, work_saved
from ape.patterns.switches import Switches
from ape.text.edits import Edit, apply_edits
from ape.text.rendering import without_shared_space
from ape.text.tokeniser import Tokeniser

LEARNT = "learnt"
# An edit below this chance is not even looked at as another's companion.
_LEAST_CHANCE = 0.2
# A term's other forms are a little less sure than the term.
_OTHER_FORM = 0.9
# Of the trained edits that do not help, this share does harm.
_HARMFUL_SHARE = 0.6
# How ape's own suggestions of one edit fade, and as how many the trained confidence counts.
_FADING, _CONFIDENCE_WEIGHT = 0.7, 1.5


class Task(NamedTuple):
    """A segment, and what the trained model would do with it."""

    mt: str
    # The MT with the glossary's terms written in. All edits are edits of this.
    text: str
    source: str | None
    # None where the trained gate is off.
    trained: list[Edit] | None
    # Of the same MT in training.
    post_edits: list[str]
    vet: Vetting


class Experience(NamedTuple):
    """How the edits on offer for one segment fared."""

    trials: Trials
    # For each trained edit that helped or harmed: a key of its words, plus 1 if it helped.
    verdicts: NDArray[np.uint64]


class Habits:
    """Any number of threads may read it while none adds to it."""

    def __init__(
        self, language: str | None, tokeniser: Tokeniser, earlier: "Habits | None" = None
    ) -> None:
        self.language, self._tokeniser = language, tokeniser
        self.book: Casebook = Casebook(language, earlier.book if earlier else None)
        self.switches = Switches([], language)
        self.track_record: TrackRecord = (
            deepcopy(earlier.track_record) if earlier else TrackRecord()
        )
        self.endings: Endings = deepcopy(earlier.endings) if earlier else Endings()
        self._repeats: defaultdict[str, list[Case]] = defaultdict(list)
        self._verdicts: dict[int, NDArray[np.float64]] = {}

    def continued(self) -> "Habits":
        return Habits(self.language, self._tokeniser, self)

    def add(
        self, cases: Sequence[Case], tried: int = 0, cells: CaseCells | None = None
    ) -> list[Trials]:
        """Counts the cases. Returns the trials of the last `tried`, each as things stood then."""
        first = len(self.book.cases)
        records = self.book.add(cases, tried, cells)
        if cells is None:
            self.endings.add((*swap, 1) for swap in self.book.swaps(first))
        trials = trials_of(records.features, np.zeros(len(records.places), np.bool_))
        ends = np.searchsorted(records.places[:, 0], np.arange(-tried, 1) + len(self.book.cases))
        return [with_outcomes(trials[a:b], records.outcomes[a:b]) for a, b in pairwise(ends)]

    def remember(self, case: Case) -> None:
        """For when its MT comes again."""
        if case.mt.strip() and case.pe.strip():
            self._repeats[repeat_key(case.mt)].append(case)

    def take_note(self, experiences: Sequence[Experience]) -> None:
        self.track_record.add(one.trials for one in experiences)
        for one in experiences:
            for verdict in one.verdicts.tolist():
                counts = self._verdicts.get(verdict & ~1, np.zeros(2))
                self._verdicts[verdict & ~1] = _FADING * counts + (verdict & 1, ~verdict & 1)

    def repeats_of(self, mt: str, source: str | None) -> list[Case]:
        """A pair whose source was another does not count."""
        cases = self._repeats.get(repeat_key(mt), []) if self._repeats else []
        wanted = ("", repeat_key(source or "")) if cases else ()
        return [case for case in cases if not source or repeat_key(case.source or "") in wanted]

    def experience(self, task: Task, post_edit: str) -> Experience:
        cells = Cells(task.text, self.language)
        records = self.book.tried(cells, task.source, Cells(post_edit, self.language))
        covered, passed_over = self._against_trained([cells], [task], records)
        trials = [
            with_outcomes(
                trials_of(records.features, passed_over)[~covered], records.outcomes[~covered]
            )
        ]
        if (repeat := self._repeat(task)) and repeat[0] != task.mt:
            trials.append(
                with_outcomes(repeat[1], np.sign(work_saved(task.mt, repeat[0], post_edit)))
            )
        verdicts = set()
        for edit in task.trained or ():
            outcome = np.sign(
                round(work_saved(task.text, apply_edits(task.text, [edit]), post_edit))
            )
            trials.append(with_outcomes(_trained_trial(edit), outcome))
            verdicts |= {self._key(edit) + int(outcome > 0)} if outcome else set()
        return Experience(joined_trials(trials), np.array(sorted(verdicts), np.uint64))

    def edits(self, tasks: Sequence[Task], min_confidence: float | None) -> list[list[Edit]]:
        """For each task, the edits to make in its text."""
        segments = [Cells(task.text, self.language) for task in tasks]
        offers, doubted = self._learnt_offers(segments, tasks)
        chosen = []
        for cells, task, own, bad in zip(segments, tasks, offers, doubted, strict=True):
            edits = self._as_repeat(cells, task, min_confidence)
            if edits is None:
                own = self._with_trained(cells, task, own, bad, min_confidence)
                edits = (
                    self._chosen(cells, task, own, min_confidence)
                    if own or self.switches.by_rule
                    else []
                )
            chosen.append(edits)
        return chosen

    def _chosen(
        self, cells: Cells, task: Task, offers: list[Offer], min_confidence: float | None
    ) -> list[Edit]:
        allowed, exempt = [], set[int]()
        for edit in self.switches.demanded(task.text):
            edit = edit._replace(systems=(LEARNT,))
            allowed.append(Offer((edit,), cells.changed_by(edit), 1, 0, len(edit.old)))
        for offer in offers:
            if self.switches.forbids(offer.edits[0].old, offer.edits[0].new):
                exempt |= offer.cells
            else:
                allowed.append(offer)
        return Choice(self.book, cells, task.vet, min_confidence, exempt).among(allowed)

    def _repeat(self, task: Task) -> tuple[str, Trials] | None:
        post_edits = [
            *task.post_edits,
            *(case.pe for case in self.repeats_of(task.mt, task.source)),
        ]
        return best_post_edit(task.mt, post_edits) if post_edits else None

    def _as_repeat(
        self, cells: Cells, task: Task, min_confidence: float | None
    ) -> list[Edit] | None:
        """None unless the segment is to get an earlier post-edit, whole."""
        if (repeat := self._repeat(task)) is None:
            return None
        if repeat_key(repeat[0]) == repeat_key(task.mt) and repeat[0].strip() in task.mt:
            return task.vet([[edit] for edit in self.switches.demanded(task.text)])
        helps, harms = self.track_record.chances(repeat[1])[0].tolist()
        if helps <= HARM_COST * harms if min_confidence is None else helps < min_confidence:
            return None
        edits = edits_toward(cells, Cells(repeat[0], self.language), round(helps, 4))
        if any(self.switches.forbids(edit.old, edit.new) for edit in edits):
            return None
        demanded = [[edit] for edit in self.switches.demanded(task.text) if edit.old in repeat[0]]
        made = task.vet([*demanded, edits])
        return made if len(made) >= len(edits) else None

    def _learnt_offers(
        self, segments: Sequence[Cells], tasks: Sequence[Task]
    ) -> tuple[list[list[Offer]], list[set[frozenset[int]]]]:
        """For each segment, with the tokens of the edits to which there is an objection."""
        offers: list[list[Offer]] = [[] for _ in segments]
        doubted: list[set[frozenset[int]]] = [set() for _ in segments]
        # After the segments themselves come those in which a word has its known form.
        owners, forms = list(range(len(segments))), list[tuple[int, str, str]]()
        queries = list(segments)
        for owner, cells in enumerate(segments):
            for at, known, correction, form in self._other_forms(cells):
                queries.append(
                    Cells(
                        apply_edits(
                            cells.text,
                            [Edit(cells.starts[at], cells.starts[at + 1], "", known, None, ())],
                        ),
                        self.language,
                    )
                )
                owners.append(owner)
                forms.append((at, correction, form))
        records = self.book.records(queries, [tasks[owner].source for owner in owners])
        if not len(records.places):
            return offers, doubted
        _, passed_over = self._against_trained(queries, [tasks[owner] for owner in owners], records)
        chances = self.track_record.chances(trials_of(records.features, passed_over))
        sizes = records.features.named(("wording.old_words", "wording.new_words")).max(axis=1)
        objections = Objections(records.features)
        wanted = (
            (chances[:, 0] > _LEAST_CHANCE) | objections.are_possible | bool(self.switches.by_rule)
        )
        for row in np.flatnonzero(wanted).tolist():
            place, (helps, harms) = Place(*records.places[row].tolist()), chances[row].tolist()
            owner, new = owners[place.segment], dressed(self.book, queries[place.segment], place)
            cells = segments[owner]
            if new is not None and place.segment >= len(segments):
                at, correction, form = forms[place.segment - len(segments)]
                if (place.begin, place.end, folded(new, self.language)) != (at, at + 1, correction):
                    continue
                new = in_dress_of(form, cells.pieces[at], new, self.language)
                helps *= _OTHER_FORM
            if new is None:
                continue
            start, end = cells.starts[place.begin], cells.starts[place.end]
            edit = without_shared_space(cells.text, start, end, new, round(helps, 4), (LEARNT,))
            taken = frozenset(range(place.begin, place.end))
            if self.switches.demands(edit.old, edit.new):
                edit, helps, harms = edit._replace(confidence=1.0), 1, 0
            elif objections.hold(row, cells, place):
                doubted[owner].add(tokens_of(taken))
                continue
            offers[owner].append(Offer((edit,), taken, helps, harms, max(sizes[row], 0.5), place))
        return offers, doubted

    def _other_forms(self, cells: Cells) -> Iterator[tuple[int, str, str, str]]:
        for at in range(1, len(cells.pieces), 2) if self.endings else ():
            word = folded(cells.pieces[at], self.language)
            for form in self.endings.forms(word, self.book.is_written):
                if not self.book.is_written(word):
                    yield at, *form

    def _with_trained(
        self,
        cells: Cells,
        task: Task,
        learnt: list[Offer],
        doubted: set[frozenset[int]],
        min_confidence: float | None,
    ) -> list[Offer]:
        """Less the edits that have lately done so badly that they are likelier to harm."""
        offers = list(learnt)
        places = {offer.edits[0][:4]: offer.place for offer in learnt}
        for edit in task.trained or ():
            sure = edit.confidence or 0
            helps, harms, unsure = sure, _HARMFUL_SHARE * (1 - sure), _HARMFUL_SHARE * (1 - sure)
            if self._verdicts:
                chances = self.track_record.chances(_trained_trial(edit))[0]
                counts = self._verdicts.get(self._key(edit), np.zeros(2))
                helps, harms = (_CONFIDENCE_WEIGHT * chances + counts) / (
                    _CONFIDENCE_WEIGHT + counts.sum()
                )
                edit = edit._replace(confidence=round(float(helps), 4))
                if (helps < harms and helps * unsure < sure * harms / 2) or helps < (
                    min_confidence or 0
                ):
                    offers = [
                        one for one in offers if one.edits[0][:4] != edit[:4] or one.helps == 1
                    ]
                    continue
            taken = cells.changed_by(edit)
            if tokens_of(taken) not in doubted or any(
                tokens_of(one.cells) == tokens_of(taken) and one.edits[0].new == edit.new
                for one in learnt
            ):
                offers.append(Offer((edit,), taken, helps, harms, 1, places.get(edit[:4]), True))
        return offers

    def _against_trained(
        self, segments: Sequence[Cells], tasks: Sequence[Task], records: Records
    ) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which learnt edits lie where the trained gate edits, and which it has passed over."""
        taken = [
            frozenset[int]().union(*(cells.changed_by(edit) for edit in task.trained or ()))
            for cells, task in zip(segments, tasks, strict=True)
        ]
        places = records.places[:, :3].tolist()
        covered = np.array(
            [not taken[at].isdisjoint(range(begin, end)) for at, begin, end in places], np.bool_
        )
        # The trained gate cannot see white space.
        seen = [tasks[at].trained is not None for at, _, _ in places]
        sees = records.features.named(("wording.has_tokens",))[:, 0] > 0
        return covered, np.array(seen, np.bool_) & sees & ~covered

    def _key(self, edit: Edit) -> int:
        """Even. Journals store these."""
        old, new = (self._tokeniser.words(side) for side in (edit.old, edit.new))
        text = "\n".join([*old, "", *new]).encode("utf-8", "surrogatepass")
        return int.from_bytes(blake2b(text, digest_size=8).digest()) & ~1


def _trained_trial(edit: Edit) -> Trials:
    sure = edit.confidence or 0
    return plain_trial(EditKind.TRAINED, sure, _HARMFUL_SHARE * (1 - sure))
