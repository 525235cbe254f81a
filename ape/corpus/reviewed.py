"""Reads post-edits from two versions of a file or a folder: before review, and after."""

import warnings
from pathlib import Path

from ape.corpus.document import Document, InputFile
from ape.corpus.folders import GENERAL, FolderIndex
from ape.corpus.formats import (
    EVERYTHING,
    KEYLESS,
    MONOLINGUAL,
    TABLES,
    UnknownFormatError,
    kind_of,
    open_document,
    xml_root,
)
from ape.corpus.languages import Languages
from ape.corpus.location import Location, translatable_files
from ape.corpus.pair import DumpPairs, Pair
from ape.corpus.scope import Scope
from ape.corpus.versions import pair_versions
from ape.errors import ApeError, ApeWarning


def side_kind(file: InputFile) -> str:
    """The side of a corpus is plain text, unless its ending is that of a format with keys."""
    if file.location.kind not in (None, *TABLES):
        kind = kind_of(file.location, file.data, file.name)
        return "text" if kind in TABLES else kind
    return "xliff" if not file.location.format and xml_root(file.data) == "xliff" else "text"


def read_files(files: dict[str, InputFile], languages: Languages) -> DumpPairs:
    """`files` are the sides. Without an MT, the reviewed file and its source are read."""
    kinds = {role: side_kind(file) for role, file in files.items()}
    if other := next((role for role in kinds if kinds[role] != kinds["pe"]), None):
        raise ApeError(
            f"{files[other].name} is {kinds[other]}, but {files['pe'].name} is {kinds['pe']}. Name "
            "two versions of one file, as in mt=BEFORE.xlf,pe=AFTER.xlf."
        )
    if "src" in files and kinds["pe"] not in MONOLINGUAL:
        raise ApeError(f"{files['pe'].name} holds its own sources. Name only mt=BEFORE,pe=AFTER.")
    scope = Scope(languages, EVERYTHING)
    # The sources go with the earlier version, whose blocks no reviewer has added to.
    first = open_document(files.get("mt", files["pe"]), scope, files.get("src"))
    after = open_document(files["pe"], scope) if "mt" in files else None
    return DumpPairs(_pairs(first, after, kinds["pe"]), "mt" in files)


def read_folders(folders: dict[str, Path], location: Location, languages: Languages) -> DumpPairs:
    """Files pair by their path. Those that are not in the language at hand are passed over."""
    root, scope = folders.get("mt", folders["pe"]), Scope(languages, EVERYTHING)
    paths = [p for p in translatable_files(root) if Location(p).kind not in {*TABLES, "tmx"}]
    index = FolderIndex(root, paths, location, folders.get("src"))
    pairs, alone = [], []
    for path in paths:
        twin = folders["pe"] / path.relative_to(root)
        try:
            first = index.open(path, scope)
            if first.slots and not twin.is_file():
                alone.append(path)
            elif first.slots and (kind := side_kind(first.file)) != "text":
                after = (
                    open_document(index.load(twin), scope, named="") if "mt" in folders else None
                )
                pairs += _pairs(first, after, kind)
        except UnknownFormatError:
            continue
        except ApeError as error:
            if Location(path).kind not in GENERAL:
                raise
            warnings.warn(f"{error} The file is not learnt from.", ApeWarning, stacklevel=2)
    if alone:
        more = f" and {len(alone) - 1:,} more" * (len(alone) > 1)
        message = f"{alone[0]}{more}: not learnt from, since {folders['pe']} has no such file."
        warnings.warn(message, ApeWarning, stacklevel=2)
    if not pairs:
        raise ApeError(
            f"{location}: the folders hold nothing to learn from. A file must have the same path "
            "in each, a format that ape knows, and text in the language of the post-edits."
        )
    return DumpPairs(pairs, "mt" in folders)


def _pairs(first: Document, after: Document | None, kind: str) -> list[Pair]:
    if after is not None:
        return pair_versions(first, after, kind in KEYLESS)
    segments = [slot.segment for slot in first.slots if slot.skip is None]
    return [Pair("", s.text, s.source, s.line) for s in segments if s.source]
