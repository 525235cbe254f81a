"""Segments that come again: which of their post-edits to give them, and as which edits."""

import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np

from ape.metrics.effort import character_distance, word_distance
from ape.patterns.cells import Cells
from ape.patterns.judge import EditKind, Trials, plain_trial
from ape.text.edits import Edit
from ape.text.rendering import without_shared_space
from ape.text.spacing import LAYOUT

REPEAT = "repeat"
_LATEST, _FADING = 8, 0.85
# What is expected of a repeat before any post-edit, and as how many post-edits that counts.
_PRIOR_HELPS, _PRIOR_HARMS, _PRIOR_WEIGHT = 0.72, 0.12, 2


def repeat_key(mt: str) -> str:
    return " ".join(unicodedata.normalize("NFC", mt).split())


def work_saved(mt: str, output: str, post_edit: str) -> float:
    """In words. Characters break a tie."""
    words = word_distance(mt, post_edit) - word_distance(output, post_edit)
    characters = character_distance(mt, post_edit) - character_distance(output, post_edit)
    return words + characters / 1000


def best_post_edit(mt: str, post_edits: Sequence[str]) -> tuple[str, Trials]:
    """The one that would have saved most on all of them, which are in order, and its odds."""
    latest = post_edits[::-1][:_LATEST]
    weights = _FADING ** np.arange(len(latest))
    saved = {
        text: {pe: work_saved(mt, text, pe) for pe in set(latest)} for text in dict.fromkeys(latest)
    }
    gains = {text: np.array([by_pe[pe] for pe in latest]) for text, by_pe in saved.items()}
    # The MT stays if the last post-editor left it.
    best = mt if latest[0] == mt else max(gains, key=lambda text: weights @ gains[text])
    total = weights.sum() + _PRIOR_WEIGHT
    helps = (weights @ (gains[best] > 0) + _PRIOR_WEIGHT * _PRIOR_HELPS) / total
    harms = (weights @ (gains[best] < 0) + _PRIOR_WEIGHT * _PRIOR_HARMS) / total
    kind = EditKind.FIRST_REPEAT if len(latest) == 1 else EditKind.LATER_REPEAT
    if (gains[best] < 0).any():
        kind = EditKind.DISPUTED_REPEAT
    return best, plain_trial(kind, helps, harms)


def edits_toward(cells: Cells, post_edit: Cells, confidence: float) -> list[Edit]:
    """The segment keeps its own line breaks, tabs and form of accents."""
    text, has_layout = cells.text, LAYOUT.search(cells.text.strip()) is not None

    def gap(at: int) -> str:
        piece = post_edit.pieces[at]
        return piece if has_layout else " " if len(piece) > 1 else LAYOUT.sub(" ", piece)

    old, new = (
        [unicodedata.normalize("NFC", token) for token in side.pieces[1::2]]
        for side in (cells, post_edit)
    )
    spans = []
    for kind, begin, end, new_begin, new_end in SequenceMatcher(
        None, old, new, False
    ).get_opcodes():
        if kind != "equal":
            spans.append((2 * begin, 2 * end + 1, 2 * new_begin, 2 * new_end + 1))
        else:
            offset = 2 * (new_begin - begin)
            spans += [
                (at, at + 1, at + offset, at + offset + 1)
                for at in range(2 * begin + 2, 2 * end, 2)
            ]
    edits = []
    for begin, end, new_begin, new_end in spans:
        pieces = [post_edit.pieces[at] if at % 2 else gap(at) for at in range(new_begin, new_end)]
        for own, other in ((begin, 0), (end - 1, -1)):
            if LAYOUT.search(cells.pieces[own]) and not LAYOUT.search("".join(pieces)):
                pieces[other] = cells.pieces[own]
        start, stop = cells.starts[begin], cells.starts[end]
        edits.append(
            without_shared_space(text, start, stop, "".join(pieces), confidence, (REPEAT,))
        )
    return [edit for edit in edits if edit.old != edit.new]
