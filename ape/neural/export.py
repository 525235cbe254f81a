"""Turns the trained network into an ONNX graph, with 8-bit weights unless they cost accuracy."""

import io
import logging
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnx
import torch
from onnxruntime.quantization import quantize_dynamic
from torch import Tensor

from ape.neural.encoder import INPUT_NAMES, Encoder
from ape.neural.examples import TaggingExample
from ape.neural.network import Tagger, TaggingNetwork

_TOLERATED_GROWTH_OF_LOSS = 1.01


class ExportedGraph(NamedTuple):
    content: bytes
    bits: int
    # By the number of bits: the loss for each of the segments that it was checked on.
    losses: dict[int, float]


class OneSegment(torch.nn.Module):
    """What `Encoder.chances` computes."""

    def __init__(self, network: TaggingNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, *given: Tensor) -> tuple[Tensor, Tensor]:
        tags, *rest = (part[0] for part in self.network(*(part[None] for part in given), None))
        return tags.softmax(dim=1), self.network.word_logits(*rest).softmax(dim=1)


def export(tagger: Tagger, checked: Sequence[TaggingExample]) -> ExportedGraph:
    """`checked` must not be empty."""
    graphs = {32: _traced(tagger, checked[0])}
    graphs[8] = _quantised(graphs[32])
    losses = {
        bits: mean_loss(Encoder(graph, tagger.vectors, tagger.inputs), checked)
        for bits, graph in graphs.items()
    }
    bits = 8 if losses[8] <= _TOLERATED_GROWTH_OF_LOSS * losses[32] else 32
    return ExportedGraph(graphs[bits], bits, losses)


def mean_loss(encoder: Encoder, examples: Sequence[TaggingExample]) -> float:
    """The loss that training lowers."""
    total = 0.0
    for example in examples:
        tags, words = encoder.chances(example.input)
        written = (words[example.slots] * example.answers(words.shape[1])).sum(axis=1)
        tagged = tags[np.arange(len(tags)), example.tags]
        total -= np.log(np.concatenate([tagged, written]) + 1e-30).sum()
    return float(total / len(examples))


def _traced(tagger: Tagger, example: TaggingExample) -> bytes:
    given = (tagger.vectors.rows(example.input.pieces), *example.input[1:])
    lengths = ("pieces", "pieces", "words", "copies")
    graph = io.BytesIO()
    # The tracing exporter needs no further package, and a fraction of the newer one's time.
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            OneSegment(tagger.network).eval(),
            tuple(map(torch.from_numpy, given)),
            graph,
            input_names=list(INPUT_NAMES),
            dynamic_axes={name: {0: n} for name, n in zip(INPUT_NAMES, lengths, strict=True)},
            opset_version=17,
            dynamo=False,
        )
    return graph.getvalue()


def _quantised(graph: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.onnx")
        # It advises steps that this graph does not need.
        logging.disable(logging.WARNING)
        try:
            # With the full range, sums overflow on processors that lack VNNI.
            quantize_dynamic(
                onnx.load_from_string(graph), path, ["MatMul"], per_channel=True, reduce_range=True
            )
        finally:
            logging.disable(logging.NOTSET)
        return path.read_bytes()
