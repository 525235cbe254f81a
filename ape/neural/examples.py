"""Post-edited segments as examples for the network, and its loss on a batch of them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ape.neural.inputs import InputMaker, NetworkInput
from ape.neural.network import Tagger
from ape.neural.tagging import Step, Tag

_MOST_LISTED = 3000
_PADDING = -100


class TaggedSegment(NamedTuple):
    mt: Sequence[str]
    source: Sequence[str]
    steps: Sequence[Step]


def listed_words(segments: Sequence[TaggedSegment]) -> list[str]:
    """The words that post-editors wrote more than once, the most frequent first."""
    counts = Counter(step.word for segment in segments for step in segment.steps if step.word)
    return [word for word, count in counts.most_common(_MOST_LISTED) if count > 1]


class TaggingExample(NamedTuple):
    input: NetworkInput
    tags: NDArray[np.int64]
    # For each written word: its slot, its column among the listed words (0 if it has none), and
    # which of the segment's words are copies of it.
    slots: NDArray[np.int64]
    columns: NDArray[np.int64]
    copied: NDArray[np.bool_]

    @classmethod
    def of(cls, segment: TaggedSegment, inputs: InputMaker) -> "TaggingExample | None":
        if (given := inputs.input(segment.mt, segment.source)) is None:
            return None
        tags = np.full(2 * len(segment.mt) + 1, Tag.KEEP, np.int64)
        tags[[step.slot for step in segment.steps]] = [step.tag for step in segment.steps]
        written = [(step.slot, step.word) for step in segment.steps if step.word]
        own = [*segment.mt, *segment.source]
        copied = np.array([[word == other for other in own] for _, word in written], np.bool_)
        return cls(
            given,
            tags,
            np.array([slot for slot, _ in written], np.int64),
            np.array([inputs.places.get(word, -1) + 1 for _, word in written], np.int64),
            copied.reshape(len(written), len(own)),
        )

    def answers(self, width: int) -> NDArray[np.bool_]:
        """For each written word, which of the network's `width` columns stand for it."""
        listed = self.columns[:, None] == np.arange(width - self.copied.shape[1])
        listed[:, 0] &= ~self.copied.any(axis=1)
        return np.hstack([listed, self.copied])


def summed_loss(tagger: Tagger, batch: Sequence[TaggingExample], device: torch.device) -> Tensor:
    """The negative log likelihood of the tags, and of the words written."""

    def padded(rows: Sequence[NDArray[Any]], value: int = 0) -> Tensor:
        shape = np.max([row.shape for row in rows], axis=0)
        table = np.full((len(rows), *shape), value, rows[0].dtype)
        for place, row in zip(table, rows, strict=True):
            place[tuple(map(slice, row.shape))] = row
        return torch.from_numpy(table).to(device)

    inputs = [example.input for example in batch]
    tags, wishes, queries, keys = tagger.network(
        padded([tagger.vectors.rows(one.pieces) for one in inputs]),
        padded([one.roles for one in inputs]),
        padded([one.bounds for one in inputs]),
        padded([one.copies for one in inputs]),
        padded([np.ones_like(one.pieces) for one in inputs]),
    )
    wanted = padded([example.tags for example in batch], _PADDING)
    loss = torch.nn.functional.cross_entropy(
        tags.flatten(0, 1).float(), wanted.flatten(), ignore_index=_PADDING, reduction="sum"
    )
    slots = padded([example.slots for example in batch], _PADDING)
    rows, places = torch.nonzero(slots != _PADDING, as_tuple=True)
    written = rows, slots[rows, places], None
    logits = tagger.network.word_logits(wishes[written], queries[written], keys[rows])[:, 0].float()
    widths = [1 + len(tagger.inputs.listed) + len(one.copies) for one in inputs]
    is_real = padded([np.ones(width, np.bool_) for width in widths])[rows]
    is_right = padded(list(map(TaggingExample.answers, batch, widths)))[rows, places]
    everything, right = (
        logits.masked_fill(~marks, -torch.inf).logsumexp(dim=1) for marks in (is_real, is_right)
    )
    return loss + (everything - right).sum()
