"""Numbers keep their value and sign, or move toward the source's."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from ape.text.guards.change import Change, Fault, Wording, astray
from ape.text.protected import compiled
from ape.text.word_boundaries import LETTER

_DIGIT = re.compile(r"\d")
_GROUPING = r"[ '’\u00a0\u2009\u202f\u066c]"
# After a word, a number or a bracket the same stroke is a hyphen: `COVID-19`, `5 -10`.
_SIGN = rf"(?<![{LETTER}\p{{M}}\d)\]}}%°–-]|\d\s)[-−–－](?:\p{{Sc}}\s?)?"
_NUMBER = (
    rf"(?=[-−–－.\d])(?:{_SIGN})?"
    rf"(?:\d{{1,3}}+(?:{_GROUPING}\d{{3}}){{1,6}}+(?!{_GROUPING}?\d)|\d++|(?<!\S)\.\d++)"
    r"(?:(?:[.,\u066b\u066c．]|(?<=[０-９])，(?=[０-９]))\d++)*+"
)
_PLAIN = str.maketrans("．，\u066b\u066c'’\u00a0\u2009\u202f", ".,;      ")
_GROUPED = r"[1-9]\d{0,2}(?:([., ])\d{3}(?:\1\d{3})*|([., ])(?:\d\d\2)+\d{3})"
_THOUSANDS = re.compile(_GROUPED)
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def in_ascii_digits(text: str) -> str:
    return text if text.isascii() else _DIGIT.sub(lambda digit: str(int(digit[0])), text)


def changed_numbers(change: Change) -> Iterator[Fault]:
    before, after = change.old.read(_numerals), _numerals(change.new)
    if [numeral[2] for numeral in before] == [numeral[2] for numeral in after]:
        return
    goal = _source_values(change)
    decimal_mark = _decimal_mark(change.language)
    in_source = set(goal or ())

    def as_the_engine_meant(numeral: str) -> list[str]:
        # An engine often leaves 12,345 as its source had it, and seldom means three decimals.
        readings = [_values(numeral, "." if decimal_mark == "." else ""), _values(numeral, ",")]
        readings += [_values(numeral, "."), _values(numeral, "")]
        return next((values for values in readings if in_source.issuperset(values)), readings[0])

    meant = {numeral: as_the_engine_meant(numeral) for _, _, numeral in before}
    old = [(start, end, value) for start, end, numeral in before for value in meant[numeral]]
    known = in_source.union(*meant.values())

    def as_it_reads(numeral: str) -> list[str]:
        readings = [_values(numeral, mark) for mark in decimal_mark or ("", ".", ",")]
        return next((values for values in readings if known.issuperset(values)), readings[0])

    # What was there already still means what it did; only what is newly written is read anew.
    new, unchanged = [], Counter(numeral for _, _, numeral in before)
    for start, end, numeral in after:
        unchanged[numeral] -= 1
        values = meant[numeral] if unchanged[numeral] >= 0 else as_it_reads(numeral)
        new += [(start, end, value) for value in values]
    if wrong := astray((value for _, _, value in old), (value for _, _, value in new), goal):
        lost, gained = change.difference(old, new)
        yield from (Fault("number", f.suspects) for f in lost if wrong.get(f.value, 0) < 0)
        yield from (Fault("number", f.suspects) for f in gained if wrong.get(f.value, 0) > 0)


def _numerals(wording: Wording) -> list[tuple[int, int, str]]:
    if not _DIGIT.search(wording.text):
        return []
    return [(*match.span(), match[0]) for match in compiled(_NUMBER).finditer(wording.text)]


def _values(numeral: str, decimal_mark: str) -> list[str]:
    """As `-1234.5`. The mark decides only 1.234 and 1,234. A date or a list has several values."""
    sign = "" if numeral[0].isdecimal() or numeral[0] == "." else "-"
    plain = re.sub(r"^[^\d.]+", "", in_ascii_digits(numeral)).translate(_PLAIN)
    either = _EITHER.fullmatch(plain)
    if plain.isdecimal() or (
        _THOUSANDS.fullmatch(plain) and not (either and either[1] == decimal_mark)
    ):
        return [sign + re.sub(r"\D", "", plain)]
    groups = re.split(r"\D", plain)
    whole, mark = plain[: -len(groups[-1]) - 1], plain[-len(groups[-1]) - 1]
    if mark != " " and mark not in whole and (len(groups) == 2 or _THOUSANDS.fullmatch(whole)):
        # Other zeros stay, since 3.10 and 2.0 may be versions.
        return [f"{sign}{''.join(groups[:-1]) or 0}.{groups[-1]}".removesuffix(".00")]
    return [sign + groups[0], *groups[1:]]


def _source_values(change: Change) -> list[str] | None:
    if change.source is None:
        return None
    numerals = [numeral for _, _, numeral in change.source.read(_numerals)]
    # Where the source's language is unknown, a number such as 2,5 or 1.000.000 gives it away.
    telling = any(re.search(r",\d\d?$|\.\d{3}\.\d{3}$", numeral) for numeral in numerals)
    mark = _decimal_mark(change.source_language) or ("," if telling else ".")
    return [value for numeral in numerals for value in _values(numeral, mark)]


@cache
def _decimal_mark(language: str | None) -> str:
    """As CLDR has it for Latin digits, or the empty string for a language that it lacks."""
    if not language:
        return ""
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    code = language.replace("-", "_")
    try:
        return get_decimal_symbol(Locale.parse(code))
    except (UnknownLocaleError, ValueError):
        return _decimal_mark(code.rpartition("_")[0])
