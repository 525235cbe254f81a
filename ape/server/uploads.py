"""A file that came through the page, opened as a document and written back."""

import gzip
import io
import threading
import warnings
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ape.corpus.document import Document, InputFile, Segment, UnwritableError
from ape.corpus.encoding import decode
from ape.corpus.files import GZIP_MARK, read_chunks
from ape.corpus.formats import kind_of, open_document
from ape.corpus.lines import lines_of
from ape.corpus.location import Location
from ape.errors import ApeError, ApeWarning
from ape.server.limits import MAX_JOB_SEGMENTS, MAX_SEGMENT_CHARACTERS, MAX_UPLOAD_BYTES

# Python's warning filters belong to the whole process.
_CATCHING_WARNINGS = threading.Lock()


class Upload(NamedTuple):
    """`options` are what follows a file's name on the command line, such as `mt=Engine`."""

    name: str
    content: bytes
    options: str = ""

    def check_writable(self, position: int, text: str) -> None:
        slot = _document(self).slots[position]
        try:
            if text != slot.segment.text:
                slot.spell(text)
        except UnwritableError as error:
            raise ApeError(f"This cannot be written to {self.name}: {error.reason}.") from None

    def written(self, texts: list[str]) -> bytes:
        content = _document(self).write(texts)
        return gzip.compress(content, mtime=0) if self.content.startswith(GZIP_MARK) else content


def read_segments(upload: Upload, sources: Upload | None) -> tuple[list[Segment], list[str]]:
    """The segments to edit, and the warnings that reading them gave."""
    with _CATCHING_WARNINGS, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ApeWarning)
        document = _document.__wrapped__(upload)
        segments = _with_sources(document, sources) if sources else document.segments
    if not segments:
        raise ApeError(
            f"{upload.name}: there is nothing to edit. Empty, confirmed and locked segments are "
            "left alone."
        )
    if len(segments) > MAX_JOB_SEGMENTS:
        raise ApeError(f"{upload.name} has over {MAX_JOB_SEGMENTS:,} segments. Split it.")
    for segment in segments:
        if max(len(segment.text), len(segment.source or "")) > MAX_SEGMENT_CHARACTERS:
            raise ApeError(
                f"{upload.name}, line {segment.line}: a segment is longer than the limit of "
                f"{MAX_SEGMENT_CHARACTERS:,} characters. Split it into sentences or paragraphs."
            )
    return segments, [str(found.message) for found in caught if found.category is ApeWarning]


@lru_cache(maxsize=8)
def _document(upload: Upload) -> Document:
    options = upload.options.strip().removeprefix(",")
    location = Location.parse(f",{options}") if options else Location(None)
    if location.path:
        raise ApeError(
            f"{options!r} is not an option. Write them as in mt=Engine,src=English,sheet=Week 2,"
            "encoding=cp1252,format=csv."
        )
    location = replace(location, path=Path(upload.name))
    return open_document(InputFile(upload.name, _unpacked(upload), location))


def _unpacked(upload: Upload) -> bytes:
    content = bytearray()
    for chunk in read_chunks(io.BufferedReader(io.BytesIO(upload.content)), upload.name):
        content += chunk
        if len(content) > MAX_UPLOAD_BYTES:
            raise ApeError(f"{upload.name} unpacks to over {MAX_UPLOAD_BYTES >> 20} MB. Split it.")
    return bytes(content)


def _with_sources(document: Document, sources: Upload) -> list[Segment]:
    file = document.file
    if kind_of(file.location, file.data, file.name) != "text":
        raise ApeError(f"{file.name} has its own place for sources. Leave out {sources.name}.")
    lines = lines_of(decode(_unpacked(sources), sources.name, None)[0], sources.name)
    count = len(lines_of(file.decode()[0], file.name))
    if len(lines) != count:
        raise ApeError(
            f"{file.name} has {count:,} lines, but {sources.name} has {len(lines):,}. They must "
            "have one line for each segment."
        )
    # DOS's end-of-file mark is a segment, but no line.
    lines.append("")
    return [segment._replace(source=lines[segment.line - 1]) for segment in document.segments]
