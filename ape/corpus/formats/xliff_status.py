"""What XLIFF and each tool's dialect say about a segment, and how they are told a new state."""

import re
from typing import NamedTuple

from ape.corpus.document import Origin, Patch, State
from ape.corpus.formats.xml import Element, XmlFile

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
_OTHER_ORIGINS = {
    Origin.MEMORY: re.compile(
        r"(?<![a-z])(?:tm|ice)(?![a-z])|memory|match|fuzzy|exact|leveraged|propagated|aligned"
        r"|repetition|PreTranslated|AssembledFromFragments|AutoJoined|AutoSplit",
        re.IGNORECASE,
    ),
    Origin.PERSON: re.compile(r"interactive|manual_|human|PartiallyEdited", re.IGNORECASE),
    Origin.SOURCE: re.compile(r"^(?:source|nt)$|copy", re.IGNORECASE),
}
_Attributes = dict[str, str | None]


class Status(NamedTuple):
    """None stands where the file does not say.

    The state is kept in the tag of `keeper`, which `translated` and `for_review` change.
    """

    confirmed: bool | None
    locked: bool
    origin: Origin | None
    keeper: Element | None
    translated: _Attributes
    for_review: _Attributes


def origin_named(name: str) -> Origin | None:
    if not name or _ENGINE.search(name):
        return Origin.ENGINE if name else None
    return next((origin for origin, names in _OTHER_ORIGINS.items() if names.search(name)), None)


def status_of(holder: Element, mid: str) -> Status:
    """`holder` is the <trans-unit> of XLIFF 1 or the <segment> of XLIFF 2."""
    if definitions := holder.child("seg-defs"):
        status = _trados(definitions, mid)
    elif (metadata := holder.child("segment-metadata")) and (found := metadata.child("status")):
        status = _worldserver(holder, found)
    elif "segmentguid" in holder.attributes or "mq:status" in holder.attributes:
        status = _memoq(holder)
    elif holder.get("confirmed") or holder.get("trans-origin"):
        status = _phrase(holder)
    else:
        status = _standard(holder)
    if holder.get("locked") in ("true", "locked"):
        status = status._replace(locked=True)
    if status.confirmed is None and holder.get("approved") == "no":
        return status._replace(confirmed=False)
    return status._replace(confirmed=True) if holder.get("approved") == "yes" else status


def _is_confirmed(state: str) -> bool | None:
    return state in _CONFIRMED if state and not state.startswith("x-") else None


def _standard(holder: Element) -> Status:
    second = holder.name == "segment"
    keeper = holder if second else holder.child("target")
    detail = "subState" if second else "state-qualifier"
    state, qualifier = (keeper.get(name) if keeper else "" for name in ("state", detail))
    origin = None if qualifier.startswith("rejected") else origin_named(qualifier)
    confirmed = _is_confirmed(state)
    # Tools call `translated` whatever they have filled in; the qualifier tells that it was them.
    if origin is Origin.ENGINE and state == "translated":
        confirmed = None
    for_review: _Attributes = {"state": "needs-review-translation"}
    if second:
        # XLIFF 2 has no such state, and a sub-state must not outlive its state.
        for_review = {"state": "initial"}
        if state not in ("", "initial") or not qualifier:
            for_review[detail] = "ape:needs-review"
    return Status(
        confirmed, False, origin, keeper, {"state": "translated", detail: None}, for_review
    )


def _trados(definitions: Element, mid: str) -> Status:
    # A segment that was split has the mid `1_x0020_a` and the id `1 a`.
    wanted = mid.replace("_x0020_", " ")
    segment = next((seg for seg in definitions.children if seg.get("id") == wanted), None)
    get = segment.get if segment else lambda _: ""
    origin, matched = origin_named(get("origin")), get("percent") not in ("", "0")
    if origin is None and matched:
        origin = Origin.MEMORY
    # Some MT plug-ins pose as a memory, but have no match to score.
    elif get("origin") == "tm" and not matched and _ENGINE.search(get("origin-system")):
        origin = Origin.ENGINE
    confirmed, locked = get("conf") in _CONFIRMED, get("locked") == "true"
    return Status(confirmed, locked, origin, segment, {"conf": "Translated"}, {"conf": "Draft"})


def _worldserver(holder: Element, status: Element) -> Status:
    state = status.get("translation_status")
    origin = origin_named(status.get("translation_type")) or origin_named(status.get("tm_origin"))
    return Status(
        _is_confirmed(state) if state else _standard(holder).confirmed,
        status.get("lock_status") == "locked",
        origin,
        status,
        {"translation_status": "finished"},
        {"translation_status": "pending"},
    )


def _memoq(holder: Element) -> Status:
    state = holder.get("status")
    origin = origin_named(state) if state not in _CONFIRMED else None
    inserted = [match.get("matchtype") for match in holder.all("insertedmatch")]
    if state == "PreTranslated" and inserted[-1:] == ["1"]:
        origin = Origin.ENGINE
    elif origin is None and holder.get("percent") not in ("", "0") and "1" not in inserted:
        origin = Origin.MEMORY
    for_review = state if state in ("MachineTranslated", "PreTranslated") else "PartiallyEdited"
    states: list[_Attributes] = [{"mq:status": name} for name in ("ManuallyConfirmed", for_review)]
    return Status(_is_confirmed(state), False, origin, holder, *states)


def _phrase(holder: Element) -> Status:
    name, level = holder.get("trans-origin"), holder.get("confirmed")
    typed = name == "null" or holder.get("level-edited") == "true"
    confirmed = level not in ("0", "false") if level else _standard(holder).confirmed
    # A segment is confirmed at a step of the workflow: the one that the file was made for.
    step = holder.inherited("level")
    states: list[_Attributes] = [{"m:confirmed": n} for n in (step if step.isdigit() else "1", "0")]
    return Status(confirmed, False, Origin.PERSON if typed else origin_named(name), holder, *states)


class StateWriter(NamedTuple):
    """Offsets of the tags that a new state changes. Elements would keep their whole unit alive."""

    xml: XmlFile
    keeper: int | None
    approved: int | None
    translated: _Attributes
    for_review: _Attributes
    # Where a missing <target> goes, and how its tag begins. The slot's own spelling ends the tag.
    new_target: Patch | None

    @classmethod
    def of(
        cls, xml: XmlFile, holder: Element, status: Status, new_target: Patch | None
    ) -> "StateWriter":
        keeper = status.keeper.start if status.keeper else None
        approved = holder.start if holder.get("approved") and keeper != holder.start else None
        return cls(xml, keeper, approved, status.translated, status.for_review, new_target)

    def patches(self, state: State | None) -> list[Patch]:
        translated = state is State.TRANSLATED
        values = {} if state is None else self.translated if translated else self.for_review
        patches = []
        if values and self.keeper is not None:
            patches.append(self.xml.with_attributes(self.keeper, values))
        if values and self.approved is not None:
            approval: _Attributes = {"approved": "yes" if translated else "no"}
            patches.append(self.xml.with_attributes(self.approved, approval))
        if self.new_target:
            own = f' state="{values["state"]}"' if self.keeper is None and "state" in values else ""
            patches.append(self.new_target._replace(text=self.new_target.text + own))
        return patches
