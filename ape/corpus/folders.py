"""Which file of a folder is which: its language, and its twin in the source language."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePath

from ape.corpus.document import Document, InputFile, Skip
from ape.corpus.files import read_bytes
from ape.corpus.formats import EVERYTHING, MONOLINGUAL, TABLES, kind_of, open_document
from ape.corpus.language_check import is_written_in, other_language
from ape.corpus.languages import Languages, is_declared, language_in_path, same_language
from ape.corpus.location import Location, translatable_files
from ape.corpus.scope import OtherLanguageError, Scope

# Most files in these formats are data or settings.
GENERAL = {"json", "yaml", "properties", *TABLES}
_NAME = re.compile(r"[a-z0-9_-]+")
_ANY_DEPTH = 99


class FolderIndex:
    """The files of a folder, by the path that the versions of a file in all languages share.

    The options of `location` hold for every file. `sources` is the folder of the source language.
    """

    def __init__(
        self, root: Path, files: Iterable[Path], location: Location, sources: Path | None = None
    ) -> None:
        self.root, self._location = root, location
        self._sources = (
            FolderIndex(sources, translatable_files(sources), location) if sources else None
        )
        own = language_in_path(root.resolve() / "_", 1)[0]
        self._versions: dict[PurePath, list[Path]] = {}
        self.languages: dict[Path, str] = {}
        for file in files:
            language, shared = self._named(file)
            self.languages[file] = language or own
            self._versions.setdefault(shared, []).append(file)

    def load(self, path: Path) -> InputFile:
        sides = self._location.sides if self._location.path else {}
        return InputFile(
            str(path), read_bytes(path), replace(self._location, path=path, sides=sides)
        )

    def open(self, path: Path, scope: Scope) -> Document:
        """What is in another language, or in none that can be told, is counted as skipped."""
        file, named = self.load(path), self.languages[path]
        kind = kind_of(file.location, file.data, file.name)
        if kind in MONOLINGUAL | {"text"} and not self._location.lang:
            foreign = not scope.languages.match(named)
            if foreign or (not named and self._has_translations(path)):
                slots = open_document(file, Scope(also=EVERYTHING), named="").slots
                # What a file says of itself counts for more than the want of a name.
                if foreign or not any(is_declared(slot.language) for slot in slots):
                    return _passed_over(file, len(slots))
        try:
            sources = self._source_of(path, scope.languages) if kind in MONOLINGUAL else None
            document = open_document(file, scope, sources, named)
        except OtherLanguageError as error:
            return _passed_over(file, error.segments)
        return self._by_content(document, scope.languages.target, kind in GENERAL and not named)

    def _by_content(self, document: Document, lang: str | None, may_be_settings: bool) -> Document:
        """Judges the segments whose language is not declared."""
        texts = [slot.segment.text for slot in document.slots if not is_declared(slot.language)]
        if not texts or document.file.location.suffix in (".mt", ".hyp"):
            return document
        if may_be_settings:
            reason, is_right = Skip.DOUBT, bool(lang and is_written_in(texts, lang))
        else:
            reason = Skip.LANGUAGE
            is_right = not lang or bool(self._location.lang) or not other_language(texts, lang)
        slots = [
            slot
            for slot in document.slots
            if is_declared(slot.language)
            or (is_right and not (may_be_settings and _NAME.fullmatch(slot.segment.text)))
        ]
        skipped = document.skipped + Counter({reason: len(document.slots) - len(slots)})
        return replace(document, slots=slots, skipped=skipped)

    def _named(self, path: Path) -> tuple[str, PurePath]:
        return language_in_path(path.relative_to(self.root), _ANY_DEPTH)

    def _has_translations(self, path: Path) -> bool:
        """As `values/strings.xml` has, beside `values-es/strings.xml`."""
        return any(self.languages[twin] for twin in self._versions[self._named(path)[1]])

    def _source_of(self, path: Path, languages: Languages) -> InputFile | None:
        """The twin in the source language, else in none, else in English, else the only one."""
        if (index := self._sources) is None:
            return None
        target = self.languages[path] or languages.target
        twins = {
            twin: code
            for twin in index._versions.get(self._named(path)[1], ())
            if not ((code := index.languages[twin]) and target and same_language(code, target))
            and not twin.samefile(path)
        }
        for wanted in (languages.source, "", "en"):
            for twin, code in twins.items():
                if code == wanted or (code and wanted and same_language(code, wanted)):
                    return index.load(twin)
        return index.load(*twins) if len(twins) == 1 else None


def _passed_over(file: InputFile, segments: int) -> Document:
    return Document(file, [], lambda _: file.data, Counter({Skip.LANGUAGE: segments}))
