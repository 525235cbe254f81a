"""What XLIFF and each tool's dialect say about a segment: confirmed, locked, from an engine."""

import re
from typing import NamedTuple

from ape.corpus.formats.xml import Element

_CONFIRMED = {
    *("translated", "reviewed", "final", "signed-off"),
    *("Translated", "ApprovedTranslation", "ApprovedSignOff"),  # Trados
    *("ManuallyConfirmed", "Reviewer1Confirmed", "Reviewer2Confirmed", "Proofread"),  # memoQ
    "finished",  # WorldServer
}
_ENGINE = re.compile(
    r"(?<![a-z])[ans]?mt(?![a-z])|machine|automated-translation"
    r"|google|deepl|microsoft|amazon|systran|apertium|modernmt|language ?weaver",
    re.IGNORECASE,
)


class Status(NamedTuple):
    """None stands where the file does not say."""

    confirmed: bool | None
    locked: bool
    from_engine: bool | None


def names_engine(origin: str) -> bool:
    return _ENGINE.search(origin) is not None


def status_of(holder: Element, target: Element | None, mid: str) -> Status:
    """`holder` is the <trans-unit> of XLIFF 1 or the <segment> of XLIFF 2."""
    locked = holder.inherited("translate") == "no" or holder.get("locked") in ("true", "locked")
    origin = holder.get("trans-origin") or (target.get("state-qualifier") if target else "")
    state = holder.get("state") or (target.get("state") if target else "")
    confirmed: bool | None = None
    if definitions := holder.child("seg-defs"):
        # A segment that was split has the mid `1_x0020_a` and the id `1 a`.
        wanted = mid.replace("_x0020_", " ")
        segment = next((seg for seg in definitions.children if seg.get("id") == wanted), None)
        state = (segment and segment.get("conf")) or "Unspecified"
        locked |= bool(segment and segment.get("locked") == "true")
        origin = segment.get("origin") if segment else ""
    elif (metadata := holder.child("segment-metadata")) and (status := metadata.child("status")):
        state = status.get("translation_status") or state
        locked |= status.get("lock_status") == "locked"
        origin = status.get("translation_type") or status.get("tm_origin")
    elif "segmentguid" in holder.attributes or "mq:status" in holder.attributes:
        state = holder.get("status")
        origin = state if state in ("MachineTranslated", "PreTranslated") else ""
    if holder.get("confirmed"):
        confirmed = holder.get("confirmed") not in ("0", "false")
    elif holder.get("approved") == "yes":
        confirmed = True
    elif state and not state.startswith("x-"):
        confirmed = state in _CONFIRMED
    elif holder.get("approved") == "no":
        confirmed = False
    return Status(confirmed, locked, names_engine(origin) if origin else None)
