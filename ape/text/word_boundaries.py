"""Where words begin and end, also in scripts that are written without spaces."""

import re
from bisect import bisect_left, bisect_right
from functools import cached_property

from ape.text.code_spans import ACCELERATOR, find_code, masked
from ape.text.protected import compiled
from ape.text.tokeniser import FIRST_UNSPACED, UNSPACED

_JOINER = r"\p{M}\u00ad\u200c\u200d"
# Letters of the scripts with spaces. Korean stands apart: its particles cling to foreign words.
LETTER = rf"[\p{{L}}--[{UNSPACED}\p{{Hangul}}]]"
_RUN = rf"[[{UNSPACED}]&&[\p{{L}}\p{{M}}]]"
_IN_RUN = f"(?<={_RUN}){_RUN}"
_PART = rf"[{LETTER}{_JOINER}\d]"
_INSIDE_WORD = "|".join(
    [
        rf"(?<=\S)(?=[{_JOINER}])",
        # Digits alone are no word, and nor is a number with its unit: `10km`.
        rf"(?<={_PART})(?={_PART})(?!(?<=\d)(?<=(?<!{_PART})\d{{1,30}})"
        rf"(?:\d|{LETTER}{{1,4}}(?!{LETTER})))",
        rf"(?<={_PART})(?={ACCELERATOR})|(?<={_PART}&)(?=\p{{Ll}})",
        r"(?<=\p{Hangul})(?=\p{Hangul})",
    ]
)
# ICU's Chinese dictionary also lists phrases that start with a pronoun, such as 你的 and 你想.
_PRONOUN = re.compile("[你妳您][们們]?|[我他她它][们們]?(?=[的是在有要想会會将將])")
# And it lacks many nouns that end in a suffix, such as 服务器.
_SUFFIXES = ("器", "机", "機", "员", "員", "者")
# ICU counts in UTF-16. An ideograph of one unit stands in for each that takes two.
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")
_RARE_IDEOGRAPH = "\u3400"


class WordBoundaries:
    """Answers for single places, and opens the dictionary only for one that needs it."""

    def __init__(self, text: str, prose: str | None = None) -> None:
        """`prose` is the text with its code masked, if that is at hand."""
        self._prose = masked(text, find_code(text)) if prose is None else prose

    def __contains__(self, place: int) -> bool:
        if self.joins_letters(place):
            return False
        if self._prose[place : place + 1] < FIRST_UNSPACED or not compiled(_IN_RUN).match(
            self._prose, place
        ):
            return True
        cuts = self._dictionary_cuts
        return bisect_left(cuts, place) < bisect_right(cuts, place)

    def joins_letters(self, place: int) -> bool:
        """Whether the place is inside a word as anyone can see, without a dictionary."""
        if place == 0 or " " in self._prose[place - 1 : place + 1]:
            return False
        return compiled(_INSIDE_WORD).match(self._prose, place) is not None

    def widened(self, start: int, end: int) -> tuple[int, int]:
        """The least span of whole words that holds this one."""
        while start not in self:
            start -= 1
        while end not in self:
            end += 1
        return start, end

    @cached_property
    def _dictionary_cuts(self) -> list[int]:
        spaced = len(compiled(f"{_RUN}(?= {_RUN})").findall(self._prose))
        runs = list(compiled(f"{_RUN}{{2,}}").finditer(self._prose))
        # Segmented words have few characters; Thai spaces only its clauses.
        if spaced >= 2 and 4 * spaced > sum(len(run[0]) - 1 for run in runs):
            return []
        from icu4py.breakers import WordBreaker

        cuts: list[int] = []
        for run in runs:
            letters = _ASTRAL.sub(_RARE_IDEOGRAPH, run[0])
            for start, end in WordBreaker(letters, "en").segments():
                if start and letters[start:end] in _SUFFIXES:
                    cuts.pop()
                if (pronoun := _PRONOUN.match(letters, start, end)) and pronoun.end() < end:
                    cuts.append(run.start() + pronoun.end())
                cuts.append(run.start() + end)
        return cuts


def word_boundaries(text: str) -> list[int]:
    """Every place, from 0 to the text's length, at which an edit may start or end."""
    boundaries = WordBoundaries(text)
    return [place for place in range(len(text) + 1) if place in boundaries]


def whole_words(text: str, start: int, end: int) -> tuple[int, int]:
    """The span, widened to whole words. For many spans of one text, keep a `WordBoundaries`."""
    return WordBoundaries(text).widened(start, end)
