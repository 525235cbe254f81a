"""A rule's kind and its conditions, in plain words. They have no say in what is made."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import regex
from rapidfuzz.distance import Indel

from ape.metrics.effort import typed_words
from ape.patterns.casebook import ANY, LEFT, RIGHT, Case
from ape.patterns.cells import Cells, script_of
from ape.patterns.endings import are_forms
from ape.text.casing import lower, primary_language

RuleKind = Literal["term", "typography", "address", "other"]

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
_YOU = regex.compile(r"(?i)\byour?\b")
_CLAUSE_START = regex.compile(r"(?<=(?:^|[.,:;!?>]|\s\p{L}\s)\W{0,4})")
_ACCENT = regex.compile("[\u0300-\u036f]")
_ADDRESSED_SHARE = 0.6
_LEAST_LIKENESS = 0.4
_MOST_CONDITIONS = 4
_SCRIPTS = {"CJK": "a Chinese character", "HIRAGANA": "hiragana", "KATAKANA": "katakana"}


class Condition(NamedTuple):
    """As in `before` and `“x”`. Those with the same relation are said together."""

    relation: str
    subject: str = ""


ANYWHERE = Condition("anywhere")


def kind_of(old: str, new: str, cases: Sequence[Case], language: str | None) -> RuleKind:
    """`cases` are some in which the edit was made."""
    before, after = (
        [word for word in typed_words(lower(side, language)) if word[0].isalnum()]
        for side in (old, new)
    )
    if "".join(before) == "".join(after) and not (
        before != after and new.replace("-", "").isalpha()
    ):
        return "typography"
    pronouns = set(_SECOND_PERSON.get(primary_language(language), "").split())
    if not pronouns.isdisjoint({*before} ^ {*after}):
        return "address"
    if len(before) == len(after):
        if pronouns and all(map(_may_be_one_verb, before, after)):
            addressed = sum(_addresses_reader(old, case) for case in cases)
            if addressed > _ADDRESSED_SHARE * len(cases):
                return "address"
        if all(map(are_forms, map(_unaccented, before), map(_unaccented, after))):
            return "other"
    return "term" if _is_content(before) and _is_content(after) else "other"


def condition_at(cells: Cells, begin: int, end: int, context: int) -> Condition:
    """What the place has in common with others of this context."""
    left, right = cells.neighbours(begin, end)
    if context == LEFT:
        return Condition("after", f"“{left}”") if left else Condition("at the start")
    if context == RIGHT:
        return Condition("before", f"“{right}”") if right else Condition("at the end")
    text = cells.between(begin, end)
    if context != ANY or not text.strip():
        if not right:
            return Condition("at the end after", _class(left))
        if not left:
            return Condition("at the start before", _class(right))
        return Condition(f"between {_class(left)} and", _class(right))
    halves = [cells.partners[at] > at for at in range(begin, end) if at in cells.partners]
    if len(halves) == 1 and not any(map(str.isalpha, text)):
        return Condition("where it opens a pair" if halves[0] else "where it closes a pair")
    return ANYWHERE


def in_words(conditions: Iterable[Condition]) -> str:
    """Any one of them is enough. Only the first few are named."""
    distinct = list(dict.fromkeys(conditions))
    subjects: dict[str, list[str]] = {}
    for relation, subject in distinct[:_MOST_CONDITIONS]:
        subjects.setdefault(relation, []).append(subject)
    parts = [f"{relation} {' or '.join(some)}".strip() for relation, some in subjects.items()]
    if (more := len(distinct) - _MOST_CONDITIONS) > 0:
        parts.append(f"in {more} more setting{'s' * (more > 1)}")
    return ", or ".join(parts)


def _addresses_reader(old: str, case: Case) -> bool:
    """The source says `you`, or the word opens a clause, as an imperative does."""
    before, found, after = case.mt.lower().partition(old.lower())
    opens = found and after.startswith(" ") and _CLAUSE_START.match(before, len(before))
    return bool(opens or _YOU.search(case.source or ""))


def _may_be_one_verb(first: str, second: str) -> bool:
    """Irregular forms differ in more than their endings: `tienes`, `tenés`."""
    first, second = _unaccented(first), _unaccented(second)
    alike = first[0] == second[0] and abs(len(first) - len(second)) <= 2
    return alike and Indel.normalized_similarity(first, second) >= _LEAST_LIKENESS


def _unaccented(word: str) -> str:
    return str(_ACCENT.sub("", unicodedata.normalize("NFD", word)))


def _is_content(words: list[str]) -> bool:
    letters = "".join(filter(str.isalpha, "".join(words)))
    return len(letters) > 2 or letters[:1] > "\u2e80"


def _class(token: str) -> str:
    if token.isdecimal():
        return "a digit"
    if token[:1].isalpha():
        script = script_of(token)
        return _SCRIPTS.get(script, f"a {script.title()} letter")
    return f"“{token}”" if len(token) <= 3 else "a tag or placeholder"
