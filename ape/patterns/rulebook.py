"""What was learnt, as rules that a person can read: their conditions, counts and examples."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ape.metrics.effort import typed_words
from ape.patterns.casebook import ANY, BROAD, LEFT, RIGHT, Case, Casebook, Fates, Shown
from ape.patterns.cells import Cells
from ape.patterns.habits import Habits
from ape.patterns.judge import HARM_COST
from ape.patterns.repeats import REPEAT
from ape.patterns.rule_words import ANYWHERE, Condition, RuleKind, condition_at, in_words, kind_of
from ape.patterns.switches import Switch, rule_id, wording
from ape.text.casing import lower, uncapitalise
from ape.text.edits import Correction, Edit
from ape.text.rendering import without_shared_space

# Counts are of this many of the latest places.
_DEPTH = 1000
# Most edits can be dismissed on far fewer.
_FIRST_DEPTH, _LEAST_DEEP_SHARE = 100, 0.2
# So many of them are read as text.
_SAMPLE, _EXAMPLE_DEPTH = 20, 100
_LEAST_SHARE = 0.5
# Below this share a condition is looked for in the source, and it must reach the second.
_UNSURE_SHARE, _SURE_SHARE = 0.7, 0.8
_FEWEST_FOR_SOURCE = 5
# A rule is no rule of its own if better ones cover this share of the places where it was made.
_COVERED = 0.7
# Of two readings that save about as much, the one without a condition is shown.
_GENERAL_BONUS = 1.3
# A place is its case and its first cell, in one number.
_CELL_BITS = 16
# The context of a reading whose condition is a source word.
_SOURCE = -1
_SOURCE_WORD = re.compile(r"[^\W\d_]{4,}")
_NO_CASE = Case("", "", None, "", 0)


class ListedRule(NamedTuple):
    """`example` is empty for a rule that is known only from its switch."""

    id: str
    old: str
    new: str
    kind: RuleKind
    condition: str
    made: int
    not_made: int
    confidence: float
    switch: Switch
    example: Case


class Reason(NamedTuple):
    rule: str | None
    text: str


class _Reading(NamedTuple):
    """An edit under one condition, with the places where that held, the latest first."""

    shown: Shown
    old: str
    new: str
    places: NDArray[np.int64]
    made: list[int]
    kept: int
    source_word: str = ""

    @property
    def streak(self) -> int:
        """How often it was made since it was last not."""
        pairs = zip(self.made, self.places.tolist(), strict=False)
        return next((n for n, (made, seen) in enumerate(pairs) if made != seen), len(self.made))

    @property
    def holds(self) -> bool:
        made = len(self.made)
        # Two long sentences that differ little are one piece of evidence.
        if made < (3 if len(self.old.split()) > 2 or len(self.new.split()) > 3 else 2):
            return False
        if made >= _LEAST_SHARE * len(self.places) and made > HARM_COST * self.kept:
            return True
        # A client may have changed a term of late.
        is_term = self.shown.figure == ANY and len(self.old) > 3
        return is_term and self.streak >= (2 if made < 5 else 4)

    @property
    def saved(self) -> float:
        return max(len(self.made) - HARM_COST * self.kept, 1)

    @property
    def use(self) -> float:
        """The times made, by how reliably."""
        return len(self.made) ** 2 / len(self.places)

    def cells(self, places: Sequence[int]) -> list[list[int]]:
        """Those that it takes at each place: the tokens, or else the gap."""
        size = self.shown.end - self.shown.begin
        steps = [step for step in range(size) if (self.shown.begin + step) % 2 or size == 1]
        return [[place + step for step in steps] for place in places]


def rules(habits: Habits) -> list[ListedRule]:
    """The most useful first."""
    by_id: defaultdict[str, list[_Reading]] = defaultdict(list)
    claimed: set[int] = set()
    for one in sorted(_holding(habits.book), key=_precedence):
        cells = one.cells(one.made)
        if sum(not claimed.isdisjoint(some) for some in cells) < _COVERED * len(cells):
            by_id[rule_id(one.old, one.new, habits.language)].append(one)
            claimed.update(*cells)
    ranked = sorted(by_id.values(), key=lambda some: -sum(one.use for one in some))
    listed = _with_partners([_rule(habits, some) for some in ranked], ranked)
    for rule, switch, old, new in habits.switches.by_rule.values():
        if rule not in by_id:
            kind = kind_of(old, new, [], habits.language)
            listed.append(ListedRule(rule, old, new, kind, "anywhere", 0, 0, 0, switch, _NO_CASE))
    return listed


def conflicts(habits: Habits) -> list[list[ListedRule]]:
    """Wording that is corrected in several ways, none of which is rare beside the first."""
    book, language = habits.book, habits.language
    general = [one for one in _recurring(book) if one[0].figure == ANY]
    olds = Counter(
        lower(old.strip(), language) for _, old, new in general if old.strip() and new.strip()
    )
    readings = (
        _reading(book, *one) for one in general if olds[lower(one[1].strip(), language)] > 1
    )
    by_old: defaultdict[tuple[str, Condition], list[_Reading]] = defaultdict(list)
    for one in sorted(filter(None, readings), key=lambda one: -len(one.made)):
        old, new = wording(one.old, one.new, language)
        # An opening quote and a closing one are different wordings.
        rivals = by_old[lower(old, language), _condition(book, one)]
        others = [wording(other.old, other.new, language)[1] for other in rivals]
        # A part of a longer correction is no other correction.
        is_part = any(new in other or other in new for other in others) or any(
            2 * len(set(one.made) & set(other.made)) > len(one.made) for other in rivals
        )
        if new.strip() and not is_part and 5 * len(one.made) >= len((rivals or [one])[0].made):
            rivals.append(one)
    found = [
        some
        for some in by_old.values()
        if len(some) > 1 and 3 * sum(len(one.made) for one in some) >= len(some[0].places)
    ]
    found.sort(key=lambda some: -len(some[1].made))
    return [[_rule(habits, [one]) for one in some] for some in found]


def reason(habits: Habits, correction: Correction, edit: Edit) -> Reason:
    for system, text in (
        ("glossary", "the glossary asks for it"),
        ("termbase", "the termbase asks for it"),
        ("placeholder", "the source has the placeholder so"),
    ):
        if system in edit.systems:
            return Reason(None, text)
    own = rule_id(edit.old, edit.new, habits.language)
    if habits.switches.demands(edit.old, edit.new):
        return Reason(own, "its rule is set to hold always")
    if REPEAT in edit.systems:
        earlier = habits.repeats_of(correction.mt, None)
        return Reason(
            own,
            f"this segment was post-edited so {_where(earlier[-1]) if earlier else 'in training'}",
        )
    cells = Cells(correction.mt, habits.language)
    begin, end, fates = habits.book.fates(cells, edit, _DEPTH)
    tallies = [(context, *_tally(fates, context)) for context in (ANY, BROAD, LEFT, RIGHT)]
    if not any(made for _, made, _, _ in tallies):
        return Reason(
            own, "not among the latest post-edits in just this form; it follows from others"
        )
    usual = (one for one in tallies if one[1] > max(_LEAST_SHARE * one[3], 1))
    context, made, _, seen = next(usual, max(tallies, key=lambda one: one[1] / (one[3] + 1)))
    last = habits.book.cases[fates.cases[fates.made & (fates.shares & context != 0)][0]]
    is_general = context == ANY and (edit.old.strip() != "")
    condition = "" if is_general else " " + in_words([condition_at(cells, begin, end, context)])
    times = "once" if made == 1 else f"{made:,} times"
    return Reason(own, f"made {times} of {seen:,}{condition}; last {_where(last)}")


def find_cases(habits: Habits, correction: Correction, edit: Edit) -> list[Case]:
    """Those that made the edit: first with its neighbours, and then the latest."""
    found = habits.repeats_of(correction.mt, None)[::-1] if REPEAT in edit.systems else []
    *_, fates = habits.book.fates(Cells(correction.mt, habits.language), edit, _EXAMPLE_DEPTH)
    likeness = (fates.shares & LEFT != 0).astype(np.int64) + (fates.shares & RIGHT != 0)
    made = fates.cases[fates.made][np.argsort(-likeness[fates.made], kind="stable")]
    return list(dict.fromkeys([*found, *map(habits.book.cases.__getitem__, made.tolist())]))


def wording_of(habits: Habits, rule: str) -> tuple[str, str]:
    """The old and the new text. Both are empty for an edit that has not recurred."""
    if (switched := habits.switches.by_rule.get(rule)) and (switched.old or switched.new):
        return switched.old, switched.new
    for shown, old, new in _recurring(habits.book):
        if rule_id(old, new, habits.language) == rule:
            return _as_listed(habits.book, shown, old, new, [])
    return "", ""


def _where(case: Case) -> str:
    return f"in {case.dump}, {'entry' if case.dump.endswith('.journal') else 'line'} {case.line}"


def _tally(fates: Fates, context: int) -> tuple[int, int, int]:
    own = fates.shares & context != 0
    return int((fates.made & own).sum()), int((fates.kept & own).sum()), int(own.sum())


def _recurring(book: Casebook) -> Iterator[tuple[Shown, str, str]]:
    for shown in book.recurring():
        mt, pe, *_ = book.cases[shown.case]
        added = pe.strip()[shown.new_start : shown.new_stop]
        old, new = without_shared_space(mt.strip(), shown.start, shown.stop, added, None, ())[2:4]
        # A quote that only lost or found its other half counts as an edit in the book.
        if old != new:
            yield shown, old, new


def _holding(book: Casebook) -> Iterator[_Reading]:
    """An edit that holds anywhere, or for a source word, is not read under its neighbours."""
    settled = set()
    for shown, old, new in sorted(_recurring(book), key=lambda one: one[0].figure != ANY):
        key = wording(old, new, book.language)
        if shown.figure != ANY and key in settled:
            continue
        if (one := _reading(book, shown, old, new)) is None:
            continue
        if shown.figure == ANY and len(one.made) < _UNSURE_SHARE * len(one.places):
            one = _by_source(book, one) or one
        if one.holds:
            yield one
            is_sure = len(one.made) >= _UNSURE_SHARE * len(one.places)
            settled |= {key} if shown.figure == ANY and is_sure and old.strip() else set()


def _reading(book: Casebook, shown: Shown, old: str, new: str) -> _Reading | None:
    """None for an edit that was made in one segment only, however often that came."""
    one = _read(book, shown, old, new, _FIRST_DEPTH)
    if len(one.places) >= _FIRST_DEPTH and len(one.made) >= _LEAST_DEEP_SHARE * len(one.places):
        one = _read(book, shown, old, new, _DEPTH)
    return one if len({case.mt for case in _cases(book, one.made[:_SAMPLE])}) > 1 else None


def _read(book: Casebook, shown: Shown, old: str, new: str, depth: int) -> _Reading:
    fates = book.own_fates(shown, depth)
    own = fates.shares & shown.figure != 0
    places = (fates.cases.astype(np.int64) << _CELL_BITS | fates.begins)[own]
    made = places[fates.made[own]].tolist()
    return _Reading(shown, old, new, places, made, int(np.count_nonzero(fates.kept[own])))


def _by_source(book: Casebook, one: _Reading) -> _Reading | None:
    """Under the source word that goes with the edit and seldom without it, if there is one."""
    if len(one.made) < _FEWEST_FOR_SOURCE or not any(map(str.isalpha, one.old)):
        return None

    sample = [(case.source or "").lower() for case in _cases(book, one.made[:_SAMPLE])]
    counts = Counter(chain.from_iterable(dict.fromkeys(_SOURCE_WORD.findall(s)) for s in sample))
    for word, count in counts.most_common(2):
        if count >= _SURE_SHARE * len(sample):
            sources = (case.source or "" for case in _cases(book, one.places.tolist()))
            places = one.places[[word in source.lower() for source in sources]]
            made = sorted(set(one.made).intersection(places.tolist()), reverse=True)
            if len(made) >= _SURE_SHARE * len(places):
                shown = one.shown._replace(figure=_SOURCE)
                kept = min(one.kept, len(places) - len(made))
                return _Reading(shown, one.old, one.new, places, made, kept, word)
    return None


def _precedence(one: _Reading) -> float:
    """Of readings of the same places, the longer edit is the whole one."""
    words = max(len(typed_words(one.old)), len(typed_words(one.new)), 1)
    return float(-one.saved * words**0.5 * (_GENERAL_BONUS if one.shown.figure == ANY else 1))


def _rule(habits: Habits, readings: list[_Reading]) -> ListedRule:
    book, first = habits.book, readings[0]
    conditions = [_condition(book, one) for one in readings]
    made = len(set().union(*(one.made for one in readings)))
    seen = len(set().union(*(one.places.tolist() for one in readings)))
    cases = _cases(book, first.made[:_SAMPLE])
    old, new = _as_listed(book, first.shown, first.old, first.new, cases)
    if any(map(str.isalpha, old + new)):
        old, new = old.strip(), new.strip()
    own = rule_id(first.old, first.new, habits.language)
    confidence = max((made + 1) / (seen + 2), first.streak / (first.streak + 2))
    return ListedRule(
        own,
        old,
        new,
        kind_of(old, new, cases, habits.language),
        in_words([ANYWHERE] if ANYWHERE in conditions else conditions),
        made,
        seen - made,
        round(confidence, 2),
        habits.switches.state(own, old, new),
        cases[0],
    )


def _with_partners(listed: list[ListedRule], readings: list[list[_Reading]]) -> list[ListedRule]:
    """A word's rule that was made only beside another word's says so."""
    firsts = [some[0] for some in readings]
    owners = {
        place: number
        for number, one in enumerate(firsts)
        if any(map(str.isalpha, one.old)) and len(readings[number]) == 1
        for place in one.made
    }
    for number, one in enumerate(firsts):
        # The next token starts a gap after this edit's end.
        after = [owners.get(place + one.shown.end - one.shown.begin + 1) for place in one.made]
        if owners.get(one.made[0]) == number and after[0] is not None and set(after) == {after[0]}:
            for own, other in ((number, after[0]), (after[0], number)):
                if len(firsts[own].made) == len(after):
                    partner = f"“{listed[other].old}” → “{listed[other].new}”"
                    condition = f"{listed[own].condition}, along with {partner}"
                    listed[own] = listed[own]._replace(
                        condition=condition.removeprefix("anywhere, ")
                    )
    return listed


def _condition(book: Casebook, one: _Reading) -> Condition:
    if one.source_word:
        return Condition("where the source has", f"“{one.source_word}”")
    case, begin, end = one.shown[:3]
    if one.shown.figure == ANY and any(map(str.isalpha, one.old)):
        return ANYWHERE
    return condition_at(Cells(book.cases[case].mt, book.language), begin, end, one.shown.figure)


def _as_listed(
    book: Casebook, shown: Shown, old: str, new: str, cases: Sequence[Case]
) -> tuple[str, str]:
    """Without capitals that only the example has. `cases` are others that made the edit."""
    small_old, small_new = (uncapitalise(side, book.language) for side in (old, new))
    if small_old in (old, small_new):
        return old, new
    if any(small_old in case.mt and small_new in case.pe for case in cases):
        return small_old, small_new
    # A name, or a German noun, has its capital inside sentences too.
    inside = (case.pe[: max(case.pe.find(new), 0)].rstrip()[-1:].islower() for case in cases)
    opens = Cells(book.cases[shown.case].mt, book.language).opens_sentence(shown.begin)
    return (small_old, small_new) if opens and not any(inside) else (old, new)


def _cases(book: Casebook, places: Sequence[int]) -> list[Case]:
    return [book.cases[place >> _CELL_BITS] for place in places]
