"""XLIFF: which segments are learnt from, where their MT comes from, and which may be edited."""

from collections import Counter
from collections.abc import Sequence

from ape.corpus.document import Document, InputFile, Segment, Slot, warn_at
from ape.corpus.formats.xliff_units import Unit, read_units
from ape.corpus.formats.xml import XmlFile
from ape.corpus.pair import DumpPairs, Pair
from ape.errors import ApeError


def open_document(file: InputFile) -> Document:
    xml = XmlFile(file)
    return xml.document(
        [
            Slot(Segment(u.id, u.line, _source(u), u.target.text), *u.span, u.target.spell)
            for u in read_units(xml)
            if not u.status.confirmed and not u.status.locked
        ]
    )


def read_dump(file: InputFile, lang: str | None) -> DumpPairs:
    """Where some proposals are marked as MT, the others are memory matches and are passed over."""
    units = list(read_units(XmlFile(file)))
    origin = file.location.sides.get("mt", "").casefold()
    proposals = [proposal for unit in units for proposal in unit.proposals]
    if origin:
        usable = {proposal for proposal in proposals if origin in proposal.origin.casefold()}
        if not usable:
            raise ApeError(f"{file.name}: no alt-trans or match has the origin {origin!r}.")
    else:
        usable = {proposal for proposal in proposals if proposal.from_engine} or set(proposals)
    finished = _finished(file.name, units)
    if not usable:
        return DumpPairs([_pair("", unit) for unit in finished if _source(unit)], has_mt=False)
    mts = [next((p.text for p in unit.proposals if p in usable), None) for unit in finished]
    return _dump(file.name, finished, mts, "the file holds no MT for it")


def pair_files(before: InputFile, after: InputFile) -> DumpPairs:
    """The same job before and after post-editing, paired by unit id."""
    raw, edited = list(read_units(XmlFile(before))), list(read_units(XmlFile(after)))
    # The name of the original tells the files of a job apart, but tools rewrite it.
    by_file = not {unit.file for unit in raw}.isdisjoint(unit.file for unit in edited)
    marks_engine = any(unit.status.from_engine for unit in raw)
    drafts = {
        key: unit.target.final_text
        for key, unit in zip(_keys(raw, by_file), raw, strict=True)
        if not (marks_engine and unit.status.from_engine is False)
    }
    found = [drafts.get(key) for key in _keys(edited, by_file)]
    if edited and not any(found):
        raise ApeError(
            f"{before.name} and {after.name} have no translated unit with the same id and source. "
            "They must be the same job, with MT and after post-editing."
        )
    mt_at = {unit.span: mt for unit, mt in zip(edited, found, strict=True)}
    finished = _finished(after.name, edited)
    mts = [mt_at[unit.span] for unit in finished]
    return _dump(after.name, finished, mts, f"{before.name} has no MT with its id and source")


def _keys(units: Sequence[Unit], by_file: bool) -> list[tuple[tuple[str, str, str], int]]:
    seen: Counter[tuple[str, str, str]] = Counter()
    keys = []
    for unit in units:
        key = (unit.file if by_file else "", unit.id, unit.source.words)
        seen[key] += 1
        keys.append((key, seen[key]))
    return keys


def _finished(name: str, units: Sequence[Unit]) -> list[Unit]:
    """Units with no state count as confirmed, unless the file marks others as such."""
    marks_confirmed = any(unit.status.confirmed for unit in units)
    finished, unconfirmed = [], []
    for unit in units:
        if unit.status.locked:
            continue
        if unit.status.confirmed or (unit.status.confirmed is None and not marks_confirmed):
            finished.append(unit)
        else:
            unconfirmed.append(unit.line)
    warn_at(name, unconfirmed, "the segment is not confirmed, so it is not learnt from.")
    return finished


def _dump(name: str, units: Sequence[Unit], mts: Sequence[str | None], reason: str) -> DumpPairs:
    both = list(zip(mts, units, strict=True))
    missing = [unit.line for mt, unit in both if mt is None]
    warn_at(name, missing, f"the segment is not learnt from, since {reason}.")
    return DumpPairs([_pair(mt, unit) for mt, unit in both if mt is not None], has_mt=True)


def _pair(mt: str, unit: Unit) -> Pair:
    return Pair(mt, unit.target.final_text, _source(unit), unit.line)


def _source(unit: Unit) -> str | None:
    return unit.source.final_text or None
