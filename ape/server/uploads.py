"""A file that came through the page, opened as a document and written back."""

import gzip
import threading
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from ape.corpus.document import InputFile, Segment, Skip, Slot, State, UnwritableError
from ape.corpus.files import GZIP_MARK, unpacked
from ape.corpus.formats import EVERYTHING, TABLES, UnknownFormatError, kind_of, open_document
from ape.corpus.languages import Languages
from ape.corpus.lines import lines_of
from ape.corpus.location import Location
from ape.corpus.scope import OtherLanguageError, Scope
from ape.errors import ApeError, ApeWarning
from ape.server.limits import MAX_JOB_SEGMENTS, MAX_SEGMENT_CHARACTERS, MAX_UPLOAD_BYTES

# What a segment's text is: the file's MT, the engine's for an empty one, or no MT at all.
# "other" is a match from a memory, a person's draft, or a copy of the source.
Kind = Literal["mt", "engine", "empty", "confirmed", "locked", "other"]

_KINDS: dict[Skip | None, Kind] = {None: "mt", Skip.EMPTY: "empty", Skip.CONFIRMED: "confirmed"}
# In format 1 of the jobs, any other file was read as plain text.
_FORMAT_1_KINDS = {*TABLES, "xliff", "po", "tmx"}
# Python's warning filters belong to the whole process.
_CATCHING_WARNINGS = threading.Lock()


class Upload(NamedTuple):
    """`options` are what follows a file's name on the command line, such as `mt=Engine`."""

    name: str
    content: bytes
    options: str
    languages: Languages

    def opened(self) -> InputFile:
        options = self.options.strip().removeprefix(",")
        location = Location.parse(f",{options}") if options else Location(None)
        if location.path:
            raise ApeError(
                f"{options!r} is not an option. Write them as in mt=Engine,src=English,"
                "sheet=Week 2,encoding=cp1252,format=csv."
            )
        data = unpacked(self.content, self.name, MAX_UPLOAD_BYTES)
        return InputFile(self.name, data, replace(location, path=Path(self.name)), MAX_UPLOAD_BYTES)


class JobFile:
    """`slots` has the place in the file of each of a job's segments."""

    def __init__(
        self, upload: Upload, listed: Sequence[tuple[str, str, Kind]], is_format_1: bool
    ) -> None:
        """`listed` has the label, text and kind of some of the file's segments, in order."""
        self._upload, file = upload, upload.opened()
        if is_format_1 and _kind(file) not in _FORMAT_1_KINDS:
            file = file._replace(location=replace(file.location, format="text"))
        self._document = open_document(file, Scope(upload.languages, EVERYTHING))
        left = iter(enumerate(self._document.slots))
        self._indices: list[int] = []
        for label, text, kind in listed:
            for index, slot in left:
                is_same = slot.segment.text == text or kind == "engine"
                if slot.segment.id == label and is_same and not (is_format_1 and slot.confirmed):
                    self._indices.append(index)
                    break
            else:
                raise ApeError(
                    f"This ape finds no segment {label} in {upload.name}. The job's editing log "
                    "still has its post-edits. Open the file again as a new job."
                )
        self.slots = [self._document.slots[index] for index in self._indices]

    def refusal(self, position: int, text: str) -> str | None:
        """Why the text cannot stand there, if it cannot."""
        slot = self.slots[position]
        try:
            if text != slot.segment.text:
                slot.spell(text)
        except UnwritableError as error:
            return f"This cannot be written to {self._upload.name}: {error.reason}."
        return None

    def written(self, changes: Mapping[int, tuple[str, State]]) -> bytes:
        texts = [segment.text for segment in self._document.segments]
        states: list[State | None] = [None] * len(texts)
        for position, change in changes.items():
            texts[self._indices[position]], states[self._indices[position]] = change
        content = self._document.write(texts, states)
        is_packed = self._upload.content.startswith(GZIP_MARK)
        return gzip.compress(content, mtime=0) if is_packed else content


def read_segments(
    upload: Upload, sources: Upload | None, only_mt: bool
) -> tuple[list[tuple[Segment, Kind]], list[str]]:
    """The segments to show, and the warnings that reading them gave."""
    with _CATCHING_WARNINGS, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ApeWarning)
        slots = _slots(upload, sources)
    segments = [
        (slot.segment, "locked" if slot.locked else _KINDS.get(slot.skip, "other"))
        for slot in slots
        if (slot.skip is None if only_mt else slot.segment.text.strip() or slot.segment.source)
    ]
    if all(kind == "locked" for _, kind in segments):
        wanted = "no MT that is not confirmed" if only_mt else "no text, or only locked segments"
        raise ApeError(f"{upload.name}: there is nothing to edit, since it has {wanted}.")
    if len(segments) > MAX_JOB_SEGMENTS:
        raise ApeError(f"{upload.name} has over {MAX_JOB_SEGMENTS:,} segments. Split it.")
    for segment, _ in segments:
        if max(len(segment.text), len(segment.source or "")) > MAX_SEGMENT_CHARACTERS:
            raise ApeError(
                f"{upload.name}, line {segment.line}: a segment is longer than the limit of "
                f"{MAX_SEGMENT_CHARACTERS:,} characters. Split it into sentences or paragraphs."
            )
    return segments, [str(found.message) for found in caught if found.category is ApeWarning]


def _slots(upload: Upload, sources: Upload | None) -> list[Slot]:
    file, scope = upload.opened(), Scope(upload.languages, EVERYTHING)
    try:
        if sources is None or _kind(file) != "text":
            return open_document(file, scope, sources.opened() if sources else None).slots
    except OtherLanguageError as error:
        code = upload.languages.target or "CODE"
        raise ApeError(
            f"{error.fault} To open it all the same, give the option lang={code}."
        ) from None
    lines = lines_of(sources.opened().decode()[0], sources.name)
    count = len(lines_of(file.decode()[0], file.name))
    if len(lines) != count:
        raise ApeError(
            f"{file.name} has {count:,} lines, but {sources.name} has {len(lines):,}. They must "
            "have one line for each segment."
        )
    # DOS's end-of-file mark is a segment, but no line.
    lines.append("")
    return [
        slot._replace(segment=slot.segment._replace(source=lines[slot.segment.line - 1]))
        for slot in open_document(file, scope).slots
    ]


def _kind(file: InputFile) -> str | None:
    try:
        return kind_of(file.location, file.data, file.name)
    except UnknownFormatError:
        return None
