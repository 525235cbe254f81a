"""Scores the current model and a new one on the same segments."""

from pathlib import Path

from ape.corpus.pair import Pair
from ape.metrics.scoring import Scoring
from ape.metrics.ter import corpus_ter
from ape.model.loaded import Model
from ape.ragged import Ragged
from ape.stages.outputs import corrected
from ape.text.vocabulary import Vocabulary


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


def ter_of(model: Path, pairs: list[Pair], threads: int) -> float:
    post_edits, output = [pair.pe for pair in pairs], corrected(model, "final", pairs, threads)
    return corpus_ter(Scoring(post_edits, None).statistics(output, post_edits)["TER"])
