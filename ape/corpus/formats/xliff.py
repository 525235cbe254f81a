"""XLIFF: which segments are learnt from, and where their MT comes from."""

from ape.corpus.document import Document, InputFile, Origin, warn_at
from ape.corpus.formats.xliff_units import read_units
from ape.corpus.formats.xml import XmlFile
from ape.corpus.languages import Languages
from ape.corpus.pair import DumpPairs, Pair
from ape.corpus.scope import in_language
from ape.corpus.versions import final_text, finished
from ape.errors import ApeError


def open_document(file: InputFile) -> Document:
    xml = XmlFile(file)
    return xml.document([unit.slot for unit in read_units(xml)])


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    """Where some proposals are marked as MT, the others are memory matches and are passed over."""
    units = [unit for unit in read_units(XmlFile(file)) if final_text(unit.slot).strip()]
    chosen = set(in_language(file, [unit.slot for unit in units], languages))
    others = [unit.slot.segment.line for i, unit in enumerate(units) if i not in chosen]
    warn_at(file.name, others, "the segment is not learnt from, since it is in another language.")
    units = [units[index] for index in sorted(chosen)]
    origin = file.location.sides.get("mt", "").casefold()
    proposals = [proposal for unit in units for proposal in unit.proposals]
    if origin:
        usable = {proposal for proposal in proposals if origin in proposal.origin.casefold()}
        if not usable:
            raise ApeError(f"{file.name}: no alt-trans or match has the origin {origin!r}.")
    else:
        usable = {proposal for proposal in proposals if proposal.from_engine} or set(proposals)
    slots = [
        unit.slot._replace(confirmed=bool(unit.slot.confirmed)) if unit.needs_state else unit.slot
        for unit in units
    ]
    pairs, missing, matches = [], [], []
    for index in finished(file.name, slots):
        slot, segment = slots[index], slots[index].segment
        found = next((proposal for proposal in units[index].proposals if proposal in usable), None)
        if found and found.from_engine and slot.origin is Origin.MEMORY:
            matches.append(segment.line)
        elif found or (not usable and segment.source):
            mt = found.text if found else ""
            pairs.append(Pair(mt, final_text(slot), segment.source, segment.line))
        elif usable:
            missing.append(segment.line)
    warn_at(
        file.name, missing, "the segment is not learnt from, since the file holds no MT for it."
    )
    warn_at(file.name, matches, "the segment is not learnt from, since it came from a memory.")
    return DumpPairs(pairs, has_mt=bool(usable))
