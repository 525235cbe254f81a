"""Text files in which each line is the same segment."""

from collections.abc import Mapping, Sequence

from ape.corpus.encoding import decode
from ape.corpus.inputs import open_input
from ape.corpus.lines import check_segment, lines_of, unequal_files
from ape.corpus.mismatch import find_shift, warn_of_mismatch
from ape.corpus.pair import Pair
from ape.errors import ApeError

# TER takes time in the square of a segment's length.
_MAX_SCORED_SEGMENT = 50_000


def count_segments(files: Mapping[str, Sequence[str]], post_edits: str) -> int:
    """The lines that all files have. They may differ only in empty lines at the end."""
    shortest = min(map(len, files.values()))
    if any("".join(lines[shortest:]).strip() for lines in files.values()):
        wanted = files[post_edits]
        name, lines = next(file for file in files.items() if len(file[1]) != len(wanted))
        shift = find_shift(lines, wanted)
        hint = f"They part at about line {shift.position + 1}." if shift else ""
        raise unequal_files(name, len(lines), post_edits, len(wanted), hint)
    return shortest


def read_test_set(post_edits: str, outputs: Sequence[str]) -> dict[str, list[str]]:
    """The segments of the post-edits and of each output that is to be scored against them."""
    # Each file is read once, so that it may be a pipe.
    files = {name: _read_text(name) for name in dict.fromkeys([post_edits, *outputs])}
    if not any(map(str.strip, files[post_edits])):
        raise ApeError(f"{post_edits} is empty. Give the post-edits, one on each line.")
    count = count_segments(files, post_edits)
    files = {name: lines[:count] for name, lines in files.items()}
    for name in dict.fromkeys(outputs):
        sides = enumerate(zip(files[name], files[post_edits], strict=True), 1)
        pairs = [Pair(text, post_edit, None, line) for line, (text, post_edit) in sides]
        warn_of_mismatch(pairs, {"mt": name, "pe": post_edits})
    return files


def _read_text(name: str) -> list[str]:
    with open_input(name) as stream:
        if stream.kind not in ("text", "markdown", "html"):
            raise ApeError(
                f"{stream.name} looks like {stream.kind}, but only plain text can be scored. If it "
                "has a segment on each line, add ,format=text to its name."
            )
        text, _ = decode(stream.read(), stream.name, stream.location.encoding)
    lines = lines_of(text, stream.name)
    for number, line in enumerate(lines, 1):
        check_segment(line, stream.name, number, _MAX_SCORED_SEGMENT)
    return lines
