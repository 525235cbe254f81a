"""What a model makes of dev or test."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

from ape.corpus.pair import Pair
from ape.editor import static_editor
from ape.errors import ApeWarning
from ape.metrics.effort import EffortSaved, effort_statistics
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.text.vocabulary import Vocabulary


def corrected(model: Model, system: str, pairs: Sequence[Pair], threads: int) -> list[str]:
    editor = static_editor(model, system, threads)
    # The advice to pass --src is meant for `ape apply`.
    with warnings.catch_warnings(action="ignore", category=ApeWarning):
        mts, sources = [pair.mt for pair in pairs], [pair.source for pair in pairs]
        results = list(editor.correct_many(mts, sources, [pair.alts for pair in pairs]))
    return [result.text for result in results]


def write_segments(path: Path, segments: Iterable[str]) -> None:
    """One a line; a line break within a segment becomes a space."""
    lines = (text.replace("\n", " ").replace("\r", " ") + "\n" for text in segments)
    path.write_text("".join(lines), "utf-8", "backslashreplace")


def unseen_by(folder: Path, pairs: list[Pair]) -> list[Pair]:
    """A new dev set may hold pairs that the model was trained on, and now knows by heart."""
    model = Model.load(folder)
    vocabulary = Vocabulary(model.vocabulary.words)
    mt = vocabulary.encode(model.tokeniser.words(pair.mt) for pair in pairs)
    post_edits = vocabulary.encode(model.tokeniser.words(pair.pe) for pair in pairs)
    seen = {
        row
        for row, trained, _ in model.memory.repeats(mt, Ragged.blank(len(pairs)))
        if model.memory.words("pe", trained) == post_edits[row]
    }
    return [pair for row, pair in enumerate(pairs) if row not in seen]


def percent_saved(model: Path, pairs: list[Pair], threads: int) -> float:
    """The mean of the savings in words and in characters."""
    output = corrected(Model.load(model), "final", pairs, threads)
    mt, post_edits = [pair.mt for pair in pairs], [pair.pe for pair in pairs]
    saved = EffortSaved.of(effort_statistics(mt, output, post_edits))
    return (saved.words_saved + saved.characters_saved) / 2
