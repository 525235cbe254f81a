"""The ids of rules, and the rules that a user has switched off or made unconditional."""

import unicodedata
from collections.abc import Iterable
from hashlib import blake2b
from typing import Literal, NamedTuple
from zlib import crc32

import regex

from ape.metrics.effort import typed_words
from ape.patterns.endings import are_forms
from ape.text.casing import lower
from ape.text.edits import Edit
from ape.text.glossary import Glossary

Switch = Literal["on", "off", "always"]
_ACCELERATOR = regex.compile(r"(?<=\p{L})&(?=\p{Ll})")
_ID_DIGITS = 8


class Switched(NamedTuple):
    """`old` and `new` are both empty where only the id is known."""

    rule: str
    switch: Switch
    old: str
    new: str


def wording(old: str, new: str, language: str | None) -> tuple[str, str]:
    """An edit without its dress."""
    old, new = (unicodedata.normalize("NFC", side) for side in (old, new))
    if not any(map(str.isalpha, old + new)):
        return old, new
    first, second = (_undressed(side, language) for side in (old, new))
    return (old.strip(), new.strip()) if first == second else (first, second)


def rule_id(old: str, new: str, language: str | None) -> str:
    """The same in any model and any dress. Its last digits tell a slip of the pen."""
    text = "\0".join(wording(old, new, language)).encode("utf-8", "surrogatepass")
    return _with_check(blake2b(text, digest_size=4).hexdigest())


def is_rule_id(text: str) -> bool:
    return text == _with_check(text[:_ID_DIGITS])


def _with_check(digits: str) -> str:
    return f"{digits}{crc32(digits.encode('utf-8', 'replace')) % 256:02x}"


def _undressed(text: str, language: str | None) -> str:
    return lower(_ACCELERATOR.sub("", text.strip()), language).replace("’", "'")


class Switches:
    def __init__(self, switched: Iterable[Switched], language: str | None) -> None:
        self._language = language
        self.by_rule = {one.rule: one for one in switched}
        self._off = [one for one in self.by_rule.values() if one.switch == "off"]
        always = [one for one in self.by_rule.values() if one.switch == "always"]
        self._always = Glossary(
            [(one.old, one.new) for one in always if any(map(str.isalpha, one.old)) and one.new],
            language,
        )

    def forbids(self, old: str, new: str) -> bool:
        """Whether the edit makes one that is switched off, in any dress, alone or with more."""
        if not self._off:
            return False
        own = rule_id(old, new, self._language)
        return any(one.rule == own or self._includes(old, new, one) for one in self._off)

    def demands(self, old: str, new: str) -> bool:
        one = self.by_rule.get(rule_id(old, new, self._language)) if self.by_rule else None
        return one is not None and one.switch == "always"

    def demanded(self, text: str) -> list[Edit]:
        """The unconditional rules for words, which hold even where nothing was learnt."""
        return self._always.apply(text).edits if self._always else []

    def _includes(self, old: str, new: str, rule: Switched) -> bool:
        if not rule.old and not rule.new:
            return False
        has_words = any(map(str.isalpha, rule.old + rule.new))
        undressed = [_undressed(side, self._language) for side in (old, new, rule.old, rule.new)]
        if not has_words or undressed[2] == undressed[3]:
            parts = [side.strip() or side for side in (rule.old, rule.new)]
            if parts[0] == parts[1]:
                parts = [rule.old, rule.new]
            # Plain spaces come and go with words.
            lost, gained = (
                old.count(part) - new.count(part) if part.strip(" ") else None for part in parts
            )
            if lost is None and gained is None:
                return False
        else:
            before, after, *phrases = map(typed_words, undressed)
            exactly = len(phrases[0]) == len(phrases[1]) and all(map(are_forms, *phrases))
            lost, gained = (
                _count(before, phrase, exactly) - _count(after, phrase, exactly) if phrase else None
                for phrase in phrases
            )
        # Where one side holds the other, only the longer tells.
        if rule.old.strip() and rule.old.strip() in rule.new:
            lost = None
        elif rule.new.strip() and rule.new.strip() in rule.old:
            gained = None
        return (lost is None or lost > 0) and (gained is None or gained < 0)


def _count(words: list[str], phrase: list[str], exactly: bool) -> int:
    stretches = (words[at : at + len(phrase)] for at in range(len(words) - len(phrase) + 1))
    return sum(one == phrase if exactly else all(map(are_forms, one, phrase)) for one in stretches)
