"""The segments of an XLIFF 1.2 or 2.x file, each with its status and its proposed translations."""

from collections.abc import Iterator
from typing import NamedTuple

from ape.corpus.formats.inline import Inline
from ape.corpus.formats.xliff_status import Status, names_engine, status_of
from ape.corpus.formats.xml import Element, XmlFile
from ape.corpus.languages import same_language


class Proposal(NamedTuple):
    text: str
    origin: str
    from_engine: bool


class Unit(NamedTuple):
    """`span` is where the target's content stands. Only translated segments are units."""

    file: str
    id: str
    line: int
    source: Inline
    target: Inline
    span: tuple[int, int]
    status: Status
    proposals: list[Proposal]


def read_units(xml: XmlFile) -> Iterator[Unit]:
    for element in xml.elements({"trans-unit", "unit"}, root="xliff"):
        segments = _segments_2(element) if element.name == "unit" else _segments_1(element)
        phrase = "trans-origin" in element.attributes or "m:confirmed" in element.attributes
        file = element.inherited("original") or _file_id(element)
        for holder, mid, source_element, target_element in segments:
            target = Inline.of(xml, target_element, phrase)
            if target_element is None or not target.words:
                continue
            source = Inline.of(xml, source_element, phrase)
            status = status_of(holder, holder.child("target"), mid)
            if _is_protected(target_element):
                status = status._replace(locked=True)
            proposals = []
            for match in _matches(element):
                proposal = _match_target(match, mid, len(segments) == 1)
                text = Inline.of(xml, proposal, phrase)
                matched = Inline.of(xml, match.child("source"), phrase).words
                if proposal and text.words and _translates(match, proposal, matched, source.words):
                    proposals.append(_proposal(match, proposal, text.final_text))
            yield Unit(
                file,
                f"{element.get('id')}/{mid}" if mid else element.get("id"),
                target_element.line,
                source,
                target,
                (target_element.content_start, target_element.content_end),
                status,
                proposals,
            )


_Segment = tuple[Element, str, Element | None, Element | None]


def _segments_1(unit: Element) -> list[_Segment]:
    source, target = unit.child("source"), unit.child("target")
    targets = list(_marked_segments(target))
    if not targets:
        return [(unit, "", source, target)]
    sources = {m.get("mid"): m for m in _marked_segments(unit.child("seg-source") or source)}
    whole = source if len(targets) == 1 else None
    return [(unit, mark.get("mid"), sources.get(mark.get("mid"), whole), mark) for mark in targets]


def _segments_2(unit: Element) -> list[_Segment]:
    return [
        (
            segment,
            segment.get("id") or str(number),
            segment.child("source"),
            segment.child("target"),
        )
        for number, segment in enumerate(unit.all("segment"), 1)
    ]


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


def _is_protected(target: Element) -> bool:
    """Inside a protected span, or with one whose ends are separate marks."""
    if target.parent and target.parent.get("mtype") == "protected":
        return True
    return any(mark.get("translate") == "no" for mark in target.all("sm"))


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
    language, wanted = target.get("lang") or match.get("lang"), match.inherited("target-language")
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
    return Proposal(text, origin, names_engine(origin) or match.get("matchtype") == "1")
