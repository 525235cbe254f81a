"""What no correction may change, except toward the source: digits, placeholders, URLs and tags."""

import re
from collections import Counter

from ape.text.protected import is_tag, protected_spans

_THREE_DIGITS = re.compile(r"\d{1,3}")
_MAY_BE_GUARDED = re.compile(r"[\d<{%@]|://|www\.")


def digit_groups(text: str) -> list[str]:
    """Threes counted from the right, so that 1000, 1,000 and 1 000 are the same number."""
    return [group[::-1] for group in reversed(_THREE_DIGITS.findall(text[::-1]))]


def keeps_meaning(mt: str, corrected: str, source: str | None) -> bool:
    if not _MAY_BE_GUARDED.search(mt) and not _MAY_BE_GUARDED.search(corrected):
        return True
    before, after = protected_spans(mt), protected_spans(corrected)
    if before != after:
        if source is None or sorted(before) == sorted(after):
            return False
        goal = protected_spans(source)
        old_tags, new_tags = _tags(before), _tags(after)
        if len(new_tags) != len(old_tags) or new_tags not in (old_tags, _tags(goal)):
            return False
        if not _toward(before, after, goal):
            return False
    before, after = digit_groups(mt), digit_groups(corrected)
    if sorted(before) == sorted(after):
        return True
    return source is not None and _toward(before, after, digit_groups(source))


def _tags(spans: list[str]) -> list[str]:
    return list(filter(is_tag, spans))


def _toward(before: list[str], after: list[str], goal: list[str]) -> bool:
    """Whether each item's count stays between what it was and what the goal has."""
    was, now, wanted = Counter(before), Counter(after), Counter(goal)
    return all((now[item] - was[item]) * (wanted[item] - now[item]) >= 0 for item in was | now)
