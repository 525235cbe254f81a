"""Plain text, a segment a line."""

import re
from functools import partial

from ape.corpus.document import (
    Document,
    InputFile,
    Segment,
    Slot,
    UnwritableError,
    check_encodable,
    text_document,
)
from ape.corpus.encoding import Encoding
from ape.corpus.languages import Languages
from ape.corpus.pair import DumpPairs
from ape.errors import ApeError


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    raise ApeError(
        f"{file.name}: this is not a corpus in a known format. For plain text, name each side, as "
        "in mt=FILE,pe=FILE. For a table, add ,format=csv or ,format=tsv to the name."
    )


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    spell = partial(spell_line, encoding, "\n" if "\n" in text else "\r")
    slots = []
    for number, match in enumerate(
        re.finditer(r".*\n|.+" if "\n" in text else r"[^\r]*\r?", text), 1
    ):
        if line := match[0].rstrip("\r\n"):
            segment = Segment(str(number), number, None, line)
            slots.append(Slot(segment, match.start(), match.start() + len(line), spell))
    return text_document(file, text, encoding, slots)


def spell_line(encoding: Encoding, line_end: str, text: str) -> str:
    if "\n" in text or line_end in text:
        raise UnwritableError("break the line in two")
    return check_encodable(text, encoding)
