"""What ape would have saved on a dump, had it corrected each segment and then learnt it."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ape.metrics.bootstrap import Bootstrap
from ape.metrics.effort import (
    EffortSaved,
    character_distance,
    effort_statistics,
    typed_words,
    word_distance,
)
from ape.metrics.evaluation import WorkSaved, work_saved
from ape.metrics.statistics import Statistics
from ape.report.diff import quoted
from ape.report.summary import Outcome, aligned, counted, outcome_of
from ape.text.edits import Correction, apply_edits

FORMAT_VERSION = 1
_STRETCHES, _SHORTEST_STRETCH, _POINTS = 10, 20, 50
_LISTED = 10


class Stretch(NamedTuple):
    """The segments from `first` to `last`, counted from 1, and the savings in percent."""

    first: int
    last: int
    words: float
    characters: float
    better: int
    worse: int


class EditWorth(NamedTuple):
    """What an edit saved over all the times that ape made it, each taken by itself."""

    old: str
    new: str
    times: int
    words: int
    characters: int


@dataclass(frozen=True)
class Replay:
    segments: int
    changed: int
    # The raw MT's distance to the post-edits, and how much of it is edits that were made before.
    word_edits: int
    recurring_word_edits: int
    repeated_segments: int
    work_saved: WorkSaved
    stretches: list[Stretch]
    # Each from the first segment on.
    running: list[Stretch]
    best_edits: list[EditWorth]
    worst_edits: list[EditWorth]

    @classmethod
    def of(cls, corrections: Sequence[Correction], post_edits: Sequence[str]) -> "Replay":
        """There must be a segment."""
        mt, outputs = [one.mt for one in corrections], [one.text for one in corrections]
        statistics, size = effort_statistics(mt, outputs, post_edits), len(mt)
        ends = _ends(size, min(_STRETCHES, size // _SHORTEST_STRETCH))
        worths = sorted(
            _worths(corrections, post_edits), key=lambda one: (one.words, one.characters)
        )
        word_edits, recurring = _recurrence(mt, post_edits)
        return cls(
            segments=size,
            changed=sum(map(str.__ne__, mt, outputs)),
            word_edits=word_edits,
            recurring_word_edits=recurring,
            repeated_segments=size - len(set(mt)),
            work_saved=work_saved(statistics, Bootstrap(size)),
            stretches=[_stretch(statistics, *span) for span in zip([0, *ends], ends, strict=False)],
            running=[_stretch(statistics, 0, end) for end in _ends(size, _POINTS)],
            best_edits=[one for one in worths[::-1] if one[-2:] > (0, 0)][:_LISTED],
            worst_edits=[one for one in worths if one[-2:] < (0, 0)][:_LISTED],
        )

    @property
    def outcome(self) -> Outcome:
        if not self.changed:
            return "unchanged"
        return outcome_of(self.work_saved) if self.word_edits else "harms"

    @property
    def answer(self) -> str:
        segments = counted(self.segments, "segment")
        if not self.changed:
            return f"ape would have changed nothing in {segments}."
        if not self.word_edits:
            changed = f"{self.changed:,} of {segments}"
            return f"No. The MT needed no editing, and ape would have changed {changed}."
        words, characters = self.work_saved.words.value, self.work_saved.characters.value
        opening = {"helps": "Yes.", "harms": "No."}.get(self.outcome, "It is too early to tell.")
        effect = f"saved {words:.1f}% of" if words >= 0 else f"added {-words:.1f}% to"
        verb = "" if (words >= 0) == (characters >= 0) else "saved " if words < 0 else "added "
        return (
            f"{opening} Over {segments}, ape would have {effect} the editing in words, and "
            f"{verb}{abs(characters):.1f}% in characters."
        )

    @property
    def details(self) -> list[str]:
        saved, lines = self.work_saved, []
        if self.changed:
            lines.append(
                f"It would have changed {counted(self.changed, 'segment')}, making "
                f"{saved.better:,} better and {saved.worse:,} worse."
            )
        if self.word_edits:
            lines.append(
                f"Of the {counted(self.word_edits, 'word edit')} that the post-editors made, "
                f"{self.recurring_word_edits / self.word_edits:.0%} had been made before. That is "
                "about the most that learning from this dump can save."
            )
        if self.repeated_segments:
            lines.append(f"The MT of {counted(self.repeated_segments, 'segment')} had come before.")
        return lines

    def to_json(self) -> str:
        figures = asdict(self)
        for name in ("stretches", "running", "best_edits", "worst_edits"):
            figures[name] = [row._asdict() for row in figures[name]]
        head = {"format": FORMAT_VERSION, "outcome": self.outcome, "answer": self.answer}
        return json.dumps(head | figures, indent=2, allow_nan=False)

    def to_text(self) -> str:
        lines = [self.answer, *self.details]
        if self.changed and len(self.stretches) > 1:
            rows = [
                [
                    f"{first:,}-{last:,}",
                    f"{words:z.1f}%",
                    f"{chars:z.1f}%",
                    f"{better:,}",
                    f"{worse:,}",
                ]
                for first, last, words, chars, better, worse in self.stretches
            ]
            header = ["Segments", "Words saved", "Chars saved", "Better", "Worse"]
            lines += ["", *aligned([header, *rows])]
        for title, edits in (("saved", self.best_edits), ("cost", self.worst_edits)):
            rows = [
                [f"{quoted(old)} → {quoted(new)}", *(f"{number:,}" for number in numbers)]
                for old, new, *numbers in edits
            ]
            header = [f"Edits that {title} most", "Times", "Words saved", "Chars saved"]
            lines += ["", *aligned([header, *rows])] if rows else []
        return "\n".join(lines)


def _ends(size: int, parts: int) -> list[int]:
    return sorted({round(end) for end in np.linspace(0, size, max(parts, 1) + 1).tolist()} - {0})


def _stretch(statistics: Statistics, start: int, end: int) -> Stretch:
    words, characters, better, worse, _ = EffortSaved.of(statistics[start:end])
    return Stretch(start + 1, end, words, characters, better, worse)


def _worths(corrections: Sequence[Correction], post_edits: Sequence[str]) -> Iterator[EditWorth]:
    gains: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for correction, wanted in zip(corrections, post_edits, strict=True):
        for edit in correction.edits:
            before, after = correction.mt, apply_edits(correction.mt, [edit])
            words = word_distance(before, wanted) - word_distance(after, wanted)
            characters = character_distance(before, wanted) - character_distance(after, wanted)
            gains[edit.old, edit.new].append((words, characters))
    for (old, new), each in gains.items():
        yield EditWorth(old, new, len(each), *map(sum, zip(*each, strict=True)))


def _recurrence(mt: Sequence[str], post_edits: Sequence[str]) -> tuple[int, int]:
    """All word edits, and those in a run of changed words that an earlier segment had too."""
    seen: set[tuple[tuple[str, ...], tuple[str, ...]]] = set()
    total = recurring = 0
    for old, new in zip(map(typed_words, mt), map(typed_words, post_edits), strict=True):
        runs = []
        for kept, group in groupby(Levenshtein.opcodes(old, new), lambda step: step.tag == "equal"):
            if not kept:
                steps = list(group)
                removed = old[steps[0].src_start : steps[-1].src_end]
                runs.append((tuple(removed), tuple(new[steps[0].dest_start : steps[-1].dest_end])))
        total += sum(max(map(len, run)) for run in runs)
        recurring += sum(max(map(len, run)) for run in runs if run in seen)
        seen.update(runs)
    return total, recurring
