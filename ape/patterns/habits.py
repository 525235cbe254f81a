"""A client's habits: its post-edits, and how every kind of suggestion has fared against them.

A model has those of its last training pairs. A journal goes on from there, so an empty one adds
nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import deepcopy
from hashlib import blake2b
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.patterns.casebook import Case, Casebook, CaseCells, Records
from ape.patterns.cells import Cells
from ape.patterns.choice import Vetting
from ape.patterns.endings import Endings
from ape.patterns.judge import (
    EditKind,
    TrackRecord,
    Trials,
    joined_trials,
    plain_trial,
    trials_of,
    with_outcomes,
)
from ape.patterns.repeats import best_post_edit, repeat_key, work_saved
from ape.patterns.switches import Switches
from ape.text.edits import Edit, apply_edits
from ape.text.tokeniser import Tokeniser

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
        self,
        language: str | None,
        tokeniser: Tokeniser,
        earlier: "Habits | None" = None,
        is_complete: bool | None = None,
    ) -> None:
        """`is_complete` says whether it will get all of a trained gate's pairs, or the last."""
        self.language, self._tokeniser = language, tokeniser
        self.book: Casebook = Casebook(
            language, earlier.book if earlier else None, is_sample=is_complete is False
        )
        self.switches = Switches([], language)
        # Whether the book has all that the trained gate has seen, and so may overrule it.
        self.is_complete: bool = earlier.is_complete if earlier else bool(is_complete)
        self.track_record: TrackRecord = (
            deepcopy(earlier.track_record) if earlier else TrackRecord()
        )
        self.endings: Endings = earlier.endings.copy() if earlier else Endings()
        self._repeats: defaultdict[str, list[Case]] = defaultdict(list)
        self._verdicts: dict[int, NDArray[np.float64]] = {}

    def continued(self) -> "Habits":
        return Habits(self.language, self._tokeniser, self)

    def add(
        self,
        cases: Sequence[Case],
        tried: int = 0,
        cells: CaseCells | None = None,
        swaps: Iterable[tuple[str, str, int]] | None = None,
    ) -> list[Trials]:
        """Counts the cases. Returns the trials of the last `tried`, each as things stood then.

        `cells` and `swaps` save time where they are known.
        """
        first = len(self.book.cases)
        records = self.book.add(cases, tried, cells)
        self.endings.add(
            ((*swap, 1) for swap in self.book.swaps(first)) if swaps is None else swaps
        )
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

    def repeat(self, task: Task) -> tuple[str, Trials] | None:
        """The best of the segment's earlier post-edits, if it has any, and its odds."""
        learnt = (case.pe for case in self.repeats_of(task.mt, task.source))
        post_edits = [*task.post_edits, *learnt]
        return best_post_edit(task.mt, post_edits) if post_edits else None

    def trained_chances(self, edit: Edit) -> tuple[float, float, bool]:
        """Of helping and of harming, and whether its own record has turned against the edit."""
        sure, unsure = _chances_of_trained(edit)
        if not self._verdicts:
            return sure, unsure, False
        shifted = self.track_record.chances(plain_trial(EditKind.TRAINED, sure, unsure))[0]
        counts = self._verdicts.get(self._key(edit), np.zeros(2))
        pooled = (_CONFIDENCE_WEIGHT * shifted + counts) / (_CONFIDENCE_WEIGHT + counts.sum())
        helps, harms = pooled.tolist()
        # The gate chose it at its first odds, so those must also have halved.
        return helps, harms, helps < harms and helps * unsure < sure * harms / 2

    def experience(self, task: Task, post_edit: str) -> Experience:
        """Every edit is tried, made or not, so that one which was held back can return."""
        cells = Cells(task.text, self.language)
        records = self.book.tried(cells, task.source, Cells(post_edit, self.language))
        covered, passed_over = against_trained([cells], [task], records)
        learnt = trials_of(records.features, passed_over)
        trials, verdicts = [with_outcomes(learnt[~covered], records.outcomes[~covered])], set()
        if (repeat := self.repeat(task)) and repeat[0] != task.mt:
            saved = work_saved(task.mt, repeat[0], post_edit)
            trials.append(with_outcomes(repeat[1], np.sign(saved)))
        for edit in task.trained or ():
            saved = round(work_saved(task.text, apply_edits(task.text, [edit]), post_edit))
            trial = plain_trial(EditKind.TRAINED, *_chances_of_trained(edit))
            trials.append(with_outcomes(trial, np.sign(saved)))
            verdicts |= {self._key(edit) + (saved > 0)} if saved else set()
        return Experience(joined_trials(trials), np.array(sorted(verdicts), np.uint64))

    def _key(self, edit: Edit) -> int:
        """Even. Journals store these."""
        old, new = (self._tokeniser.words(side) for side in (edit.old, edit.new))
        text = "\n".join([*old, "", *new]).encode("utf-8", "surrogatepass")
        return int.from_bytes(blake2b(text, digest_size=8).digest()) & ~1


def against_trained(
    segments: Sequence[Cells], tasks: Sequence[Task], records: Records
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which learnt edits lie where the trained gate edits, and which it has passed over."""
    places = records.places[:, :3].tolist()
    taken = {
        at: frozenset[int]().union(*map(segments[at].changed_by, tasks[at].trained or ()))
        for at in {at for at, _, _ in places}
    }
    covered = np.array([not taken[at].isdisjoint(range(*span)) for at, *span in places], np.bool_)
    is_on = np.array([tasks[at].trained is not None for at, _, _ in places], np.bool_)
    # The trained gate cannot see white space.
    is_visible = records.features.named(("wording.has_tokens",))[:, 0] > 0
    return covered, is_on & is_visible & ~covered


def _chances_of_trained(edit: Edit) -> tuple[float, float]:
    sure = edit.confidence or 0
    return sure, _HARMFUL_SHARE * (1 - sure)
