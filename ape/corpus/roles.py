"""The usual names of the three sides, as file endings and as column headers."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

# Other engines' output goes by these names alone, and makes no table or corpus by itself.
ALT_ROLES = ("alt", *(f"alt{number}" for number in range(2, 10)))
ROLES = ("src", "mt", "pe", *ALT_ROLES)
ROLE_NAMES = {"src": "source", "mt": "MT", "pe": "post-edit"} | dict.fromkeys(
    ALT_ROLES, "other engine's output"
)
_Side = TypeVar("_Side")

# In order of preference, without case, spaces and punctuation.
_NAMES = {
    "src": "src source original",
    "mt": "mt rawmt machinetranslation machinetranslated machine raw hyp hypothesis",
    "pe": "pe postedit postedited postediting postedits postedition mtpe edited final corrected "
    "revised ref reference humantranslation human",
    "target": "target tgt trg translation",
}
_FILLERS = re.compile(r"(?<=.)(?:text|segment|sentence|output|string|mt|translation)$")
# A remark or a language code, as in `Source (en-US)` and `target_de`.
_REMARK = re.compile(r"\(.*\)|\[.*\]|[ _-](?!id$|no$|nr$|pe$|mt$)[a-z]{2}(?:[-_][a-z]{2})?$")


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def assign_roles(
    names: Sequence[str], chosen: dict[str, list[int]] | None = None
) -> dict[str, list[int]]:
    """For each role, the positions of the names that fit it best; several mean a tie.

    `chosen` has the roles that the user has settled.
    `target` is the post-edit beside an MT, and the MT beside a post-edit, as in the WMT tasks.
    Beside neither, it stays under "target".
    """
    spellings = [_spellings(name) for name in names]
    found = dict(chosen or {})
    taken = {position for positions in found.values() for position in positions}
    for role, known in _NAMES.items():
        for exactness in range(3):
            for wanted in known.split():
                fits = [i for i, forms in enumerate(spellings) if forms[exactness] == wanted]
                if role not in found and (fits := [i for i in fits if i not in taken]):
                    found[role] = fits
                    taken.update(fits)
    if "target" in found and ("mt" in found) != ("pe" in found):
        found["pe" if "mt" in found else "mt"] = found["target"]
    if "mt" in found or "pe" in found:
        found.pop("target", None)
    return found


def alts_in_order(sides: Mapping[str, _Side], missing: _Side) -> list[_Side]:
    """Each keeps its place, even if an earlier one is missing."""
    count = max((place for place, role in enumerate(ALT_ROLES, 1) if role in sides), default=0)
    return [sides.get(role, missing) for role in ALT_ROLES[:count]]


def _spellings(name: str) -> tuple[str, str, str]:
    bare = plain_name(_REMARK.sub("", name[:100].strip().casefold()))
    return plain_name(name), bare, _FILLERS.sub("", bare)
