"""The segments of an XLIFF 1.2 or 2.x file, each with its status and its proposed translations."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ape.corpus.document import Origin, Patch, Segment, Slot, StateMark
from ape.corpus.formats.inline import Inline, Translatability
from ape.corpus.formats.xliff_limits import XliffLimits
from ape.corpus.formats.xliff_status import StateWriter, Status, origin_named, status_of
from ape.corpus.formats.xml import Element, XmlFile, content_span, spell_between
from ape.corpus.languages import same_language
from ape.corpus.limits import limits_in_notes


class Proposal(NamedTuple):
    text: str
    origin: str
    from_engine: bool


class Unit(NamedTuple):
    """Without a state, a unit that `needs_state` is no post-edit, even if none has a state."""

    slot: Slot
    proposals: list[Proposal]
    needs_state: bool


class _Place(NamedTuple):
    """`holder` is the element that has the segment's attributes."""

    holder: Element
    mid: str
    source: Element | None
    target: Element | None


def read_units(xml: XmlFile) -> Iterator[Unit]:
    limits = XliffLimits()
    for element in xml.elements({"trans-unit", "unit"}, root="xliff"):
        yield from _UnitReader(xml, element, limits).units()


class _UnitReader:
    """Reads the segments of one <trans-unit> or <unit>."""

    def __init__(self, xml: XmlFile, element: Element, limits: XliffLimits) -> None:
        self.xml, self.element, self.limits = xml, element, limits
        self.phrase = "trans-origin" in element.attributes or "m:confirmed" in element.attributes
        self.places = _places_2(element) if element.name == "unit" else _places_1(element)
        self.alone = sum(place.holder.name != "ignorable" for place in self.places) == 1
        self.translate = element.inherited("translate") != "no"
        self.notes, self.matches = _notes(xml, element), _matches(element)
        self.marks: dict[int, StateMark] = {}

    def units(self) -> Iterator[Unit]:
        source_marks, target_marks = (Translatability(self.translate) for _ in range(2))
        for place in self.places:
            source = Inline.of(self.xml, place.source, self.phrase, source_marks)
            target = Inline.of(self.xml, place.target, self.phrase, target_marks)
            if place.holder.name == "ignorable":
                between = target if place.target else source
                self.limits.of(place.holder, None, _content(between))
            elif target.words or source.words:
                proposals, status = self._proposals(place, source), status_of(*place[:2])
                slot = self._slot(place, status, source, target, proposals)
                # Phrase's origin outlives post-editing, so it does not tell.
                called_mt = status.origin is Origin.ENGINE and not self.phrase
                untouched = called_mt or slot.origin is Origin.SOURCE
                # In XLIFF 2 the default state is `initial`.
                yield Unit(slot, proposals, untouched or self.element.name == "unit")

    def _slot(
        self,
        place: _Place,
        status: Status,
        source: Inline,
        target: Inline,
        proposals: list[Proposal],
    ) -> Slot:
        holder, mid, element = place.holder, place.mid, self.element
        whole = holder.child("target")
        protected = place.target and place.target.parent and place.target.parent.get("mtype")
        locked = status.locked or source.is_fixed or target.is_fixed or protected == "protected"
        final = target.final_text if target.words else ""
        editable = target if locked else target.with_fixed_text_as_tags()
        text = editable.text
        # Without tags the source has nothing to lend, and need not be kept.
        lender = source if "<" in source.text or "<" in text else None
        spell = partial(editable.spell, source=lender if source.words else None)
        new_target = None
        if place.target:
            start, end, before, after = content_span(place.target)
        else:
            anchor = holder.child("seg-source") or holder.child("source")
            assert anchor is not None
            start = end = anchor.end
            before, after = ">", f"</{holder.prefix}target>"
            new_target = Patch(start, end, f"<{holder.prefix}target")
        name = f"{element.get('id')}/{mid}" if mid else element.get("id")
        return Slot(
            Segment(name, (place.target or holder).line, source.final_text or None, text),
            start,
            end,
            partial(spell_between, before, after, spell) if after else spell,
            status.confirmed if target.words else False,
            locked,
            self._origin(status, source, target, proposals),
            (whole and whole.get("lang"))
            or element.inherited("target-language")
            or element.inherited("trgLang"),
            element.inherited("source-language") or element.inherited("srcLang"),
            self.notes,
            self.limits.of(holder, place.target, _content(target))
            + limits_in_notes(self.notes if self.alone else (), _content(target)),
            self._mark(holder, status, new_target, bool(status.confirmed and target.words)),
            group=element.inherited("original") or _file_id(element),
            final=None if final == text else final,
        )

    def _mark(
        self, holder: Element, status: Status, new_target: Patch | None, confirmed: bool
    ) -> StateMark:
        key = (status.keeper or holder).start
        if key not in self.marks:
            writer = StateWriter.of(self.xml, holder, status, new_target)
            self.marks[key] = StateMark(writer.patches, 0)
        self.marks[key].open += not confirmed
        return self.marks[key]

    def _origin(
        self, status: Status, source: Inline, target: Inline, proposals: list[Proposal]
    ) -> Origin | None:
        """Where the status leaves doubt, the proposal that the target equals tells."""
        if source.words == target.words:
            return Origin.SOURCE
        text = target.final_text
        engine = [proposal.text for proposal in proposals if proposal.from_engine]
        if status.origin is Origin.MEMORY:
            return Origin.MEMORY
        if text in engine:
            return Origin.ENGINE
        # Phrase keeps the origin `mt` when a translator works on the segment.
        if self.phrase and engine and status.origin is Origin.ENGINE:
            return Origin.PERSON
        equal = (origin_named(proposal.origin) for proposal in proposals if proposal.text == text)
        return status.origin or (Origin.MEMORY if Origin.MEMORY in equal else None)

    def _proposals(self, place: _Place, source: Inline) -> list[Proposal]:
        proposals = []
        for match in self.matches:
            proposal = _match_target(match, place.mid, self.alone)
            text = Inline.of(self.xml, proposal, self.phrase)
            matched = Inline.of(self.xml, match.child("source"), self.phrase).words
            if proposal and text.words and _translates(match, proposal, matched, source.words):
                proposals.append(_proposal(match, proposal, text.final_text))
        return proposals


def _content(inline: Inline) -> str:
    return "".join(piece.shown for piece in inline.pieces if not piece.is_markup)


def _notes(xml: XmlFile, unit: Element) -> tuple[str, ...]:
    notes = [*unit.all("note"), *unit.all("comment")]
    notes += [note for outer in unit.all("notes") + unit.all("comments") for note in outer.children]
    return tuple(filter(None, (Inline.of(xml, note).words for note in notes)))


def _places_1(unit: Element) -> list[_Place]:
    source, target = unit.child("source"), unit.child("target")
    targets = list(_marked_segments(target))
    if not targets:
        return [_Place(unit, "", source, target)]
    sources = {m.get("mid"): m for m in _marked_segments(unit.child("seg-source") or source)}
    whole = source if len(targets) == 1 else None
    return [_Place(unit, m.get("mid"), sources.get(m.get("mid"), whole), m) for m in targets]


def _places_2(unit: Element) -> list[_Place]:
    places, number = [], 0
    for part in unit.children:
        if part.name in ("segment", "ignorable"):
            number += part.name == "segment"
            mid = part.get("id") or str(number)
            places.append(_Place(part, mid, part.child("source"), part.child("target")))
    return places


def _marked_segments(element: Element | None) -> Iterator[Element]:
    for child in element.children if element else ():
        if child.name == "mrk" and child.get("mtype") == "seg":
            yield child
        else:
            yield from _marked_segments(child)


def _file_id(element: Element) -> str:
    return (
        _file_id(element.parent) if element.parent and element.name != "file" else element.get("id")
    )


def _matches(unit: Element) -> list[Element]:
    candidates = [match for matches in unit.all("matches") for match in matches.all("match")]
    return unit.all("alt-trans") + unit.all("insertedmatch") + candidates


def _match_target(match: Element, mid: str, only_segment: bool) -> Element | None:
    """The part of a match that is about this segment."""
    target = match.child("target")
    if marks := list(_marked_segments(target)):
        return next((mark for mark in marks if mark.get("mid") == mid), None)
    if match.name == "match":
        # A reference may be to a mark in the segment; then the match's own source tells.
        refers = match.get("ref").replace("=", "#").replace("/", "#").rpartition("#")[2] == mid
        return target if refers or match.child("source") else None
    return target if match.get("mid") == mid or only_segment else None


def _translates(match: Element, target: Element, matched: str, source: str) -> bool:
    """Whether a match is a translation of this very source, into the file's language."""
    if match.get("alttranstype") in ("accepted", "rejected", "reference"):
        return False
    language = target.get("lang") or match.get("lang")
    wanted = match.inherited("target-language") or match.inherited("trgLang")
    if match.get("reference") == "yes" or (
        language and wanted and not same_language(language, wanted)
    ):
        return False
    if matched and target.name != "mrk":
        return matched == source
    quality = match.get("match-quality").rstrip("% ")
    # Phrase counts from 0 to 1, the others to 100.
    exact = quality.partition(".")[0] in ("", "1", "100", "101", "102")
    return exact or _proposal(match, target, "").from_engine


def _proposal(match: Element, target: Element, text: str) -> Proposal:
    names = [match.get(key) for key in ("origin", "source", "type", "tool", "tool-id")]
    origin = " ".join([*names, target.get("state-qualifier")])
    from_engine = origin_named(origin) is Origin.ENGINE or match.get("matchtype") == "1"
    return Proposal(text, origin, from_engine)
