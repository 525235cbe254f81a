"""ZIP archives, which workbooks and packages are. They are read in memory, within a limit."""

import io
import re
import zipfile
import zlib
from copy import copy

from ape.corpus.document import InputFile
from ape.corpus.files import check_packing, check_size, joined
from ape.errors import ApeError

_OUTSIDE = re.compile(r"^[/\\]|^[A-Za-z]:|(?:^|[/\\])\.\.(?:[/\\]|$)")
_CHUNK = 1 << 18


class Archive:
    """`what` says in messages what the file was taken for."""

    def __init__(self, file: InputFile, what: str) -> None:
        self.file, self.what = file, what
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            raise self.fault("it is damaged, or in another format") from None
        entries = self._zip.infolist()
        self.names = [entry.filename for entry in entries]
        size = sum(entry.file_size for entry in entries)
        check_packing(file.name, len(file.data), size)
        check_size(file.name, size, file.limit)
        for entry in entries:
            if _OUTSIDE.search(entry.orig_filename):
                raise self.fault(f"the path {entry.filename!r} leaves the archive")
            # zipfile unpacks bzip2 and LZMA without a bound.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise self.fault(f"{entry.filename!r} is not packed with Deflate; pack it again")
        if len(set(self.names)) < len(self.names):
            raise self.fault("two of its parts have the same name")

    def read(self, part: str) -> bytes:
        try:
            # Read at once, an entry that declares a false size would be unpacked whole.
            with self._zip.open(part) as entry:
                return joined(iter(lambda: entry.read(_CHUNK), b""), self.file.name)
        except (KeyError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
            raise self.fault(f"its part {part!r} is missing, damaged or encrypted") from None

    def with_parts(self, parts: dict[str, bytes]) -> bytes:
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            archive.comment = self._zip.comment
            for old in self._zip.infolist():
                entry = copy(old)
                # A Zip64 field there would keep the old sizes, and memoQ refuses such a package.
                entry.extra = b""
                archive.writestr(entry, parts.get(old.filename) or self.read(old.filename))
        return output.getvalue()

    def fault(self, reason: str) -> ApeError:
        return ApeError(f"{self.file.name}: this cannot be read as {self.what}: {reason}.")
