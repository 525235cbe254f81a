"""Words per hour from raw and from corrected MT (Pal, Naskar and van Genabith 2016)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

_MS_PER_HOUR = 3_600_000


class Timing(NamedTuple):
    translator: str
    is_corrected: bool
    words: int
    active_ms: int


@dataclass(frozen=True)
class Quality:
    """How the organiser rates a translator's work."""

    score: float
    level: float


@dataclass(frozen=True)
class Pace:
    segments: int
    words_per_hour: float | None

    @classmethod
    def of(cls, timings: Sequence[Timing]) -> "Pace":
        hours = sum(timing.active_ms for timing in timings) / _MS_PER_HOUR
        return cls(len(timings), sum(timing.words for timing in timings) / hours if hours else None)


@dataclass(frozen=True)
class Translator:
    """`gain` is in per cent of the pace with raw MT."""

    name: str
    raw: Pace
    corrected: Pace
    gain: float | None
    quality: Quality | None


@dataclass(frozen=True)
class Productivity:
    """The means are over translators with a gain. The weighted one needs the quality of each."""

    translators: list[Translator]
    mean_gain: float | None
    weighted_gain: float | None


def productivity(timings: Iterable[Timing], qualities: Mapping[str, Quality]) -> Productivity:
    # A segment without a time would add words for nothing.
    timed = [timing for timing in timings if timing.active_ms]
    translators = []
    for name in sorted({timing.translator for timing in timed}):
        own = [timing for timing in timed if timing.translator == name]
        raw = Pace.of([timing for timing in own if not timing.is_corrected])
        corrected = Pace.of([timing for timing in own if timing.is_corrected])
        before, after = raw.words_per_hour, corrected.words_per_hour
        gain = 100 * (after / before - 1) if before and after else None
        translators.append(Translator(name, raw, corrected, gain, qualities.get(name)))
    gains = [(one.gain, one.quality) for one in translators if one.gain is not None]
    weighted = [(gain, quality.score * quality.level) for gain, quality in gains if quality]
    return Productivity(
        translators,
        _weighted_mean([(gain, 1) for gain, _ in gains]),
        _weighted_mean(weighted) if len(weighted) == len(gains) else None,
    )


def _weighted_mean(pairs: Sequence[tuple[float, float]]) -> float | None:
    weights = sum(weight for _, weight in pairs)
    return sum(value * weight for value, weight in pairs) / weights if weights else None
