"""What a corpus consists of."""

from typing import NamedTuple


class Pair(NamedTuple):
    """A segment before and after post-editing. `line` is where it starts in its file, from 1."""

    mt: str
    pe: str
    source: str | None
    line: int
    # Other engines' versions, each always in the same place, and blank where one is missing.
    alts: tuple[str, ...] = ()


class DumpPairs(NamedTuple):
    """The pairs of one corpus. Without MT, each has a source and an empty `mt`."""

    pairs: list[Pair]
    has_mt: bool
