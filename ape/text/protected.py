"""Spans that are not language: inline tags, placeholders and addresses."""

import re
from collections.abc import Iterator
from functools import cache

import regex

# Python's str.split, and so sacreBLEU, also splits at the four separator controls.
SPACE = r"\s\x1c-\x1f"
TAG = r"""</?[A-Za-z][\w:.-]*+(?:\s(?:[^<>"]|"[^"<]*+"|")*+)?/?>"""
_PRINTF = (
    r"(?<!\d)%(?:\d++\$|\([\w.]++\))?[-+#0]*+\d*+(?:\.\d++)?(?:hh?|ll?|z)?[sdiufFeEgGxXocpr@](?!\p{Ll})"
    r"|(?<!\d)%L?\d++|%[A-Z_]{2,}+%"
)
# Three levels cover `{{name}}` and an ICU plural or select, which is kept whole.
_BRACES = r"[$%#]?\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_BRACKETED = r"\[[A-Z]++\d++[A-Z]*+\]"
_URL = (
    r"(?:[a-z][a-z0-9+]{1,15}+://|www\.)"
    rf"""(?:[^{SPACE}<>"`\p{{Han}}\p{{Hiragana}}\p{{Katakana}}\u3000-\u303f\uff00-\uffef])+"""
    r"(?<=[\w/=#~%&+-])"
)
_EMAIL = r"[A-Za-z0-9._+-]{1,64}+@[A-Za-z0-9-]++(?:\.[A-Za-z0-9-]++)++"

PROTECTED = "|".join([TAG, _PRINTF, _BRACES, _BRACKETED, _URL, _EMAIL])
_PROTECTED = regex.compile(PROTECTED)
_THREE_DIGITS = re.compile(r"\d{1,3}")


def is_protected(token: str) -> bool:
    return not token.isalnum() and _PROTECTED.fullmatch(token) is not None


def protected_spans(text: str) -> list[str]:
    spans: list[str] = _PROTECTED.findall(text)
    return spans


def is_tag(span: str) -> bool:
    """Tells tags from the other protected spans."""
    return span.startswith("<")


def digit_groups(text: str) -> list[str]:
    """Threes counted from the right, so that 1000, 1,000 and 1 000 are the same number."""
    return [group[::-1] for group in reversed(_THREE_DIGITS.findall(text[::-1]))]


def matches_at(starts: re.Pattern[str], pattern: str, text: str) -> Iterator["regex.Match[str]"]:
    """Tries a costly pattern only at the places that a cheap one finds. Matches may overlap."""
    for start in starts.finditer(text):
        if match := compiled(pattern).match(text, start.start()):
            yield match


@cache
def compiled(pattern: str) -> "regex.Pattern[str]":
    """Compiles on first use, so that starting up pays for no pattern that the text never needs."""
    return regex.compile(pattern, regex.V1)
