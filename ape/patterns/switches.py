"""The ids of rules, and the rules that a user has switched off or made unconditional."""

import unicodedata
from collections.abc import Callable, Iterable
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
_WORD = regex.compile(r"[\w&]+")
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

    def state(self, rule: str, old: str, new: str) -> Switch:
        """A rule without a switch of its own is off along with one that it includes."""
        if rule in self.by_rule and self.by_rule[rule].switch == "always":
            return "always"
        return "off" if rule in self.by_rule or self.forbids(old, new) else "on"

    def forbids(self, old: str, new: str) -> bool:
        """Whether the edit makes one that is switched off, in any dress, alone or with more."""
        if not self._off or self.demands(old, new):
            return False
        own = rule_id(old, new, self._language)
        return any(one.rule == own or self._includes(old, new, one) for one in self._off)

    def other_words(self, edit: Edit) -> list[Edit]:
        """Of a forbidden edit that goes word for word, those that are not forbidden."""
        old, new = list(_WORD.finditer(edit.old)), _WORD.findall(edit.new)
        if len(old) != len(new) or _WORD.split(edit.old) != _WORD.split(edit.new):
            return []
        parts = [
            edit._replace(
                start=edit.start + one.start(), end=edit.start + one.end(), old=one[0], new=word
            )
            for one, word in zip(old, new, strict=True)
            if one[0] != word
        ]
        allowed = [part for part in parts if not self.forbids(part.old, part.new)]
        # Words that change places, or a forbidden phrase, cannot be taken apart.
        is_divisible = len(allowed) < len(parts) and not any(
            part.new in edit.old.split() for part in parts
        )
        return allowed if is_divisible else []

    def demands(self, old: str, new: str) -> bool:
        one = self.by_rule.get(rule_id(old, new, self._language)) if self.by_rule else None
        return one is not None and one.switch == "always"

    def demanded(self, text: str) -> list[Edit]:
        """The unconditional rules for words, which hold even where nothing was learnt."""
        return self._always.apply(text).edits if self._always else []

    def _includes(self, old: str, new: str, rule: Switched) -> bool:
        """Whether the edit loses the rule's old text and gains its new one."""
        sides = (old, new, rule.old, rule.new)
        undressed = [_undressed(side, self._language) for side in sides]
        if any(map(str.isalpha, rule.old + rule.new)) and undressed[2] != undressed[3]:
            before, after, removed, added = map(typed_words, undressed)
            # A rule that changes an ending is not about the word's other forms.
            exactly = len(removed) == len(added) and all(map(are_forms, removed, added))
            same = str.__eq__ if exactly or not (removed and added) else are_forms
        else:
            # Plain spaces come and go with words, so they count only where they are the point.
            is_spacing = "".join(rule.old.split()) == "".join(rule.new.split())
            if is_spacing and not (rule.old + rule.new).strip(" "):
                return False
            before, after, removed, added = (list(s if is_spacing else s.strip(" ")) for s in sides)
            same = str.__eq__
        lost = _count(before, removed, same) > _count(after, removed, same)
        gained = _count(after, added, same) > _count(before, added, same)
        if not removed or not added:
            # To replace a word is not to drop it.
            return (gained and len(after) > len(before)) or (lost and len(after) < len(before))
        # Where one side holds the other, only the longer tells.
        holds_old, holds_new = _count(added, removed, same), _count(removed, added, same)
        return bool((lost or holds_old) and (gained or holds_new) and (lost or gained))


def _count(units: list[str], phrase: list[str], same: Callable[[str, str], bool]) -> int:
    starts = range(len(units) - len(phrase) + 1) if phrase else ()
    return sum(all(map(same, units[at : at + len(phrase)], phrase)) for at in starts)
