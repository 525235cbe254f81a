"""What can be chosen about a model. Each class is one section of the configuration."""

from dataclasses import dataclass
from typing import Literal

# House style is learnt from this many of the last training pairs.
LATEST_PAIRS = 10_000


@dataclass(frozen=True)
class LanguageModelSettings:
    order: int = 5


@dataclass(frozen=True)
class RuleSettings:
    max_phrase_length: int = 7
    use_source: bool = True


@dataclass(frozen=True)
class SearchSettings:
    beam: int = 20
    distortion_limit: int = 0
    edit_features: bool = True
    class_lm: bool = True
    kenlm: str | None = None


@dataclass(frozen=True)
class TuningSettings:
    metric: Literal["bleu", "ter", "mix"] = "mix"
    rounds: int = 6
    optimiser: Literal["risk", "mert", "mira"] = "risk"


@dataclass(frozen=True)
class GateSettings:
    max_segments: int = 25000
