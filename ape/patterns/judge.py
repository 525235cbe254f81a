"""The chances that an edit helps and harms: from its record, and from how this client's fared.

A prior, the same for all clients, reads the record. A ridge regression on the client's latest
trials corrects it. Last, each kind of edit is shifted by how its latest few turned out.
"""

import json
from collections import deque
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ape.gate.choice import logistic
from ape.gate.evidence import Features
from ape.gate.trees import Trees

PRIOR_FILE = Path(__file__).with_name("prior.json")
# An edit is made if it is this many times as likely to help as to harm.
HARM_COST = 2.2


class EditKind(IntEnum):
    MARKS = 0
    MADE_ONCE = 1
    RECURRING = 2
    IN_REPEAT = 3
    # From here on, trials are kept whatever the prior makes of them.
    UNOPPOSED = 4
    NEAR_REPEAT = 5
    FIRST_REPEAT = 6
    LATER_REPEAT = 7
    DISPUTED_REPEAT = 8
    TRAINED = 9


# The kinds whose trials have a record. For the others, the odds are all there is.
_RECORDED = EditKind.FIRST_REPEAT
_LEADS = tuple(
    f"{context}.lead"
    for context in (
        *("anywhere", "same_spelling", "same_left", "same_right", "same_neighbours"),
        *("same_classes", "same_shapes", "same_left_ending", "same_right_ending", "last_few"),
        *("last_many", "lately", "lately_same_neighbour", "like_neighbours", "like_segments"),
        *("each_left", "each_right"),
    )
)
_SHARES = (*_LEADS, "record.alone", "likeness.made_segment", "likeness.segment_lead")
_COUNTS = (
    *("segment_cues.shift", "source_cues.shift", "likeness.repeats", "likeness.made_agreeing"),
    *("likeness.agreeing_lead", "record.streak", "record.segments", "record.made_ago"),
    *("record.kept_ago", "record.times_made", "record.left_changes", "record.right_changes"),
    *("wording.old_words", "wording.new_words", "wording.old_characters"),
    *("wording.new_characters", "wording.is_variant", "wording.similarity"),
    *("wording.old_frequency", "wording.new_frequency", "wording.left_kind", "wording.right_kind"),
)
_WIDTH = len(_SHARES) + len(_COUNTS) + _RECORDED + 5
# Trials are stored in whole sixteenths, and outcomes in hundredths.
_PARTS, _OUTCOME_PARTS = 16, 100
TRIAL = np.dtype(
    [
        ("kind", "u1"),
        ("outcome", "i1"),
        ("unopposed", "i1"),
        ("odds", "i1", 2),
        ("evidence", "i1", _WIDTH),
    ]
)
Trials = NDArray[np.void]
Chances = NDArray[np.float64]

# A less likely edit is never made, and says little about the others.
_LEAST_CHANCE = 0.15
_WINDOW, _HALF_LIFE, _RIDGE, _ITERATIONS = 4000, 1500, 15, 10
_SEGMENTS_A_FIT = 4
# The share of its words that a segment has in common with one that it nearly repeats.
_NEAR = 0.7
# Of each kind: how many trials shift it, how they fade, and as how many the prior counts.
_LATEST, _FADING, _SHIFT_PRIOR = 80, 0.96, {False: 5.0, True: 1.5}


class Prior(NamedTuple):
    helps: Trees
    harms: Trees
    # Stored trials hold for one prior and one layout only.
    version: int


@cache
def prior() -> Prior:
    content = PRIOR_FILE.read_bytes()
    stored = json.loads(content)

    def trees(outcome: str) -> Trees:
        arrays = {
            name: np.array(values, np.float32 if name.endswith("values") else np.uint32)
            for name, values in stored["trees"].items()
        }
        return Trees.stored(outcome, arrays, stored["features"])

    layout = repr((_SHARES, _COUNTS, TRIAL.descr, [kind.name for kind in EditKind])).encode()
    return Prior(trees("helps"), trees("harms"), crc32(content + layout))


def trials_of(features: Features, passed_over: NDArray[np.bool_]) -> Trials:
    """`passed_over` are the edits that a trained gate could have made, and did not."""
    odds = np.column_stack([prior().helps.predict(features), prior().harms.predict(features)])
    if not len(odds):
        return np.zeros(0, TRIAL)
    column = dict(zip(features.names, features.values.T, strict=True))
    unopposed = _unopposed(column)
    is_near = (column["likeness.made_segment"] >= _NEAR) & (column["likeness.made_agreeing"] >= 4)
    is_near &= (column["likeness.segment_lead"] > 0.2) & (column["record.alone"] > 0.7)
    conditions = {
        EditKind.IN_REPEAT: column["likeness.repeats"] > 0,
        EditKind.UNOPPOSED: unopposed >= 2,
        EditKind.NEAR_REPEAT: is_near,
        EditKind.MARKS: column["wording.has_words"] == 0,
        EditKind.MADE_ONCE: column["record.segments"] <= 1,
    }
    kinds = np.select(list(conditions.values()), list(conditions), EditKind.RECURRING)
    counts = features.named(_COUNTS)
    evidence = [
        np.ones(len(odds)),
        odds / 2,
        2 * (kinds[:, None] == np.arange(_RECORDED)),
        3 * passed_over,
        passed_over * (odds[:, 0] - odds[:, 1]) / 2,
        2 * features.named(_SHARES),
        np.sign(counts) * np.log1p(np.abs(counts)) / 2,
    ]
    trials = np.zeros(len(odds), TRIAL)
    trials["kind"], trials["odds"] = kinds, _in_parts(odds)
    trials["unopposed"] = np.clip(unopposed, 2, 127) * (kinds >= EditKind.UNOPPOSED)
    trials["evidence"] = _in_parts(np.column_stack(evidence))
    return trials


def _unopposed(column: Mapping[str, NDArray[np.float32]]) -> NDArray[np.float32]:
    """In how many different settings the edit was made, if it was made in all of them."""
    left, right = column["each_left.made"], column["each_right.made"]
    made, streak = column["anywhere.made"], column["record.streak"]
    is_steady = (column["each_left.kept"] == 0) & (
        column["anywhere.share"] * (made + 1) > 0.9 * made
    )
    is_steady &= made > 1.3

    # A word that always had the same neighbour may be no more than part of a term.
    of_words = np.minimum(left, right) + 1
    # A term may change after it was kept. A short word's run is more often chance.
    is_renewed = (streak >= 4) | (streak >= np.maximum(column["record.times_made"] - 1, 2))
    is_renewed &= column["wording.old_characters"] > 3
    of_words = np.where(is_steady, of_words, np.minimum(of_words, streak) * is_renewed)
    of_words *= column["wording.old_words"] * column["wording.new_words"] > 0

    # A mark may be steady only between these classes.
    in_class = column["same_classes.made"]
    is_steady_here = (column["same_classes.share"] * (in_class + 1) > 0.95 * in_class) & (
        in_class > 4
    )
    of_marks = np.maximum(np.maximum(left, right) * is_steady, in_class * is_steady_here)

    settings = np.where(column["wording.has_words"] > 0, of_words, of_marks)
    unopposed: NDArray[np.float32] = np.rint(np.minimum(settings, column["record.segments"]))
    return unopposed


def plain_trial(kind: EditKind, helps: float, harms: float) -> Trials:
    trial, chances = np.zeros(1, TRIAL), np.clip([helps, harms], 1e-3, 1 - 1e-3)
    trial["kind"], trial["odds"] = kind, _in_parts(np.log(chances / (1 - chances)))
    return trial


def with_outcomes(trials: Trials, outcomes: NDArray[np.float32] | float) -> Trials:
    """Those worth keeping. An outcome is the work saved, as a share of the edit's size."""
    judged = trials.copy()
    judged["outcome"] = np.rint(np.clip(outcomes, -1, 1) * _OUTCOME_PARTS)
    is_likely = logistic(trials["odds"][:, 0] / _PARTS) > _LEAST_CHANCE
    kept: Trials = judged[is_likely | (trials["kind"] >= EditKind.UNOPPOSED)]
    return kept


class TrackRecord:
    """It depends on the trials alone, not on how they were shared out between calls of `add`."""

    def __init__(self) -> None:
        self._fitted, self._waiting = np.zeros(0, TRIAL), list[Trials]()
        self._latest = {kind: deque[bytes](maxlen=_LATEST) for kind in EditKind}
        self._weights = np.zeros((_WIDTH, 2), np.float32)
        self._shifts = np.zeros((len(EditKind), 2))

    def start_from(self, trials: Trials) -> None:
        self.add([trials, *[trials[:0]] * (_SEGMENTS_A_FIT - 1)])

    def add(self, by_segment: Iterable[Trials]) -> None:
        added = list(by_segment)
        self._waiting += added
        if ripe := len(self._waiting) // _SEGMENTS_A_FIT * _SEGMENTS_A_FIT:
            joined = joined_trials([self._fitted, *self._waiting[:ripe]])
            self._fitted, self._waiting = (
                joined[joined["kind"] < _RECORDED][-_WINDOW:],
                self._waiting[ripe:],
            )
            self._weights = _fit(self._fitted)
        trials = joined_trials(added)
        helps, harms = logistic(trials["odds"] / _PARTS).T
        tempting = trials[(helps > harms) & (helps > 0.3) | (trials["kind"] >= EditKind.UNOPPOSED)]
        for kind in set(tempting["kind"].tolist()):
            own = tempting[tempting["kind"] == kind][-_LATEST:]
            self._latest[kind].extend(trial.tobytes() for trial in own)
        for kind, latest in self._latest.items():
            if latest:
                self._shifts[kind] = self._shift(np.frombuffer(b"".join(latest), TRIAL), kind)

    def chances(self, trials: Trials) -> Chances:
        """A row for each: of helping, and of harming."""
        return logistic(self._odds(trials) + self._shifts[trials["kind"]])

    def _odds(self, trials: Trials) -> NDArray[np.float64]:
        # Not by BLAS, whose rounding depends on the number of rows.
        corrections = np.einsum("ij,jk->ik", trials["evidence"], self._weights, dtype=np.float64)
        odds: NDArray[np.float64] = (trials["odds"] + corrections) / _PARTS
        # Few corpora are as steady as a house style, so the prior is too shy of a perfect record.
        # By the rule of succession, n of n gives odds of n to 1 at least, and half that for harm.
        with np.errstate(divide="ignore"):
            least = np.log(trials["unopposed"].astype(np.float64))
        odds[:, 0] = np.maximum(odds[:, 0], least)
        odds[:, 1] = np.minimum(odds[:, 1], -least - np.log(2))
        return odds

    def _shift(self, trials: Trials, kind: EditKind) -> NDArray[np.float64]:
        """The log ratio of the odds that were seen to those that were expected."""
        weights = _FADING ** np.arange(len(trials))[::-1]
        seen, expected = weights @ _targets(trials), weights @ logistic(self._odds(trials))
        extra, total = _SHIFT_PRIOR[kind in _REPEATS], weights.sum()
        shift: NDArray[np.float64] = np.log((seen + extra) / (expected + extra)) - np.log(
            (total - seen + extra) / (total - expected + extra)
        )
        return shift


_REPEATS = (EditKind.FIRST_REPEAT, EditKind.LATER_REPEAT, EditKind.DISPUTED_REPEAT)


def joined_trials(parts: Iterable[Trials]) -> Trials:
    return np.frombuffer(b"".join(part.tobytes() for part in parts), TRIAL)


def _targets(trials: Trials) -> NDArray[np.float32]:
    outcomes = trials["outcome"].astype(np.float32) / _OUTCOME_PARTS
    return np.maximum(np.column_stack([outcomes, -outcomes]), 0)


def _fit(trials: Trials) -> NDArray[np.float32]:
    """Logistic regressions on top of the prior's odds, by Newton steps of a fixed curvature."""
    evidence, odds = (trials[field].astype(np.float32) / _PARTS for field in ("evidence", "odds"))
    recency = (0.5 ** (np.arange(len(trials))[::-1] / _HALF_LIFE)).astype(np.float32)
    weighted, targets = evidence.T * recency, _targets(trials)
    step = np.linalg.inv(0.18 * (weighted @ evidence) + _RIDGE * np.eye(_WIDTH))
    weights = np.zeros((_WIDTH, 2), np.float32)
    for _ in range(_ITERATIONS):
        errors = logistic(odds + evidence @ weights) - targets
        weights -= step @ (weighted @ errors + _RIDGE * weights)
    return weights


def _in_parts(values: NDArray[np.floating]) -> NDArray[np.int8]:
    parts: NDArray[np.int8] = np.clip(np.rint(values * _PARTS), -127, 127).astype(np.int8)
    return parts
