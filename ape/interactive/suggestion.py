"""What a user is shown. Spans are [start, end) in characters of the Python strings."""

from typing import NamedTuple

from ape.search.derivation import Span


class Link(NamedTuple):
    """A word of the MT, and a word of the suggestion that stands for it."""

    mt: Span
    text: Span


class Move(NamedTuple):
    """The offer to bring `phrase` forward. It gives `text`, in which it ends at `cursor`."""

    phrase: str
    text: str
    cursor: int


class Suggestion(NamedTuple):
    text: str
    words: tuple[Span, ...]
    # Where the prefix, or the validated and typed text, stands in `text`.
    fixed: tuple[Span, ...]
    links: tuple[Link, ...]
    # The stretches of the MT that the fixed text accounts for.
    covered: tuple[Span, ...]
    # Only after a prefix: ways to go on, to be appended to it. The first is how `text` goes on.
    phrases: tuple[str, ...] = ()
    move: Move | None = None


class Alternatives(NamedTuple):
    """What the word at `mt` can become, the best first."""

    mt: Span
    texts: tuple[str, ...]
