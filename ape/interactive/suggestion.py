"""What a user is shown. Spans are [start, end) in characters of the Python strings."""

from typing import NamedTuple

from ape.search.derivation import Span


class Move(NamedTuple):
    """The offer to bring `phrase` forward. It gives `text`, in which it ends at `cursor`."""

    phrase: str
    text: str
    cursor: int


class Completion(NamedTuple):
    text: str
    # Ways to go on, to be appended to the prefix. The first is how `text` goes on.
    phrases: tuple[str, ...]
    # The stretches of the MT that the prefix accounts for.
    covered: tuple[Span, ...]
    move: Move | None


class Revision(NamedTuple):
    text: str
    # Where the validated and typed text stands in it.
    fixed: tuple[Span, ...]


class Alternatives(NamedTuple):
    """What the word at `mt` can become, the best first."""

    mt: Span
    texts: tuple[str, ...]
