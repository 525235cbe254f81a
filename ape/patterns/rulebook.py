"""What was learnt, as rules that a person can read: their conditions, counts and examples."""

from collections import defaultdict
from collections.abc import Iterable
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np
import regex
from numpy.typing import NDArray

from ape.metrics.effort import typed_words
from ape.patterns.casebook import ANY, BROAD, LEFT, RIGHT, Case, Fates, Shown
from ape.patterns.cells import Cells, script_of
from ape.patterns.endings import are_forms
from ape.patterns.habits import Habits
from ape.patterns.judge import HARM_COST
from ape.patterns.repeats import REPEAT
from ape.patterns.switches import Switch, rule_id, wording
from ape.text.casing import primary_language
from ape.text.edits import Correction, Edit
from ape.text.rendering import without_shared_space

RuleKind = Literal["term", "typography", "address", "other"]
# Counts are of this many of the latest places.
_DEPTH = 1000
_EXAMPLE_DEPTH = 100
_LEAST_SHARE = 0.5
_MOST_CONDITIONS = 3
# A rule is no rule of its own if better ones cover this share of the places where it was made.
_COVERED = 0.7
# These only name a rule's kind. They have no say in what is made.
_SECOND_PERSON = {
    "ca": "tu vós vostè teu teva teus teves vostre vostra",
    "cs": "ty vy tvůj váš vaše vás vám tebe tobě",
    "de": "du sie ihr dich dir euch ihnen dein deine deinen deinem deiner ihre ihren ihrem ihrer",
    "es": "tú tu tus te ti vos usted ustedes su sus vosotros vuestro vuestra vuestros vuestras os",
    "fr": "tu vous te toi ton ta tes votre vos",
    "hi": "आप तुम आपका आपकी आपके आपको तुम्हारा तुम्हें",
    "hu": "te ön önt önnek neked",
    "it": "tu lei voi tuo tua tuoi tue suo sua vostro vostra ti",
    "ko": "너 당신 귀하",
    "nl": "je jij jou jouw u uw jullie",
    "pl": "ty pan pani państwo twój twoja twoje",
    "pt": "tu você vocês senhor senhora teu tua te lhe",
    "ru": "ты вы тебя вас тебе вам твой ваш ваша ваши",
    "tr": "sen siz senin sizin",
    "zh": "你 您 妳",
}
_ADDRESSED = regex.compile(r"(?i)\byour?\b")
_SCRIPTS = {"CJK": "a Chinese character", "HIRAGANA": "hiragana", "KATAKANA": "katakana"}


class Rule(NamedTuple):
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
    """An edit under one condition: a figure of the native `list_recurring`."""

    shown: Shown
    old: str
    new: str
    made: int
    kept: int
    seen: int
    streak: int
    # (case, first cell) wherever it was made.
    places: NDArray[np.int32]

    @property
    def holds(self) -> bool:
        is_usual = self.made >= _LEAST_SHARE * self.seen and self.made > HARM_COST * self.kept
        is_new_term = self.streak >= 2 and self.shown.figure == ANY and len(self.old) > 3
        return self.made >= 2 and (is_usual or is_new_term)

    @property
    def saved(self) -> float:
        size = max(len(typed_words(self.old)), len(typed_words(self.new)), 1)
        return max(self.made - HARM_COST * self.kept, 1) * sqrt(size)


def rules(habits: Habits) -> list[Rule]:
    """The most useful first."""
    by_id: defaultdict[str, list[_Reading]] = defaultdict(list)
    claimed: set[tuple[int, int]] = set()
    readings = sorted(
        _readings(habits, (ANY, BROAD, LEFT, RIGHT)),
        key=lambda one: -one.saved * (1.3 if one.shown.figure == ANY else 1),
    )
    for one in readings:
        own = rule_id(one.old, one.new, habits.language)
        size = one.shown.end - one.shown.begin
        cells = [
            {(case, at) for at in range(begin, begin + size) if at % 2 or size == 1}
            for case, begin in one.places[:60].tolist()
        ]
        is_covered = sum(not claimed.isdisjoint(some) for some in cells) >= _COVERED * len(cells)
        if one.holds and not is_covered:
            by_id[own].append(one)
            claimed.update(
                (case, at)
                for case, begin in one.places.tolist()
                for at in range(begin, begin + size)
            )
    ranked = sorted(
        by_id.values(), key=lambda some: -sum(one.saved for one in some[:_MOST_CONDITIONS])
    )
    listed = [_rule(habits, some[:_MOST_CONDITIONS]) for some in ranked]
    unseen = Case("", "", None, "", 0)
    return listed + [
        Rule(
            one.rule,
            one.old,
            one.new,
            _kind(habits, one.old, one.new, []),
            "anywhere",
            0,
            0,
            0,
            one.switch,
            unseen,
        )
        for one in habits.switches.by_rule.values()
        if one.rule not in by_id
    ]


def conflicts(habits: Habits) -> list[list[Rule]]:
    """Wording that is corrected in several ways, none of which is rare beside the first."""
    by_old: defaultdict[str, list[_Reading]] = defaultdict(list)
    for one in sorted(_readings(habits, (ANY,)), key=lambda one: -one.made):
        old, new = wording(one.old, one.new, habits.language)
        rivals = [wording(other.old, other.new, habits.language)[1] for other in by_old[old]]
        # A part of a longer correction is no other correction.
        if (
            one.made >= 2
            and old
            and new
            and not any(new in rival or rival in new for rival in rivals)
        ):
            by_old[old].append(one)
    found = [[one for one in some if 5 * one.made >= some[0].made] for some in by_old.values()]
    found = [
        some
        for some in found
        if len(some) > 1 and sum(one.made for one in some) >= 0.4 * some[0].seen
    ]
    found.sort(key=lambda some: -some[1].made)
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
        return Reason(own, "not seen in just this form; it follows from similar post-edits")
    usual = (one for one in tallies if one[1] > max(_LEAST_SHARE * one[3], 1))
    context, made, _, seen = next(usual, max(tallies, key=lambda one: one[1] / (one[3] + 1)))
    last = habits.book.cases[fates.cases[fates.made & (fates.shares & context != 0)][0]]
    is_general = context == ANY and (edit.old.strip() != "")
    condition = "" if is_general else " " + _condition(cells, begin, end, context)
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
    if (switched := habits.switches.by_rule.get(rule)) is not None:
        return switched.old, switched.new
    for shown in habits.book.recurring():
        old, new = _texts(habits, shown)
        if rule_id(old, new, habits.language) == rule:
            return (
                wording(old, new, habits.language)
                if old[:1].isupper()
                and new[:1].isupper()
                and old[1:].islower()
                and habits.book.cells(shown.case)[0].opens_sentence(shown.begin)
                else (old, new)
            )
    return "", ""


def _texts(habits: Habits, shown: Shown) -> tuple[str, str]:
    mt, pe, *_ = habits.book.cases[shown.case]
    new = pe.strip()[shown.new_start : shown.new_stop]
    return without_shared_space(mt.strip(), shown.start, shown.stop, new, None, ())[2:4]


def _where(case: Case) -> str:
    return f"in {case.dump}, {'entry' if case.dump.endswith('.journal') else 'line'} {case.line}"


def _tally(fates: Fates, context: int) -> tuple[int, int, int]:
    own = fates.shares & context != 0
    return int((fates.made & own).sum()), int((fates.kept & own).sum()), int(own.sum())


def _readings(habits: Habits, contexts: tuple[int, ...]) -> Iterable[_Reading]:
    book, known = habits.book, dict[tuple[int, ...], Fates]()
    for shown in book.recurring():
        if shown.figure not in contexts:
            continue
        instance = shown[:5]
        fates = known[instance] = known.get(instance) or book.own_fates(shown, _DEPTH)
        own = fates.shares & shown.figure != 0
        streak = int(np.argmin(np.append(fates.made[own], False)))
        places = np.column_stack([fates.cases, fates.begins])[own & fates.made]
        if len({book.cases[case].mt for case in places[:20, 0].tolist()}) > 1:
            yield _Reading(
                shown, *_texts(habits, shown), *_tally(fates, shown.figure), streak, places
            )


def _rule(habits: Habits, readings: list[_Reading]) -> Rule:
    book, first = habits.book, readings[0]
    own = rule_id(first.old, first.new, habits.language)
    general = [one for one in readings if one.shown.figure == ANY and one.old.strip()]
    readings = general[:1] or readings
    conditions = dict.fromkeys(
        _condition(book.cells(one.shown.case)[0], one.shown.begin, one.shown.end, one.shown.figure)
        for one in readings
    )
    made, seen = sum(one.made for one in readings), sum(one.seen for one in readings)
    cases = [book.cases[case] for case in first.places[:20, 0].tolist()]
    old, new = first.old, first.new
    if any(map(str.isalpha, old + new)):
        old, new = old.strip(), new.strip()
        # A capital that only opens the example's sentence is no part of the rule.
        plain = wording(old, new, habits.language)
        if (
            any(plain[0] in case.mt and plain[1] in case.pe for case in cases)
            and old[:1].isupper()
            and old[1:] == plain[0][1:]
        ):
            old, new = plain
    switched = habits.switches.by_rule.get(own)
    return Rule(
        own,
        old,
        new,
        _kind(habits, old, new, cases),
        ", or ".join(conditions),
        made,
        seen - made,
        round(max((made + 1) / (seen + 2), first.streak / (first.streak + 2)), 2),
        switched.switch if switched else "on",
        book.cases[first.shown.case],
    )


def _kind(habits: Habits, old: str, new: str, cases: list[Case]) -> RuleKind:
    before, after = (
        [word for word in typed_words(side.lower()) if word[0].isalpha()] for side in (old, new)
    )
    if before == after:
        return "typography"
    if not set(_SECOND_PERSON.get(primary_language(habits.language), "").split()).isdisjoint(
        {*before} ^ {*after}
    ):
        return "address"
    if len(before) == len(after) and all(map(are_forms, before, after)):
        addressed = sum(_ADDRESSED.search(case.source or "") is not None for case in cases)
        return "address" if addressed > 0.7 * len(cases) > 0 else "other"
    is_content = all(
        side and (len("".join(side)) > 2 or side[0] > "\u2e80") for side in (before, after)
    )
    return "term" if is_content else "other"


def _condition(cells: Cells, begin: int, end: int, context: int) -> str:
    left, right = cells.neighbours(begin, end)
    if context == LEFT:
        return f"after “{left}”" if left else "at the start"
    if context == RIGHT:
        return f"before “{right}”" if right else "at the end"
    if context == BROAD or not cells.between(begin, end).strip():
        if not left or not right:
            return (
                f"at the end, after {_class(left)}"
                if left
                else f"at the start, before {_class(right)}"
            )
        return f"between {_class(left)} and {_class(right)}"
    halves = [cells.partners[at] > at for at in range(begin, end) if at in cells.partners]
    if len(halves) == 1 and not any(map(str.isalpha, cells.between(begin, end))):
        return "where it opens a pair" if halves[0] else "where it closes a pair"
    return "anywhere"


def _class(token: str) -> str:
    if token.isdecimal():
        return "a digit"
    if token[:1].isalpha():
        script = script_of(token)
        return _SCRIPTS.get(script, f"a {script.title()} letter")
    return f"“{token}”" if len(token) <= 3 else "a tag or placeholder"
