"""The white space that post-editors put between two tokens."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from unicodedata import category

import numpy as np
from numpy.typing import NDArray

from ape.ragged import Ragged
from ape.text.vocabulary import Vocabulary

# These open and close alike, so whether it is the first or second in its sentence tells which.
_PAIRED = frozenset("\"'`*")
_UNSPACED = re.compile(
    "[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u2e80-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]"
)
# Line breaks and tabs are layout, not spacing: they are neither learnt nor lost.
LAYOUT = re.compile("[\t-\r\x1c-\x1f\x85\u2028\u2029]")
_JOINING = ("Mn", "Mc", "Me", "Cf")
_ANY = "any"
_WORD = "a"


@lru_cache(maxsize=1 << 16)
def _edges(token: str) -> tuple[str, str]:
    """All that spacing depends on at the token's start and at its end."""

    def edge(character: str) -> str:
        if _UNSPACED.match(character) and character not in "、。「」『』《》【】":
            return "字"
        if character.isdigit():
            return "0"
        if character.isalpha() or (token[0].isalpha() and category(character) in _JOINING):
            return _WORD
        return character + "+" * (len(token) > 1)

    return edge(token[0]), edge(token[-1])


def edges_at(
    words: Sequence[str], position: int, places: dict[str, list[int]] | None = None
) -> tuple[str, str]:
    """`places`, kept between calls on one sentence, saves searching it again for each quote."""
    word = words[position]
    if word not in _PAIRED:
        return _edges(word)
    places = {} if places is None else places
    if word not in places:
        places[word] = [at for at, other in enumerate(words) if other == word]
    edge = f"{word}{bisect_left(places[word], position) % 2}"
    return edge, edge


def would_fuse(left: str, right: str) -> bool:
    """Whether two characters, side by side, would read as parts of one word."""
    return all(side.isalnum() and not _UNSPACED.match(side) for side in (left, right))


def learnt_gap(code_point: int) -> str:
    """What to write where a post-edit had this one of `Tokeniser.gaps`."""
    return LAYOUT.sub(" ", chr(code_point)) if code_point else ""


class Spacing:
    """`gaps` maps "end of one token, tab, start of the next" to the commonest gap between them."""

    def __init__(self, gaps: dict[str, str]) -> None:
        self.gaps = gaps

    def between(self, left: str, right: str) -> str:
        gap = self.gaps.get(f"{left}\t{right}")
        if gap is not None:
            return gap
        if left == right == _WORD:
            return " "
        # A mark that clings to a word is taken to cling to anything.
        after, before = self.gaps.get(f"{left}\t{_ANY}"), self.gaps.get(f"{_ANY}\t{right}")
        if after is None and before is None:
            return "" if left == right == "字" else " "
        return "" if "" in (after, before) else max(before or " ", after or " ")

    def join(self, words: Sequence[str]) -> str:
        edges = [edges_at(words, position) for position in range(len(words))]
        gaps = [self.between(left[1], right[0]) for left, right in pairwise(edges)]
        return "".join(word + gap for word, gap in zip(words, [*gaps, ""], strict=False))

    @classmethod
    def learn(cls, sentences: Ragged, gaps: NDArray[np.uint16], words: Sequence[str]) -> "Spacing":
        edges = Vocabulary()
        used, ids = np.unique(sentences.values, return_inverse=True)
        starts, ends = (
            edges.encode([_edges(words[word]) for word in used.tolist()])
            .values.reshape(-1, 2)[ids]
            .T
        )
        sentence = np.repeat(np.arange(len(sentences)), sentences.lengths)
        for word in used.tolist():
            if words[word] in _PAIRED:
                places = np.flatnonzero(sentences.values == word)
                rank = np.arange(len(places)) - np.searchsorted(sentence[places], sentence[places])
                starts[places] = ends[places] = edges.encode(
                    [[f"{words[word]}0", f"{words[word]}1"]]
                ).values[rank % 2]
        keys = ends[:-1].astype(np.int64) << 40 | starts[1:].astype(np.int64) << 16 | gaps[1:]
        keys, counts = np.unique(keys[sentence[1:] == sentence[:-1]], return_counts=True)

        seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            left, right = edges.decode([key >> 40, key >> 16 & 0xFFFFFF])
            gap = learnt_gap(key & 0xFFFF)
            seen[f"{left}\t{right}"][gap] += count
            if right in (_WORD, "字") and left != _WORD:
                seen[f"{left}\t{_ANY}"][gap] += count
            if left in (_WORD, "字") and right != _WORD:
                seen[f"{_ANY}\t{right}"][gap] += count
        return cls({junction: options.most_common(1)[0][0] for junction, options in seen.items()})
