"""Finds the pairs that would teach the wrong thing, and says why."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CleanSettings:
    max_tokens: int = 200
    max_length_deviation: float | None = 4.0
    language: bool = True
