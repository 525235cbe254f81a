"""What a model makes of dev or test."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

from ape.corpus.pair import Pair
from ape.editor import PostEditor
from ape.errors import ApeWarning


def corrected(model: Path, system: str, pairs: Sequence[Pair], threads: int) -> list[str]:
    editor = PostEditor.load(model, system=system, threads=threads, context=None)
    # The advice to pass --src is meant for `ape apply`.
    with warnings.catch_warnings(action="ignore", category=ApeWarning):
        results = list(editor.correct_many([p.mt for p in pairs], [p.source for p in pairs]))
    return [result.text for result in results]


def write_segments(path: Path, segments: Iterable[str]) -> None:
    """One a line; a line break within a segment becomes a space."""
    lines = (text.replace("\n", " ").replace("\r", " ") + "\n" for text in segments)
    path.write_text("".join(lines), "utf-8", "backslashreplace")
