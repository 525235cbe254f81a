"""Corrected outputs against the raw MT, both scored by the post-edits."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.errors import ApeError
from ape.metrics import effort
from ape.metrics.bleu import sentence_bleu
from ape.metrics.bootstrap import SAMPLES, Bootstrap, Difference
from ape.metrics.scoring import SCORERS, Scoring
from ape.metrics.statistics import Statistics, total

_UNITS = {
    "words": (effort.WORDS_BEFORE, effort.WORDS_AFTER),
    "characters": (effort.CHARACTERS_BEFORE, effort.CHARACTERS_AFTER),
}


class ChangedSegment(NamedTuple):
    """A segment that a system changed. Segments count from 1."""

    segment: int
    mt: str
    output: str
    post_edit: str
    words_saved: int
    characters_saved: int

    @property
    def only_spacing(self) -> bool:
        return "".join(self.mt.split()) == "".join(self.output.split())


@dataclass(frozen=True)
class WorkSaved:
    """In percent of the MT's distance to the post-edits. Segments are better or worse by words."""

    words: Difference
    characters: Difference
    better: int
    worse: int
    omitted: int


@dataclass(frozen=True)
class SystemEvaluation:
    """`scores` and `differences` (system less raw MT) are keyed BLEU, TER, chrF and METEOR.

    Edits are TER's, and `better` and `worse` go by them.
    """

    work_saved: WorkSaved
    scores: dict[str, float]
    differences: dict[str, Difference]
    edits_saved_per_1000_words: Difference
    changed: int
    changed_only_in_spacing: int
    better: int
    worse: int
    better_by_bleu: int
    worse_by_bleu: int
    changes: list[ChangedSegment] = field(repr=False)


@dataclass(frozen=True)
class Evaluation:
    segments: int
    words: int
    # The edit distance of the raw MT to the post-edits, in "words" and in "characters".
    work: dict[str, int]
    mt: dict[str, float]
    systems: dict[str, SystemEvaluation]
    signatures: dict[str, str]
    bootstrap_samples: int
    seed: int

    def to_json(self) -> dict[str, Any]:
        """Every figure, and none of the text."""
        systems = {name: replace(system, changes=[]) for name, system in self.systems.items()}
        figures = asdict(replace(self, systems=systems))
        for system in figures["systems"].values():
            del system["changes"]
        return figures


def evaluate(
    mt: Sequence[str],
    post_edits: Sequence[str],
    systems: Mapping[str, Sequence[str]],
    lang: str | None = None,
    *,
    thesaurus: Path | None = None,
    seed: int = 0,
) -> Evaluation:
    """Only METEOR uses `lang` and `thesaurus`. Without segments every figure is 0."""
    for name, texts in [("the MT", mt), *systems.items()]:
        if len(texts) != len(post_edits):
            raise ApeError(
                f"There are {len(post_edits):,} post-edits, but {name} has {len(texts):,} segments."
            )
    scoring = Scoring(post_edits, lang, thesaurus)
    sides = [post_edits, mt, *systems.values()]
    # A file with decomposed accents, as macOS may write them, must match one without.
    wanted, raw, *outputs = map(_composed, sides) if any(map(_is_decomposed, sides)) else sides
    baseline, *others = _measure(scoring, [raw, *outputs], wanted)
    untouched, *efforts = (effort.effort_statistics(raw, text, wanted) for text in (raw, *outputs))
    bootstrap = Bootstrap(len(mt), seed)
    edits_before, words = baseline["TER"].T

    def judge(
        output: Sequence[str], statistics: dict[str, Statistics], typed: Statistics
    ) -> SystemEvaluation:
        saved = edits_before - statistics["TER"][:, 0]
        # Rounded, since equal scores can come from different counts.
        gained = (sentence_bleu(statistics["BLEU"]) - sentence_bleu(baseline["BLEU"])).round(9)
        gains = [(typed[:, before] - typed[:, after]).tolist() for before, after in _UNITS.values()]
        rows = map(ChangedSegment, range(1, len(mt) + 1), mt, output, post_edits, *gains)
        changes = [row for row in rows if row.output != row.mt]
        return SystemEvaluation(
            work_saved=work_saved(typed, bootstrap),
            scores=_corpus_scores(statistics),
            differences={
                metric: bootstrap.compare(baseline[metric], statistics[metric], scorer)
                for metric, scorer in SCORERS.items()
            },
            edits_saved_per_1000_words=bootstrap.mean_gain(1000 * saved, words),
            changed=len(changes),
            changed_only_in_spacing=sum(change.only_spacing for change in changes),
            better=_count(saved > 0),
            worse=_count(saved < 0),
            better_by_bleu=_count(gained > 0),
            worse_by_bleu=_count(gained < 0),
            changes=changes,
        )

    return Evaluation(
        segments=len(mt),
        words=int(words.sum()),
        work={unit: int(untouched[:, before].sum()) for unit, (before, _) in _UNITS.items()},
        mt=_corpus_scores(baseline),
        systems=dict(zip(systems, map(judge, systems.values(), others, efforts), strict=True)),
        signatures=scoring.signatures,
        bootstrap_samples=SAMPLES,
        seed=seed,
    )


def work_saved(statistics: Statistics, bootstrap: Bootstrap) -> WorkSaved:
    """From `effort_statistics`."""
    words, characters = (
        bootstrap.compare(
            statistics[:, [before, before]], statistics[:, [before, after]], effort.percent_saved
        )
        for before, after in _UNITS.values()
    )
    counts = effort.EffortSaved.of(statistics)
    return WorkSaved(words, characters, counts.better, counts.worse, counts.omitted)


def _measure(
    scoring: Scoring, outputs: list[Sequence[str]], post_edits: Sequence[str]
) -> list[dict[str, Statistics]]:
    """The statistics of each output. Systems mostly agree, and each pair is measured once."""
    distinct: dict[tuple[str, str], int] = {}
    rows = [
        distinct.setdefault((text, post_edit), len(distinct))
        for post_edit, *texts in zip(post_edits, *outputs, strict=True)
        for text in texts
    ]
    measured = scoring.statistics([pair[0] for pair in distinct], [pair[1] for pair in distinct])
    return [
        {metric: statistics[rows[first :: len(outputs)]] for metric, statistics in measured.items()}
        for first in range(len(outputs))
    ]


def _is_decomposed(texts: Sequence[str]) -> bool:
    text = "\n".join(texts)
    return unicodedata.is_normalized("NFD", text) and not unicodedata.is_normalized("NFC", text)


def _composed(texts: Sequence[str]) -> Sequence[str]:
    return [unicodedata.normalize("NFC", text) for text in texts]


def _corpus_scores(statistics: dict[str, Statistics]) -> dict[str, float]:
    return {name: float(scorer(total(statistics[name]))[0]) for name, scorer in SCORERS.items()}


def _count(flags: NDArray[np.bool_]) -> int:
    return int(flags.sum())
