"""Blind polling of raw against corrected MT: totals, and how far raters agree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

from ape.text.tokeniser import Tokeniser

Preference = Literal["corrected", "raw", "uncertain"]
FEWEST_WORDS = 6


class Vote(NamedTuple):
    rater: str
    segment: int
    preference: Preference


@dataclass(frozen=True)
class Tally:
    corrected: int
    raw: int
    uncertain: int

    @classmethod
    def of(cls, preferences: Iterable[Preference]) -> "Tally":
        count = Counter(preferences)
        return cls(count["corrected"], count["raw"], count["uncertain"])


@dataclass(frozen=True)
class Agreement:
    """Over the segments on which both raters voted."""

    raters: tuple[str, str]
    segments: int
    kappa: float | None


@dataclass(frozen=True)
class PollResult:
    total: Tally
    raters: dict[str, Tally]
    agreements: list[Agreement]


def count_words(text: str, tokeniser: Tokeniser) -> int:
    """Punctuation does not count."""
    return sum(any(map(str.isalnum, token)) for token in tokeniser.words(text))


def is_polled(raw: str, corrected: str, tokeniser: Tokeniser) -> bool:
    return raw.split() != corrected.split() and count_words(raw, tokeniser) >= FEWEST_WORDS


def poll_result(votes: Sequence[Vote]) -> PollResult:
    chosen: dict[str, dict[int, Preference]] = defaultdict(dict)
    for rater, segment, preference in sorted(votes):
        chosen[rater][segment] = preference
    agreements = []
    for one, other in combinations(chosen, 2):
        both = [(chosen[one][at], chosen[other][at]) for at in chosen[one] if at in chosen[other]]
        agreements.append(Agreement((one, other), len(both), cohens_kappa(both)))
    raters = {rater: Tally.of(preferences.values()) for rater, preferences in chosen.items()}
    return PollResult(Tally.of(vote.preference for vote in votes), raters, agreements)


def cohens_kappa(pairs: Sequence[tuple[str, str]]) -> float | None:
    """(observed - chance) / (1 - chance), times n² throughout. None if chance alone agrees."""
    first, second = (Counter(pair[side] for pair in pairs) for side in range(2))
    observed = len(pairs) * sum(one == other for one, other in pairs)
    chance = sum(first[answer] * second[answer] for answer in first)
    possible = len(pairs) ** 2
    return (observed - chance) / (possible - chance) if chance < possible else None
