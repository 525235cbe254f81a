"""Placeholders whose spaces or case an engine changed, put back as the source has them."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from ape.text.code_spans import CodeKind, find_code
from ape.text.edits import Edit
from ape.text.protected import compiled
from ape.text.spacing import LAYOUT, would_fuse
from ape.text.word_boundaries import WordBoundaries

_SYSTEMS = ("placeholder",)
_KINDS = (CodeKind.TAG, CodeKind.PLACEHOLDER, CodeKind.INLINE)
# In `50 % d'eau` and `5% s` the sign belongs to the number, and the letter to a word.
_PERCENTAGE = r"(?<=\d\h?)[%％]|[%％]\h\p{L}['’.]\p{L}"


def restored_placeholders(mt: str, source: str | None) -> list[Edit]:
    """Edits in the order of the text, made only where no other reading is possible."""
    codes = [code for code in find_code(source or "") if code.kind in _KINDS or code.text[0] == "&"]
    wanted = Counter(code.text for code in codes)
    if not wanted or source is None:
        return []
    intact = [code for code in find_code(mt) if code.text in wanted]
    missing = wanted - Counter(code.text for code in intact)
    if not missing:
        return []
    taken = {place for code in intact for place in range(code.start, code.end)}
    places = [place for place, character in enumerate(mt) if not character.isspace()]
    squeezed, alike = _squeezed(mt), Counter(map(_squeezed, wanted))
    after_space = {code.text for code in codes if source[code.start - 1 : code.start] == " "}
    whole, edits = {code[:2] for code in find_code(mt) if code.kind is not CodeKind.INLINE}, []
    # The longest first, since `{{ name}}` holds `{ name}`.
    for text in sorted(missing, key=len, reverse=True):
        spans = [
            (places[start], places[end - 1] + 1) for start, end in _find(squeezed, _squeezed(text))
        ]
        spans = [
            span for span in spans if taken.isdisjoint(range(*span)) and _stands_alone(mt, *span)
        ]
        if len(spans) > missing[text] or alike[_squeezed(text)] > 1:
            continue
        for start, end in spans:
            taken.update(range(start, end))
            # Where the source has spaces inside it too, one more means nothing.
            is_as_good = " " in text and mt[start:end].replace(" ", "") == text.replace(" ", "")
            if mt[start:end] != text and not (
                is_as_good and (start, end) in whole and end - start > len(text)
            ):
                # The engine that writes `file% s` has moved the space, not added one.
                moved = (
                    text in after_space
                    and text[0] in "%$:"
                    and would_fuse(mt[start - 1 : start], "a")
                )
                edits.append(Edit(start, end, mt[start:end], " " * moved + text, 1.0, _SYSTEMS))
    return sorted(edits, key=lambda edit: edit.start)


def _squeezed(text: str) -> str:
    """One character for each that is not white space: in lower case, and of ordinary width."""
    return "".join(map(_plain, "".join(text.split())))


@lru_cache(maxsize=1 << 14)
def _plain(character: str) -> str:
    return unicodedata.normalize("NFKC", character).lower()[0]


def _find(text: str, part: str) -> Iterator[tuple[int, int]]:
    end = 0
    while (start := text.find(part, end)) >= 0:
        end = start + len(part)
        yield start, end


def _stands_alone(mt: str, start: int, end: int) -> bool:
    words = WordBoundaries(mt, mt)
    return not (
        words.joins_letters(start)
        or words.joins_letters(end)
        or LAYOUT.search(mt, start, end)
        or compiled(_PERCENTAGE).match(mt, start)
    )
