"""Limits that a file sets on the length of its texts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

CHARACTERS = "characters"
_TAG = re.compile(r"</?[A-Za-z][^<>]*+>")
# The conventions of Android, Weblate and .NET, and plain English.
_IN_A_NOTE = re.compile(
    r"(?:char[ _]limit|max[ _-]?length)\s*[=:]\s*(\d{1,9})|\bmax(?:imum|\.)?:? (\d{1,9}) char",
    re.IGNORECASE,
)


@dataclass(eq=False, slots=True)
class LengthLimit:
    """Segments that fill one field share a limit. `size` is what their texts take together.

    `codec` counts bytes. A limit in a unit that only a renderer knows, such as pixels, is not
    `measurable`: then no text may grow.
    """

    most: int | None
    least: int = 0
    unit: str = CHARACTERS
    codec: str | None = None
    size: int = 0

    @property
    def measurable(self) -> bool:
        return self.unit == CHARACTERS or self.codec is not None

    def measure(self, text: str) -> int:
        return len(text.encode(self.codec, "replace")) if self.codec else len(text)

    def for_text(self, text: str) -> "LengthLimit":
        return replace(self, size=self.measure(_TAG.sub("", text)))

    def growth(self, old: str, new: str) -> int:
        """Tags take no room."""
        return self.measure(_TAG.sub("", new)) - self.measure(_TAG.sub("", old))

    def allows(self, growth: int) -> bool:
        """A text that is outside its limit already may be edited, but gets no further out."""
        if growth <= 0:
            return growth == 0 or not self.least or self.size + growth >= self.least
        return self.most is None or (self.measurable and self.size + growth <= self.most)

    def __str__(self) -> str:
        if self.most is None:
            return f"at least {self.least} {self.unit}"
        return f"{f'{self.least} to' if self.least else 'at most'} {self.most} {self.unit}"


def limits_in_notes(notes: Iterable[str], text: str) -> tuple[LengthLimit, ...]:
    found = (match for note in notes for match in _IN_A_NOTE.finditer(note))
    return tuple(LengthLimit(int(match[1] or match[2])).for_text(text) for match in found)
