"""Length limits in XLIFF: the attributes of 1.2 and of memoQ, and the size module of 2.x."""

import re

from ape.corpus.formats.xml import Element
from ape.corpus.limits import CHARACTERS, LengthLimit

_RANGE = re.compile(r"\s*(?:(\d{1,9})\s*,\s*)?(?:(\d{1,9})|\*)\s*")
_HEAD = 20
_STORAGE = {"xliff:utf16": "utf-16-le", "xliff:utf32": "utf-32-le"}


class XliffLimits:
    """A limit is shared by all the segments in the element that sets it."""

    def __init__(self) -> None:
        self._open: dict[Element, list[LengthLimit]] = {}

    def of(self, holder: Element, target: Element | None, text: str) -> tuple[LengthLimit, ...]:
        """`text` counts toward each of the limits."""
        lineage: list[Element] = [holder]
        while parent := lineage[-1].parent:
            lineage.append(parent)
        self._open = {
            element: self._open[element] if element in self._open else _own(element, lineage)
            for element in lineage
        }
        limits = [limit for found in self._open.values() for limit in found]
        for limit in limits:
            limit.size += limit.measure(text)
        if target and _limits_a_span(target):
            limits.append(LengthLimit(0, unit="more characters, since a part has its own limit"))
        return tuple(limits)


def _own(element: Element, lineage: list[Element]) -> list[LengthLimit]:
    if element.name == "trans-unit":
        return _version_1(element)
    limits = []
    for kind in ("size", "storage"):
        if restriction := _RANGE.fullmatch(element.get(f"{kind}Restriction")):
            least, most = int(restriction[1] or 0), _number(restriction[2] or "")
            profiles = _profiles(lineage)
            profile = (
                profiles.get("generalProfile" if kind == "size" else "storageProfile")
                if profiles
                else ""
            )
            if kind == "storage":
                limits.append(LengthLimit(most, least, "bytes", _STORAGE.get(profile, "utf-8")))
            else:
                unit = CHARACTERS if profile in ("", "xliff:codepoints") else f"units of {profile}"
                limits.append(LengthLimit(most, least, unit))
    return limits


def _profiles(lineage: list[Element]) -> Element | None:
    """They stand before a file's groups, which may be many."""
    heads = (outer.children[:_HEAD] for outer in lineage if outer.name == "file")
    return next((child for head in heads for child in head if child.name == "profiles"), None)


def _version_1(unit: Element) -> list[LengthLimit]:
    """A group's attributes are the defaults of each of its units."""
    # The standard's default unit is the pixel, but tools that leave it out mean characters.
    name = unit.inherited("size-unit") or "char"
    width = {"char": CHARACTERS, "glyph": CHARACTERS}.get(name, f"{name}s")
    limits = []
    for most, least, measure in (
        ("maxwidth", "minwidth", width),
        ("maxbytes", "minbytes", "bytes"),
        ("maxlengthchars", "", CHARACTERS),
    ):
        high, low = _number(unit.inherited(most)), _number(least and unit.inherited(least))
        if high or low:
            codec = "utf-8" if measure == "bytes" else None
            limits.append(LengthLimit(high or None, low or 0, measure, codec))
    return limits


def _limits_a_span(element: Element) -> bool:
    return any(
        child.get("sizeRestriction") or child.get("storageRestriction") or _limits_a_span(child)
        for child in element.children
    )


def _number(value: str) -> int | None:
    return int(value) if re.fullmatch(r"\s*[0-9]{1,9}\s*", value) else None
