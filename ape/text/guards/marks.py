"""Punctuation stays clean: in pairs, not doubled, and not mistaken for other marks."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ape.text.code_spans import MARKUP
from ape.text.guards.change import Change, Fault, Wording
from ape.text.protected import compiled, matches_at
from ape.text.word_boundaries import LETTER

_BRACKETS = dict(zip("([{（［｛【〔〈《〖", ")]}）］｝】〕〉》〗", strict=True))
# Each opening mark, with the marks that close it in some language.
_CLOSED_BY = _BRACKETS | {
    **{'"': '"', "“": "”", "„": "“”", "”": "”“", "«": "»", "»": "«»", "「": "」", "『": "』"},
    **{"'": "'", "‘": "’", "‚": "‘’", "’": "’", "‹": "›", "›": "‹›", "＂": "＂", "〝": "〞〟"},
    **{"¿": "?", "¡": "!", "`": "`", "*": "*"},
}
_OPENED_BY = {
    closer: [opener for opener in _CLOSED_BY if closer in _CLOSED_BY[opener]]
    for closer in "".join(_CLOSED_BY.values())
}
_MARKS = "".join(f"\\{mark}" for mark in sorted({*_CLOSED_BY, *_OPENED_BY} - {*"*'’‘"}))
_WORD = rf"[{LETTER}\p{{M}}\d]"
# Between letters, or before a suffix as in `%s's`, it is an apostrophe.
_PAIRED = rf"[{_MARKS}]|(?<!\*)\*(?=\*(?!\*))|(?!(?<={_WORD}|[\ufffc).]).{LETTER})['’‘]"
_MAY_BE_PAIRED = re.compile(f"[{_MARKS}*'’‘]")
_ELIDED = rf"(?<={_WORD}).|.(?:{LETTER}{{1,2}}|\d\d+s?)(?!{_WORD})"
_BEFORE_OPENING = "([{（“„«‘"
_AFTER_CLOSING = ")]}）.,;:!?。，、；：！？।"

_COMMA, _STOP = "[,，、،]", "[.。．।۔։።]"
_ENDS = "[?!？！؟]"
_DOUBLED = "|".join(
    [
        rf"(?P<comma>{_COMMA}\h?(?:{_COMMA}|[;；:：]|{_ENDS})|[;；:：]\h?{_COMMA})",
        # Three stops are an ellipsis.
        rf"(?P<stop>(?<!\.\h?)(?:{_STOP}|{_COMMA}|{_ENDS}|[;；:：])\h?{_STOP}(?!\h?\.|\d)|\.{{4}})",
        r"(?P<question>[?？؟]\h?[?？؟]|¿\h?¿)|(?P<exclamation>[!！]\h?[!！]|¡\h?¡)",
        r"(?P<colon>[;；:：؛]\h?[;；:：؛])|(?P<dash>(?!—\h—)[-–—]\h[-–—])|(?P<apostrophe>['’]['’])",
        r"""(?P<quote>«\h?«|»\h?»|„\h?„|““|””|""|「「|」」)""",
        r"(?P<empty>\(\h?\)|（）|«»|„\h?“|“”|「」)",
        rf"(?P<opening>^{_COMMA})",
        r"(?P<space>\h\h)|(?P<edge>^\h|\h\Z)",
    ]
)
# A mark or space that stands first or before another, and a last space. Not the usual `, and`.
_MAY_BE_DOUBLED = re.compile(
    r"\W(?:(?<=^.)|(?!\w)(?!(?<=[.,;:!?]) \w)(?:(?=.)|(?<=\s)))", re.DOTALL
)
# What a stroke or stop is when it is no punctuation, and what it must not become.
_MISTAKEN = [
    (r"(?m)(?<=^\h*)-(?=\h)|(?<![\w-]|\d\h)-(?=\p{Sc}?\d)", frozenset("‐‑‒–—―")),
    (r"(?m)(?<=^\h*\d{1,3}(?:\.\d{1,3}){0,4})\.(?=\h)", frozenset("।॥。۔։።")),
]


class _Pairing(NamedTuple):
    """Places of marks. A `stray` may need no partner: an apostrophe or an inch mark."""

    pairs: list[tuple[int, int]]
    unpaired: list[int]
    stray: list[int]


def _pairing(wording: Wording) -> _Pairing:
    text = wording.prose
    pairing = _Pairing([], [], [])
    waiting: defaultdict[str, list[int]] = defaultdict(list)
    places = [match.start() for match in matches_at(_MAY_BE_PAIRED, _PAIRED, text)]
    for number, place in enumerate(places):
        mark = text[place]
        opens, closes = _sides(text, place)
        # Marks that do not nest, as in `(a "b) c"`, still pair.
        openers = [waiting[opener][-1] for opener in _OPENED_BY.get(mark, ()) if waiting[opener]]
        inch = mark == '"' and text[place - 1 : place].isdigit()
        if inch and openers and _closing_follows(text, places[number + 1 : number + 2]):
            pairing.stray.append(place)
        elif closes and openers:
            pairing.pairs.append((waiting[text[max(openers)]].pop(), place))
        elif inch:
            pairing.stray.append(place)
        elif mark == '"' and closes and any(waiting[opener] for opener in "“„«「"):
            # Nothing shows that it opens a quote within a quote, so it ends the outer one badly.
            pairing.unpaired.append(place)
        elif opens and mark in _CLOSED_BY:
            waiting[mark].append(place)
        elif mark not in "?!":
            pairing.unpaired.append(place)
    left = sorted([*pairing.unpaired, *(place for places in waiting.values() for place in places)])
    elided = {p for p in left if text[p] in "'’" and compiled(_ELIDED).match(text, p)}
    return _Pairing(pairing.pairs, [p for p in left if p not in elided], [*pairing.stray, *elided])


def _sides(text: str, place: int) -> tuple[bool, bool]:
    """Whether, by what stands beside it, the mark can open and whether it can close."""
    mark, end = text[place], place + 1 + (text[place] == "*")
    if mark in _BRACKETS or mark in _BRACKETS.values() or mark in "¿?¡!「」『』":
        return True, True
    before, after = text[place - 1 : place] or " ", text[end : end + 1] or " "
    if mark == "*":
        return not after.isspace(), not before.isspace()
    free_before = before.isspace() or before in _BEFORE_OPENING
    free_after = after.isspace() or after in _AFTER_CLOSING
    if mark in "”»’›":
        opens = (free_before or before == MARKUP) and not after.isspace()
    elif mark == "'" and compiled(_WORD).match(before):
        opens = False
    else:
        opens = free_before or not after.isspace() or mark == "«"
    return opens, free_after or not free_before


def _closing_follows(text: str, places: list[int]) -> bool:
    """Whether the next mark, if there is one, is a straight quote that can only close."""
    return any(
        text[p] == '"' and _sides(text, p) == (False, True) and not text[p - 1].isdigit()
        for p in places
    )


def unpaired_marks(change: Change) -> Iterator[Fault]:
    old, new = change.old.read(_pairing), _pairing(change.new)
    if not new.unpaired and len(new.stray) == len(old.stray):
        return

    def family(wording: Wording, place: int) -> str:
        mark = wording.prose[place]
        return (
            "("
            if mark in _BRACKETS or mark in _BRACKETS.values()
            else mark
            if mark in "¿¡`*"
            else '"'
        )

    def counted(wording: Wording | None) -> Counter[str]:
        unpaired = wording.read(_pairing).unpaired if wording else []
        return Counter(family(wording, place) for place in unpaired if wording)

    # A quote may go on in the next segment, and then the source has one unpaired too.
    excess = counted(change.new) - (counted(change.old) | counted(change.source))
    blamed = [place for place in new.unpaired if family(change.new, place) in excess]
    more_stray, more_pairs = len(new.stray) - len(old.stray), len(new.pairs) - len(old.pairs)
    if more_stray > 0 > more_pairs:
        blamed += new.stray
    elif more_stray < 0 < more_pairs and len(new.unpaired) >= len(old.unpaired):
        for place in old.stray:
            if change.old.prose[place] == '"':
                yield Fault("inch mark", change.in_old.overlapping(place, place + 1))
    if blamed:
        yield from _half_changed(change, old, blamed)


def _half_changed(change: Change, old: _Pairing, places: list[int]) -> Iterator[Fault]:
    """Blames the edits that wrote the marks at these places, or that changed their partners."""
    beside_edit: defaultdict[int, list[int]] = defaultdict(list)
    beside_place: dict[int | None, list[int]] = {}
    for pair in old.pairs:
        edits = [edit for place in pair for edit in change.in_old.overlapping(place, place + 1)]
        for edit in edits:
            beside_edit[edit] += edits
        for place in pair:
            end = change.moved(place + 1)
            beside_place[end and end - 1] = edits
    faults = []
    for place in places:
        writers = change.in_new.overlapping(place, place + 1)
        suspects = [*writers, *(other for edit in writers for other in beside_edit[edit])]
        if suspects := suspects or beside_place.get(place, []):
            faults.append(Fault("unpaired mark", suspects))
    # An edit may also have upset a pair from afar, or by the spaces around a quote.
    near = [edit for place in places for edit in change.in_new.touching(place, place + 1)]
    yield from faults or [Fault("unpaired mark", near)]


def doubled_marks(change: Change) -> Iterator[Fault]:
    if not (after := _doubles(change.new)):
        return
    before = change.old.read(_doubles)
    allowed = Counter(kind for _, _, kind in before)
    if change.source:
        # Two spaces in the source are no reason to leave two where a word was deleted.
        allowed |= Counter(kind for _, _, kind in change.source.read(_doubles) if kind != "space")
    if excess := Counter(kind for _, _, kind in after) - allowed:
        for kind, suspects in change.difference(before, after)[1]:
            if kind in excess:
                yield Fault(
                    "doubled space" if kind in ("space", "edge") else "doubled mark", suspects
                )


def _doubles(wording: Wording) -> list[tuple[int, int, str]]:
    return [(*m.span(), m.lastgroup) for m in matches_at(_MAY_BE_DOUBLED, _DOUBLED, wording.prose)]


def mistaken_marks(change: Change) -> Iterator[Fault]:
    """A minus or a list's dash made a dash of the text, or a list number's stop a sentence's."""
    for pattern, wrong in _MISTAKEN:
        writers = {n for n, edit in enumerate(change.edits) if not wrong.isdisjoint(edit.new)}
        for match in compiled(pattern).finditer(change.old.prose) if writers else ():
            for number in writers.intersection(change.in_old.overlapping(*match.span())):
                edit = change.edits[number]
                if edit.new.count(match[0]) < edit.old.count(match[0]):
                    yield Fault("mistaken mark", [number])
