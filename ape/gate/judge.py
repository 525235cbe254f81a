"""The trained judge: a sieve, a cue model and boosted trees that predict what an edit gains."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.arrays import Arrays
from ape.gate.candidates import Candidates
from ape.gate.evidence import Features
from ape.gate.trees import Trees
from ape.search.batch import Batch

_EDIT_NAMES = ("classes", "old", "new", "shapes", "last_class")
_RIVALS = ("overlapping", "touching", "near", "far", "alike")
_CUE_FEATURES = (
    *("cues.gain", "cues.loss", "cues.balance"),
    *(f"rivals.{name}" for name in _RIVALS),
    *(f"cues.{name}.{outcome}" for name in _EDIT_NAMES for outcome in ("gain", "loss")),
    *(f"cues.{name}.lead" for name in _EDIT_NAMES),
)


@dataclass(frozen=True, eq=False)
class Sieve:
    """A few small trees on the cheap features set aside the edits that have no chance."""

    trees: Trees
    cut: float
    # Proposers that the trees know nothing of, and whose edits all pass.
    exempt: tuple[str, ...] = ()

    def sift(self, batch: Batch, candidates: Candidates) -> Candidates:
        """Those that pass, with their cues."""
        passes = (self.trees.predict(candidates.features) >= self.cut) | candidates.trusted
        for name in self.exempt:
            passes |= candidates.proposed[name]
        passed = candidates.take(np.flatnonzero(passes))
        cues = native.find_cues(batch.options, passed.edits.places, passed.edits.outputs)
        return replace(passed, cues=cues)


@dataclass(frozen=True, eq=False)
class Judge:
    sieve: Sieve
    cue_weights: NDArray[np.int16]
    trees: Trees
    # Corrects the trees' prediction by evidence that they have not learnt from.
    review: Trees | None = None

    @classmethod
    def stored(cls, arrays: Arrays, facts: dict[str, Any]) -> "Judge":
        names = facts.get("features") or _format_1_features()
        sieve, trees = (Trees.stored(part, arrays, names[part]) for part in ("sieve", "gate"))
        review = Trees.stored("review", arrays, names["review"]) if "review" in names else None
        cut, exempt = float(arrays["sieve.cut"][0]), tuple(facts.get("exempt", ()))
        return cls(Sieve(sieve, cut, exempt), arrays["cue_weights"], trees, review)

    def to_store(self) -> tuple[Arrays, dict[str, Any]]:
        arrays = self.sieve.trees.arrays("sieve") | self.trees.arrays("gate")
        arrays["sieve.cut"] = np.array([self.sieve.cut], np.float32)
        names = {"sieve": self.sieve.trees.names, "gate": self.trees.names}
        facts: dict[str, Any] = {"features": names}
        if self.review:
            arrays |= self.review.arrays("review")
            names["review"], facts["exempt"] = self.review.names, self.sieve.exempt
        return arrays | {"cue_weights": self.cue_weights}, facts

    def gains(self, examined: Candidates, by_cues: Features | None = None) -> NDArray[np.float32]:
        """`by_cues` must be given if the candidates' rivals are no longer among them."""
        features, gains = self.first_opinion(examined, by_cues)
        if self.review:
            gains += self.review.predict(with_first_opinion(features, gains))
        return gains

    def first_opinion(
        self, examined: Candidates, by_cues: Features | None = None
    ) -> tuple[Features, NDArray[np.float32]]:
        features = Features.join([examined.features, by_cues or self.by_cues(examined)])
        return features, self.trees.predict(features)

    def by_cues(self, sifted: Candidates) -> Features:
        return cue_features(sifted, native.weigh_cues(self.cue_weights, sifted.cues))


def with_first_opinion(features: Features, gains: NDArray[np.float32]) -> Features:
    return Features.join([features, Features.of({"judge.gain": gains}, len(gains))])


def cue_verdict(scores: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Each name of an edit adds to the log odds of a gain and a loss. With their balance, ±2."""
    log_odds = np.column_stack([scores[:, 0::2].sum(axis=1), scores[:, 1::2].sum(axis=1)])
    chances = np.tanh(log_odds / 2)
    return log_odds, chances[:, 0] - chances[:, 1]


def cue_features(sifted: Candidates, scores: NDArray[np.float32]) -> Features:
    for_gain, for_loss = scores[:, 0::2], scores[:, 1::2]
    log_odds, balance = cue_verdict(scores)
    rivals = native.compare_with_rivals(sifted.edits.places, sifted.cues, balance)
    columns = [log_odds, balance, rivals, scores, for_gain - for_loss]
    return Features(_CUE_FEATURES, np.column_stack(columns))


def cue_balance(by_cues: Features) -> NDArray[np.float32]:
    return by_cues.values[:, _CUE_FEATURES.index("cues.balance")]


def _format_1_features() -> dict[str, list[str]]:
    """Format 1 stored no names. These are its columns, in order, and must never change."""

    def named(*rows: tuple[str, str]) -> list[str]:
        return [f"{a}.{b}" for groups, names in rows for a in groups.split() for b in names.split()]

    cheap = named(
        ("phrase hiero combined", "whole part best changed"),
        ("votes", "best part"),
        ("hiero", "changed_left changed_right steps_per_word"),
        ("rule", "count widest forward source"),
        ("wording", "old_words new_words growth words_before words_after segment_words"),
        ("wording", "moved recased inflected similarity"),
        ("wording.old wording.new", "rarest preference elsewhere shape count unpaired"),
        ("wording.left wording.right", "shape count"),
        (
            "word_lm class_lm",
            "gain own_gain new_mean old_mean first_order_gain next_order_gain next_order",
        ),
    )
    further = named(
        ("history", "times_made occurrences made kept made_if_changed"),
        ("history.left history.right history.both", "seen made lead"),
        ("history.two_left history.two_right", "seen made lead"),
        ("history.two_both", "seen lead"),
        ("history.class_left history.class_right", "seen made lead"),
        ("history.pooled", "made lead strongest weakest"),
        ("history.source", "seen made lead"),
        ("history.kept", "least expected_errors expected_right left right mean"),
        ("source.new source.old", "near anywhere backward shortage"),
        ("source", "near_gain anywhere_gain literal_gain coverage_gain"),
        ("source", "unlinked surplus_links length_ratio"),
        ("cues", "gain loss balance"),
        ("rivals", "overlapping touching near far alike"),
        ("cues.classes cues.old cues.new cues.shapes cues.last_class", "gain loss"),
        ("cues.classes cues.old cues.new cues.shapes cues.last_class", "lead"),
    )
    return {"sieve": cheap, "gate": cheap + further}
