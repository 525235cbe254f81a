"""TermBase eXchange: the edition of 2008, and version 3 in both of its styles."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape, quoteattr

from ape.corpus.document import InputFile
from ape.corpus.formats.xml import Element, XmlFile, unescape
from ape.corpus.languages import normal_code
from ape.corpus.termbase_languages import choose_languages, language_named
from ape.corpus.termbase_table import gender_of, status_of
from ape.errors import ApeError
from ape.text.termbase import Concept, TargetTerm

_ENTRIES = ("termEntry", "conceptEntry", "entry")
_LANGUAGES = ("langSet", "langSec")
_TERMS = ("tig", "ntig", "termSec")
_STATUS_FIELDS = re.compile("status|normativeauthorization|usage$|forbidden|preferred")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def read_tbx(file: InputFile, source: str | None, target: str | None) -> tuple[list[Concept], str]:
    """The concepts, and their target language."""
    xml = XmlFile(file)
    entries: list[dict[str, list[TargetTerm]]] = []
    present: dict[str, None] = {}
    main = ""
    for entry in xml.elements(_ENTRIES):
        main = _code(entry.inherited("lang"))
        entries.append({})
        for section in (child for child in entry.children if child.name in _LANGUAGES):
            if not (code := _code(section.get("lang"))):
                raise ApeError(f"{file.name}, line {section.line}: xml:lang is missing. Add it.")
            present[code] = None
            terms = (_term(xml, child) for child in section.children if child.name in _TERMS)
            entries[-1].setdefault(code, []).extend(term for term in terms if term.text)
    if not present:
        raise ApeError(f"{file.name}: it is XML, but holds no TBX entries. Export it as TBX.")
    codes = sorted(present, key=lambda code: code[:2] != main[:2])
    source, target = choose_languages(file.location, codes, source, target)
    return [
        Concept(tuple(term.text for term in entry.get(source or "", ())), tuple(entry[target]))
        for entry in entries
        if entry.get(target)
    ], target


def tbx_of(concepts: Iterable[Concept], source: str, target: str) -> bytes:
    """As TBX-Basic of 2008, which more tools import than version 3."""
    states = {"preferred": "preferred", "admitted": "admitted", "forbidden": "deprecated"}

    def language(code: str, terms: Iterable[tuple[str, str]]) -> Iterator[str]:
        yield f"  <langSet xml:lang={quoteattr(code)}>"
        for text, status in terms:
            note = f'<termNote type="administrativeStatus">{status}Term-admn-sts</termNote>'
            term = escape(_NOT_XML.sub(" ", text))
            yield f"   <tig><term>{term}</term>{note * bool(status)}</tig>"
        yield "  </langSet>"

    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<martif type="TBX-Basic" xml:lang={quoteattr(source)}>',
        "<martifHeader><fileDesc><sourceDesc><p>Learnt by ape from post-edits</p></sourceDesc>"
        "</fileDesc></martifHeader>",
        "<text><body>",
    ]
    for number, (sources, targets) in enumerate(concepts, 1):
        lines.append(f' <termEntry id="c{number}">')
        if sources:
            lines += language(source, ((term, "") for term in sources))
        lines += language(target, ((term.text, states[term.status]) for term in targets))
        lines.append(" </termEntry>")
    return "\n".join([*lines, "</body></text>", "</martif>", ""]).encode("utf-8", "replace")


def _code(name: str) -> str:
    return language_named(name) or normal_code(name)


def _term(xml: XmlFile, group: Element) -> TargetTerm:
    text, gender, statuses = "", "", []
    for element in _descendants(group):
        # A data category is the type of a note, or in the DCT style an element of its own.
        field, value = (element.get("type") or element.name).lower(), _text(xml, element).strip()
        if element.name == "term":
            text = text or value
        elif field.endswith("gender"):
            gender = gender_of(value)
        elif _STATUS_FIELDS.search(field):
            statuses.append(field if value.lower() in ("true", "yes") else value)
    return TargetTerm(text, status_of(statuses), gender)


def _descendants(element: Element) -> Iterator[Element]:
    for child in element.children:
        yield child
        yield from _descendants(child)


def _text(xml: XmlFile, element: Element) -> str:
    """With the text of inline elements, such as <hi>."""
    pieces, done = [], element.content_start
    for child in element.children:
        pieces += [unescape(xml.raw(done, child.start)), _text(xml, child)]
        done = child.end
    text = "".join(pieces) + unescape(xml.raw(done, element.content_end))
    return unicodedata.normalize("NFC", re.sub(r"[ \t\n]+", " ", text))
