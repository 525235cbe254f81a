"""The packages of CAT tools: ZIP archives in which only the XLIFF files are read and edited."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ape.corpus.archive import Archive
from ape.corpus.document import Document, InputFile, Patch, by_part
from ape.corpus.formats import xliff
from ape.corpus.languages import Languages
from ape.corpus.location import Location, is_hidden
from ape.corpus.pair import DumpPairs
from ape.corpus.scope import OtherLanguageError


def open_document(file: InputFile) -> Document:
    archive = Archive(file, "a package")
    documents = {name: xliff.open_document(member) for name, member in _members(archive)}
    slots = [
        slot._replace(
            segment=slot.segment._replace(id=f"{name}/{slot.segment.id}"),
            part=name,
            key=slot.segment.id,
            group=f"{Path(name).name}/{slot.group}",
        )
        for name, document in documents.items()
        # Trados adds a copy of each file that has only its sources.
        if any(slot.language or slot.segment.text for slot in document.slots)
        for slot in document.slots
    ]

    def assemble(patches: list[Patch]) -> bytes:
        parts = by_part(patches).items()
        return archive.with_parts({name: documents[name].assemble(new) for name, new in parts})

    return Document(file, slots, assemble)


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    dumps, refusal = [], None
    for _, member in _members(Archive(file, "a package")):
        try:
            dumps.append(xliff.read_dump(member, languages))
        except OtherLanguageError as error:
            refusal = error
    if refusal and not any(dump.pairs for dump in dumps):
        raise refusal
    with_mt = [dump for dump in dumps if dump.has_mt]
    return DumpPairs([pair for dump in with_mt or dumps for pair in dump.pairs], bool(with_mt))


def _members(archive: Archive) -> Iterator[tuple[str, InputFile]]:
    file = archive.file
    names = [
        name
        for name in archive.names
        if Location(Path(name)).kind == "xliff"
        and not name.endswith(("/", ".gz"))
        and not any(map(is_hidden, Path(name).parts))
        # memoQ keeps a document's earlier versions there.
        and not name.replace("\\", "/").startswith("Versions/")
    ]
    if not names:
        raise archive.fault("it holds no XLIFF file")
    for name in names:
        location = replace(file.location, path=Path(name), format=None)
        yield name, InputFile(f"{file.name}, {name}", archive.read(name), location)
