"""What a CORPUS string means, and which files stand behind it.

train                                    a prefix: train.mt, train.pe, train.src
job.sdlxliff                             a file
dump.csv,mt=Engine,encoding=cp1252       a file with options
mt=raw.txt,pe=final.txt                  a file for each side
mt=before/,pe=after/                     two versions of a folder
"""

import glob
import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from ape.corpus.roles import ALT_ROLES, ROLE_NAMES, ROLES, assign_roles
from ape.errors import ApeError

# The files that hold sources or MT beside their translations, and so are corpora by themselves.
FORMATS = {
    ".csv": "csv",
    ".tsv": "csv",
    ".tab": "csv",
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".xlf": "xliff",
    ".xliff": "xliff",
    ".sdlxliff": "xliff",
    ".mxliff": "xliff",
    ".mqxliff": "xliff",
    ".tmx": "tmx",
    ".po": "po",
}
RESOURCES = {
    ".xml": "android",
    ".strings": "strings",
    ".xcstrings": "xcstrings",
    ".properties": "properties",
    ".json": "json",
    ".arb": "json",
    ".yml": "yaml",
    ".yaml": "yaml",
    ".ts": "qt",
    ".resx": "resx",
    ".resw": "resx",
    ".ftl": "fluent",
    ".md": "markdown",
    ".markdown": "markdown",
    ".html": "html",
    ".htm": "html",
    ".xhtml": "html",
    ".srt": "subtitles",
    ".vtt": "subtitles",
}
PACKAGES = dict.fromkeys([".sdlppx", ".sdlrpx", ".mqxlz", ".xlz", ".wsxz"], "package")
ENDINGS = FORMATS | RESOURCES | PACKAGES
_SIDE = re.compile(
    r"(.+)\.(src|source|mt|hyp|pe|ref|target|tgt|trg)(?:\.txt)?(?:\.gz)?", re.IGNORECASE | re.DOTALL
)
_OPTION = re.compile(r"(?:^|,)(src|mt|pe|alt[2-9]?|encoding|sheet|format|lang)=")


@dataclass(frozen=True)
class Location:
    """With a path, `sides` names its columns or languages; without one, a file for each side.

    `lang` says that the file is in this language, whatever it declares.
    """

    path: Path | None
    sides: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    format: str | None = None
    lang: str | None = None

    @classmethod
    def parse(cls, text: str | Path) -> "Location":
        if os.path.lexists(text):
            return cls(Path(text))
        path, *rest = _OPTION.split(str(text))
        options = dict(zip(rest[::2], rest[1::2], strict=True))
        known = sorted({"text", *(suffix[1:] for suffix in ENDINGS)})
        if options.get("format", "text") not in known:
            raise ApeError(f"{text}: the format must be one of {', '.join(known)}.")
        return cls(
            _path(path) if path else None,
            {role: options[role] for role in ROLES if role in options},
            options.get("encoding"),
            options.get("sheet"),
            options.get("format"),
            options.get("lang"),
        )

    def __str__(self) -> str:
        named = {"encoding": self.encoding, "sheet": self.sheet, "format": self.format}
        named["lang"] = self.lang
        options = [f"{key}={value}" for key, value in (self.sides | named).items() if value]
        return ",".join([str(self.path), *options] if self.path else options)

    @property
    def suffix(self) -> str:
        """The ending that decides the format, whatever the letter case and under any `.gz`."""
        if self.format:
            return f".{self.format}"
        return Path(self.path.name.lower().removesuffix(".gz")).suffix if self.path else ""

    @property
    def kind(self) -> str | None:
        """A value of ENDINGS, or None if the name does not tell."""
        return ENDINGS.get(self.suffix)


def _path(name: str) -> Path:
    # Path.expanduser raises where what follows the ~ is no user, as in Office's `~$book.xlsx`.
    return Path(os.path.expanduser(name))  # noqa: PTH111


def side_files(location: Location) -> dict[str, Path] | None:
    """The file of each side, or None if a single file holds the corpus."""
    path = location.path
    if path is None:
        files = {role: _path(name) for role, name in location.sides.items()}
        for file in files.values():
            if not file.is_file() and not file.is_dir():
                raise ApeError(f"{file}: no such file.")
            if file.is_dir() and not translatable_files(file):
                raise ApeError(f"{file}: the folder holds no file in a format that ape knows.")
        if len({file.is_dir() for file in files.values()}) > 1:
            raise ApeError(f"{location}: give a file for every side, or a folder for every side.")
    elif path.is_dir() and not _files_of_prefix(path):
        raise ApeError(f"{path} is a folder. Name one corpus in it.")
    elif not path.is_file():
        files = _files_of_prefix(path.with_name(path.name.removesuffix(".") or "."))
        if not files:
            raise ApeError(f"{path}: no such file, and no {path.name}.mt or {path.name}.pe either.")
    elif not location.kind and not location.sides and (side := _SIDE.fullmatch(path.name)):
        files = _files_of_prefix(path.with_name(side[1]))
    else:
        return None
    for role in ("pe",) if "src" in files else ("pe", "mt"):
        if role not in files:
            remedy = f"Put it in a file ending in .{role}" if path else f"Add ,{role}=FILE"
            raise ApeError(f"{location}: the {ROLE_NAMES[role]} side is missing. {remedy}.")
    return files


def _files_of_prefix(prefix: Path) -> dict[str, Path]:
    found = []
    for file in sorted(prefix.parent.glob(f"{glob.escape(prefix.name)}.*")):
        side = _SIDE.fullmatch(file.name)
        if side and side[1] == prefix.name and file.is_file():
            found.append((side[2], file))
    # Of `train.mt` and `train.mt.gz`, the first in order is the plain one.
    roles = assign_roles([ending for ending, _ in found])
    files = {role: found[positions[0]][1] for role, positions in roles.items()}
    if target := files.pop("target", None):
        files.setdefault("pe", target)
    for role in ALT_ROLES if files else ():
        for ending in ("", ".gz", ".txt", ".txt.gz"):
            if (file := prefix.with_name(f"{prefix.name}.{role}{ending}")).is_file():
                files.setdefault(role, file)
    return files


def absolute(corpus: str | Path) -> str:
    """The same CORPUS, valid in any working directory."""
    location = Location.parse(corpus)
    if location.path:
        return str(replace(location, path=location.path.absolute()))
    sides = {role: str(_path(name).absolute()) for role, name in location.sides.items()}
    return str(replace(location, sides=sides))


def corpus_files(corpus: str | Path) -> list[Path]:
    """The files that reading the corpus opens."""
    location = Location.parse(corpus)
    files = side_files(location)
    if files is not None:
        return [
            file
            for side in files.values()
            for file in (translatable_files(side) if side.is_dir() else [side])
        ]
    assert location.path is not None
    return [location.path]


def translatable_files(folder: Path) -> list[Path]:
    """Those in a folder and below it that have a known ending, in a fixed order."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_hidden(name)]
        found += (Path(parent, name) for name in names if not is_hidden(name))
    return sorted(file for file in found if Location(file).kind and file.is_file())


def is_hidden(name: str) -> bool:
    """Kept by a tool. Office has a lock file `~$NAME` beside each open workbook."""
    return name.startswith((".", "~$", "__MACOSX")) or name == "node_modules"


def find_corpora(pattern: str | Path) -> list[str]:
    """The corpora in a folder or under a glob, in a fixed order; any other CORPUS is itself."""
    location = Location.parse(pattern)
    path = location.path
    if path is None or path.is_file() or (path.name and _files_of_prefix(path)):
        return [str(pattern)]
    if path.is_dir():
        matches = [path]
    elif re.search(r"[*?[]", str(path)):
        matches = [Path(match) for match in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    else:
        return [str(pattern)]
    corpora = {corpus for match in matches for corpus in _corpora_in(match, named=True)}
    if not corpora:
        raise ApeError(
            f"{path}: no corpus there. ape looks for NAME.mt with NAME.pe, and for files ending "
            f"in {', '.join(FORMATS)}."
        )
    return [str(replace(location, path=corpus)) for corpus in sorted(corpora)]


def _corpora_in(path: Path, named: bool = False) -> list[Path]:
    if not named and is_hidden(path.name):
        return []
    if path.is_dir():
        return [corpus for entry in path.iterdir() for corpus in _corpora_in(entry)]
    if side := _SIDE.fullmatch(path.name):
        return [path.with_name(side[1])]
    return [path] if Location(path).suffix in FORMATS and not path.name.startswith("~$") else []
