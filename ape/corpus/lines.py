"""Text files as lines. A line ends at LF or CRLF, or at CR in a file that has no LF."""

from pathlib import Path

from ape.corpus.encoding import decode
from ape.corpus.files import read_bytes
from ape.errors import ApeError

MAX_SEGMENT = 1_000_000


def read_lines(path: str | Path, encoding: str | None = None) -> list[str]:
    """The lines of a plain or gzip file in any encoding, without their ends."""
    return lines_of(decode(read_bytes(Path(path)), str(path), encoding)[0], str(path))


def lines_of(text: str, name: str) -> list[str]:
    lines = text.split("\n" if "\n" in text else "\r")
    # DOS tools end a file with Ctrl-Z.
    if lines[-1] in ("", "\x1a"):
        lines.pop()
    if "\r" in text:
        lines = [line.rstrip("\r") for line in lines]
    if max(map(len, lines), default=0) > MAX_SEGMENT:
        for number, line in enumerate(lines, 1):
            check_segment(line, name, number)
    # Files that were joined with `cat` have a byte-order mark at each seam.
    return [line.lstrip("\ufeff") for line in lines] if "\ufeff" in text else lines


def check_segment(text: str, name: str, line: int, limit: int = MAX_SEGMENT) -> None:
    if len(text) > limit:
        raise ApeError(
            f"{name}, line {line}: a segment is longer than the limit of {limit:,} "
            "characters. Split it into sentences or paragraphs."
        )


def unequal_files(name: str, count: int, other: str, other_count: int, hint: str = "") -> ApeError:
    return ApeError(
        f"{name} has {count:,} lines, but {other} has {other_count:,}. They must have one line for "
        f"each segment. {hint}".rstrip()
    )
