"""Saves what is left in a damaged journal.

SQLite finds rows through a tree whose upper pages may be lost, so this reads the leaves directly,
as https://www.sqlite.org/fileformat2.html describes them.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from ape.adapt.journal import APPLICATION, FORMAT_VERSION, PAGE_BYTES, Journal, is_cut_short
from ape.errors import ApeError

_TABLE_LEAF = 13
_LOG_HEADER, _FRAME_HEADER = 32, 24
_INTEGER_BYTES = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0)
# Stands for a value that lay on a lost page.
_LOST = object()


class Recovery(NamedTuple):
    """`lost` is None if the count of entries is lost too."""

    entries: int
    switches: int
    lost: int | None
    original: Path


def recover(path: Path) -> Recovery:
    """Puts a new journal in the place of the damaged one, which is kept. Entries keep their ids."""
    if not path.is_file():
        raise ApeError(f"{path} does not exist, so there is nothing to recover.")
    path = path.resolve()
    if not is_cut_short(path) and _is_whole(path):
        raise ApeError(f"{path} is not damaged, so it is left as it is.")
    pages = _pages(path)
    header = pages.pop(1, b"")
    if int.from_bytes(header[68:72]) != APPLICATION:
        raise ApeError(
            f"{path} does not begin as a journal does, and nothing can be recovered. Restore it "
            "from a backup, or move it away."
        )
    if int.from_bytes(header[60:64]) > FORMAT_VERSION:
        raise ApeError(f"{path} was written by a newer ape. Upgrade ape.")
    entries: dict[int, tuple[Any, ...]] = {}
    switches, counters = [], {}
    for number, row in _rows(pages):
        match row:
            case [None, str(), str(), str(), str() | None, *learnt]:
                # Without what the model made of it, a pair counts as it does after retraining.
                entries[number] = (number, *row[1:5], *(("", b"") if _LOST in learnt else learnt))
            case [str(), str(), str(), str(), str()]:
                switches.append(tuple(row))
            case [str(table), int(last)]:
                counters[table] = last
    last = max([counters.get("entries", 0), *entries])
    lost = last - counters.get("withdrawals", 0) - len(entries) if counters else None
    names = (Path(f"{path}.damaged{f'-{n}' if n > 1 else ''}") for n in count(1))
    original = next(name for name in names if not name.exists())
    with TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as folder:
        new = Path(folder, path.name)
        Journal(new).fill(sorted(entries.values()), switches, last, counters.get("withdrawals", 0))
        for ending in ("", "-wal", "-shm"):
            with suppress(FileNotFoundError):
                Path(f"{path}{ending}").rename(f"{original}{ending}")
        new.rename(path)
    return Recovery(len(entries), len(switches), lost, original)


def _is_whole(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
            return bool(database.execute("PRAGMA integrity_check(1)").fetchone()[0] == "ok")
    except sqlite3.DatabaseError:
        return False


def _pages(path: Path) -> dict[int, bytes]:
    """By number, in the version of the log's last commit. Holes in a file read as zeros."""
    content, log = path.read_bytes(), b""
    pages = {
        number: content[(number - 1) * PAGE_BYTES : number * PAGE_BYTES]
        for number in range(1, len(content) // PAGE_BYTES + 1)
    }
    with suppress(FileNotFoundError):
        log = Path(f"{path}-wal").read_bytes()
    pending, size = {}, _FRAME_HEADER + PAGE_BYTES
    for start in range(_LOG_HEADER, len(log) - size + 1, size):
        frame = log[start : start + size]
        # Frames with another salt are left over from before the last checkpoint.
        if frame[8:16] != log[16:24]:
            break
        pending[int.from_bytes(frame[:4])] = frame[_FRAME_HEADER:]
        if any(frame[4:8]):
            pages |= pending
            pending = {}
    return {number: page for number, page in pages.items() if any(page)}


def _rows(pages: dict[int, bytes]) -> Iterator[tuple[int, list[Any]]]:
    """Of all tables, each with its row id."""
    for page in pages.values():
        for cell in range(int.from_bytes(page[3:5]) if page[0] == _TABLE_LEAF else 0):
            with suppress(IndexError, ValueError):
                size, at = _varint(page, int.from_bytes(page[8 + 2 * cell : 10 + 2 * cell]))
                number, at = _varint(page, at)
                yield number, _values(_payload(pages, page[at:], size))


def _payload(pages: dict[int, bytes], cell: bytes, size: int) -> bytes:
    """As much of it as is left."""
    most, least = PAGE_BYTES - 35, (PAGE_BYTES - 12) * 32 // 255 - 23
    if size <= most:
        return cell[:size]
    local = least + (size - least) % (PAGE_BYTES - 4)
    local = local if local <= most else least
    payload, link = bytearray(cell[:local]), cell[local : local + 4]
    while len(payload) < min(size, len(pages) * PAGE_BYTES) and int.from_bytes(link) in pages:
        page = pages[int.from_bytes(link)]
        payload += page[4:]
        link = page[:4]
    return bytes(payload[:size])


def _values(payload: bytes) -> list[Any]:
    header_end, at = _varint(payload, 0)
    values: list[Any] = []
    start = header_end
    while at < header_end:
        kind, at = _varint(payload, at)
        end = start + (_INTEGER_BYTES[kind] if kind < 12 else (kind - 12) // 2)
        content, start = payload[start:end], end
        if end > len(payload):
            values.append(_LOST)
        elif kind >= 12:
            values.append(content.decode() if kind % 2 else content)
        else:
            values.append({0: None, 8: 0, 9: 1}.get(kind, int.from_bytes(content, signed=True)))
    return values


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """The number, and the offset after it. A journal has none that takes the full nine bytes."""
    number = 0
    for end in range(at + 1, at + 9):
        number = number << 7 | content[end - 1] & 0x7F
        if content[end - 1] < 0x80:
            return number, end
    raise ValueError
