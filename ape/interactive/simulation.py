"""Simulated users, who want a reference word for word (Domingo, Peris and Casacuberta 2016)."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ape.interactive.session import Session
from ape.interactive.template import Fixed
from ape.search.nbest import Span
from ape.text.tokeniser import Tokeniser

_PLACE_CURSOR = _ACCEPT = 1


class Effort(NamedTuple):
    typed_words: int
    mouse_actions: int
    last_suggestion: str


def post_edit(text: str, reference: str, tokeniser: Tokeniser) -> Effort:
    """Without help: keeps the most words that can stay, and types over the rest."""
    words, wanted = tokeniser.words(text), tokeniser.words(reference)
    shared = _shared_words(words, wanted)
    mouse = sum(
        _selecting(len(extra)) or _PLACE_CURSOR
        for extra, missing in _between(shared, len(words), len(wanted))
        if extra or missing
    )
    return Effort(len(wanted) - len(shared), mouse + _ACCEPT, text)


def edit_by_prefixes(session: Session, reference: str, tokeniser: Tokeniser) -> Effort:
    """Types the first wrong word. All after it is suggested anew."""
    wanted = Fixed.of(reference, tokeniser)
    text, done, typed = session.first, 0, 0
    while True:
        rest = _after(text, wanted, done, tokeniser).words
        agreed = _common_start(rest, wanted.words[done:])
        done += agreed
        if done == len(wanted.words):
            mouse = typed * _PLACE_CURSOR + _selecting(len(rest) - agreed) + _ACCEPT
            return Effort(typed, mouse, text)
        start, end = wanted.spans[done]
        text = session.revise(reference[:end], [(0, start)], typed=(start, end)).text
        done, typed = done + 1, typed + 1


def edit_by_segments(session: Session, reference: str, tokeniser: Tokeniser) -> Effort:
    """Validates what is right, deletes where nothing is missing, types the first missing word."""
    wanted = Fixed.of(reference, tokeniser)
    text, done, typed, mouse = session.first, 0, 0, _ACCEPT
    validated: set[int] = set()
    while True:
        rest, to_do = _after(text, wanted, done, tokeniser), wanted.words[done:]
        shared = _shared_words(rest.words, to_do, {at - done for at in validated})
        new = [(i, j) for i, j in shared if done + j not in validated]
        mouse += sum(map(_selecting, _run_lengths(new)))
        validated.update(done + j for _, j in new)
        stretches = list(_between(shared, len(rest.words), len(to_do)))
        needless = [extra for extra, missing in stretches if not missing]
        mouse += sum(_selecting(len(extra)) for extra in needless)
        mended = next((stretch for stretch in stretches if stretch[1]), None)
        if mended is None:
            return Effort(typed, mouse, text)

        # The typed word takes the place of the stretch's first word, if it has any.
        extra, missing = mended
        start, end = wanted.spans[done + missing.start]
        following = extra.start + bool(extra)
        cut = rest.spans[following][0] if following < len(rest.spans) else len(rest.text)
        text = f"{reference[:end]} {rest.text[cut:]}"
        moved = [(first + end + 1 - cut, last + end + 1 - cut) for first, last in rest.spans]
        kept: list[Span] = [(0, start), *(moved[i] for i, _ in shared if i >= following)]
        deleted = [moved[i] for extra in needless for i in extra if i >= following]
        text = session.revise(text, kept, deleted, (start, end)).text
        done, typed, mouse = done + missing.start + 1, typed + 1, mouse + _PLACE_CURSOR


def _selecting(words: int) -> int:
    """One click takes a word, and two a longer span."""
    return min(words, 2)


def _after(text: str, wanted: Fixed, done: int, tokeniser: Tokeniser) -> Fixed:
    """The text after the words that are done, which it starts with byte for byte."""
    return Fixed.of(text[wanted.spans[done - 1][1] :] if done else text, tokeniser)


def _common_start(first: Sequence[str], second: Sequence[str]) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))


def _shared_words(
    words: Sequence[str], wanted: Sequence[str], validated: Collection[int] = ()
) -> list[tuple[int, int]]:
    """A longest common subsequence, among those that keep the validated words of `wanted`."""
    worth = [len(wanted) + 1 if j in validated else 1 for j in range(len(wanted))]
    best = [[0] * (len(wanted) + 1) for _ in range(len(words) + 1)]
    for i in reversed(range(len(words))):
        for j in reversed(range(len(wanted))):
            paired = best[i + 1][j + 1] + worth[j] if words[i] == wanted[j] else 0
            best[i][j] = max(paired, best[i + 1][j], best[i][j + 1])
    shared, i, j = [], 0, 0
    while best[i][j]:
        if words[i] == wanted[j] and best[i][j] == best[i + 1][j + 1] + worth[j]:
            shared.append((i, j))
            i, j = i + 1, j + 1
        elif best[i][j] == best[i + 1][j]:
            i += 1
        else:
            j += 1
    return shared


def _between(
    shared: list[tuple[int, int]], words: int, wanted: int
) -> Iterator[tuple[range, range]]:
    """Before each shared word, and at the end: the words that are extra, and those missing."""
    for (i, j), (next_i, next_j) in pairwise([(-1, -1), *shared, (words, wanted)]):
        yield range(i + 1, next_i), range(j + 1, next_j)


def _run_lengths(pairs: list[tuple[int, int]]) -> list[int]:
    lengths: list[int] = []
    for at, (i, j) in enumerate(pairs):
        if at and pairs[at - 1] == (i - 1, j - 1):
            lengths[-1] += 1
        else:
            lengths.append(1)
    return lengths
