""".NET's resource files. Only strings are text: not typed data, nor the form designer's own."""

from ape.corpus.document import Document, InputFile
from ape.corpus.formats.resources.values import Syntax
from ape.corpus.formats.resources.xml_values import xml_escapes, xml_pieces, xml_slot
from ape.corpus.formats.xml import XmlFile


def open_document(file: InputFile) -> Document:
    xml = XmlFile(file)
    syntax = Syntax(xml_pieces, xml_escapes(xml))
    slots = []
    for data in xml.elements({"data"}, root="root"):
        name, value = data.get("name"), data.child("value")
        is_string = data.get("type").partition(",")[0] in ("", "System.String")
        if value and is_string and not data.get("mimetype") and not name.startswith(">>"):
            note = xml.text(data.child("comment")).strip()
            slot = xml_slot(xml, syntax, value, name, (note,) if note else ())
            locked = "{Locked}" in note or name.endswith((".ImageKey", ".Mask"))
            slots.append(slot._replace(locked=True) if locked else slot)
    return xml.document(slots)
