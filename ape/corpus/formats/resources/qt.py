"""Qt Linguist's translation files. Unfinished messages are edited, finished ones learnt from."""

from functools import partial

from ape.corpus.document import Document, InputFile, Patch, State, StateMark
from ape.corpus.formats.resources.values import Syntax, with_references
from ape.corpus.formats.resources.xml_values import xml_escapes, xml_pieces, xml_slot
from ape.corpus.formats.xml import Element, XmlFile


def open_document(file: InputFile) -> Document:
    xml = XmlFile(file)
    syntax = Syntax(lambda raw: with_references(xml_pieces(raw)), xml_escapes(xml))

    def text_of(element: Element | None) -> str:
        return syntax.text(xml.raw(element.content_start, element.content_end)) if element else ""

    slots = []
    for message in xml.elements({"message"}, root="TS"):
        translation = message.child("translation")
        if translation is None or translation.get("type") in ("vanished", "obsolete"):
            continue
        context = text_of(message.parent and message.parent.child("name"))
        source, comment = text_of(message.child("source")), text_of(message.child("comment"))
        name = message.get("id") or "/".join(filter(None, [context, source, comment]))
        notes = [comment, *(text_of(message.child(f"{n}comment")) for n in ("extra", "translator"))]
        forms = [
            variant
            for form in translation.all("numerusform") or [translation]
            for variant in form.all("lengthvariant") or [form]
        ]
        finished = translation.get("type") != "unfinished"
        mark = StateMark(partial(_with_state, xml, translation.start), 0)
        for number, form in enumerate(forms):
            key = f"{name}[{number}]" if len(forms) > 1 else name
            slot = xml_slot(xml, syntax, form, key, tuple(filter(None, notes)))
            confirmed = finished and bool(slot.segment.text)
            mark.open += not confirmed
            slots.append(
                slot._replace(
                    segment=slot.segment._replace(source=source or None),
                    confirmed=confirmed,
                    locked=False,
                    language=message.inherited("language"),
                    source_language=message.inherited("sourcelanguage"),
                    mark=mark,
                )
            )
    return xml.document(slots)


def _with_state(xml: XmlFile, start: int, state: State | None) -> list[Patch]:
    kind = "unfinished" if state is State.NEEDS_REVIEW else None
    return [xml.with_attributes(start, {"type": kind})] if state else []
