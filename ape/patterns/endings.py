"""Carries a learnt term over to its other forms, where other terms show how the endings map."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from rapidfuzz.distance import Prefix

_SHORTEST_STEM = _LONGEST_ENDING = 3
_FEWEST_TIMES = 2


class Endings:
    """All words are folded."""

    def __init__(self) -> None:
        self.times: Counter[tuple[str, str]] = Counter()
        self._terms: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        # By the two endings of an old word: those of its new word, and the letter before them.
        self._maps: defaultdict[tuple[str, str], set[tuple[str, str, str]]] = defaultdict(set)

    def __bool__(self) -> bool:
        """Whether any endings are known to map."""
        return bool(self._maps)

    def copy(self) -> "Endings":
        other = Endings()
        other.times = self.times.copy()
        other._terms.update((stem, list(terms)) for stem, terms in self._terms.items())
        other._maps.update((endings, set(maps)) for endings, maps in self._maps.items())
        return other

    def add(self, swaps: Iterable[tuple[str, str, int]]) -> None:
        """(old word, new word, times)"""
        for old, new, times in swaps:
            before = self.times[old, new]
            self.times[old, new] += times
            # A change of form is grammar, and does not carry over to other forms.
            if before < _FEWEST_TIMES <= before + times and not _endings(old, new):
                self._add_term(old, new)

    def forms(self, word: str, is_written: Callable[[str], bool]) -> list[tuple[str, str, str]]:
        """(a known form, its correction, the word's own correction)"""
        found = []
        for old, new in self._terms.get(word[:_SHORTEST_STEM], ()):
            if old == word:
                return []
            # The stem leaves out at most an ending.
            if not old.startswith(word[:-_LONGEST_ENDING]):
                continue
            maps = self._maps.get(_endings(old, word) or ("", ""), ())
            made = {
                (new[: len(new) - len(dropped)] + added, new.endswith(letter + dropped))
                for dropped, added, letter in maps
                if new.endswith(dropped)
            }
            written = {form for form, _ in made if is_written(form)}
            # One reading only: that post-editors have written, or that follows the same letter.
            if len(certain := written or {form for form, fits in made if fits}) == 1:
                found.append((old, new, certain.pop()))
        return found

    def _add_term(self, old: str, new: str) -> None:
        terms = self._terms[old[:_SHORTEST_STEM]]
        for other in (one for one in terms if one[1][:_SHORTEST_STEM] == new[:_SHORTEST_STEM]):
            for first, second in ((other, (old, new)), ((old, new), other)):
                of_old, of_new = _endings(first[0], second[0]), _endings(first[1], second[1], 4)
                if of_old and of_new and first[0] != second[0] and first[1] != second[1]:
                    letter = first[1][-len(of_new[0]) - 1]
                    self._maps[of_old].add((*of_new, letter))
        terms.append((old, new))


def _endings(first: str, second: str, longest: int = _LONGEST_ENDING) -> tuple[str, str] | None:
    """Of two forms of one word."""
    stem = Prefix.similarity(first, second)
    if stem < _SHORTEST_STEM or max(len(first), len(second)) - stem > longest:
        return None
    return first[stem:], second[stem:]


def are_forms(first: str, second: str) -> bool:
    """Whether two words may be one, with other endings."""
    shorter, longer = sorted((first, second), key=len)
    is_extended = (
        len(shorter) > 1 and longer.startswith(shorter) and len(longer) == len(shorter) + 1
    )
    return first == second or is_extended or _endings(first, second, 4) is not None
