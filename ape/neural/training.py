"""From post-edited segments to an encoder that is ready to be stored."""

import hashlib
import json
import logging
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from ape.arrays import Arrays
from ape.neural.division import divide
from ape.neural.examples import TaggedSegment, TaggingExample, listed_words
from ape.neural.export import export
from ape.neural.fine_tuning import fine_tune
from ape.neural.network import Tagger
from ape.neural.settings import NeuralSettings
from ape.neural.stored import encoder_arrays
from ape.neural.tagging import steps_between

_log = logging.getLogger(__name__)
# One segment in this many loses its source, so that the encoder can do without.
_SOURCELESS_EVERY = 12
_CHECKED_SEGMENTS = 200
_Texts = Sequence[Sequence[str]]


class TrainedEncoder(NamedTuple):
    arrays: Arrays
    facts: dict[str, Any]
    # The rows that it has not seen.
    kept_back: NDArray[np.int64]


def train_encoder(
    mts: _Texts,
    sources: _Texts,
    post_edits: _Texts,
    settings: NeuralSettings,
    seed: int,
    threads: int,
    checkpoints: Path,
) -> TrainedEncoder | None:
    """None if the segments are too few. The folder `checkpoints` keeps that of the last run."""

    def tagged(row: int, has_source: bool = True) -> TaggedSegment:
        steps = steps_between(mts[row], post_edits[row])
        return TaggedSegment(mts[row], sources[row] if has_source else [], steps)

    torch.set_num_threads(threads)
    torch.manual_seed(seed)
    taught, kept_back = divide(mts, sources, settings.max_segments)
    segments = [tagged(row, k % _SOURCELESS_EVERY != 0) for k, row in enumerate(taught, 1)]
    tagger = Tagger.pretrained(settings, listed_words(segments))
    examples = _examples(segments, tagger)
    checked = _examples([tagged(row) for row in kept_back[:_CHECKED_SEGMENTS]], tagger)
    if not examples or not checked:
        return None
    checkpoint = _checkpoint_in(checkpoints, [asdict(settings), seed, segments], tagger)
    fine_tune(tagger, examples, settings.epochs, seed, checkpoint)
    _log.info("exporting the encoder")
    graph = export(tagger, checked)
    facts = {
        "model": Path(settings.model).name if Path(settings.model).is_dir() else settings.model,
        "layers": settings.layers,
        "epochs": settings.epochs,
        "segments": len(examples),
        "bits": graph.bits,
        "held_out_loss": {str(bits): round(loss, 3) for bits, loss in graph.losses.items()},
    }
    arrays = encoder_arrays(graph.content, tagger.vectors, tagger.inputs)
    return TrainedEncoder(arrays, facts, kept_back)


def _examples(segments: Sequence[TaggedSegment], tagger: Tagger) -> list[TaggingExample]:
    return [found for one in segments if (found := TaggingExample.of(one, tagger.inputs))]


def _checkpoint_in(folder: Path, task: object, tagger: Tagger) -> Path:
    """Its name stands for the task and the first weights. Other checkpoints are deleted."""
    digest = hashlib.sha256(json.dumps(task).encode())
    for weights in tagger.network.parameters():
        digest.update(weights.detach().numpy().tobytes())
    path = folder / f"encoder-{digest.hexdigest()[:16]}.pt"
    folder.mkdir(parents=True, exist_ok=True)
    for other in set(folder.glob("encoder-*")) - {path}:
        other.unlink()
    return path
