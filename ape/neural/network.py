"""The pretrained encoder with two heads: one for the words of the MT, one for its gaps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
import transformers
from torch import Tensor, nn

from ape.errors import ApeError
from ape.neural.inputs import FIRST_LISTED, InputMaker, PieceVectors
from ape.neural.settings import NeuralSettings
from ape.neural.tagging import Tag

_MOST_PIECES = 510
_COPY_WIDTH = 64
_NEVER = -1e4


class SlotHead(nn.Module):
    """From the two pieces at a slot to its tag, and to the word that would be written there."""

    def __init__(self, width: int, tag_bias: Sequence[float]) -> None:
        super().__init__()
        self.mix = nn.Sequential(nn.Linear(2 * width, width), nn.GELU(), nn.LayerNorm(width))
        self.tags = nn.Linear(width, len(Tag))
        self.tags.bias.data = torch.tensor(tag_bias)
        self.word = nn.Linear(2 * width, width)
        self.copy = nn.Linear(width, _COPY_WIDTH)

    def forward(self, left: Tensor, right: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        both = torch.cat([left, right], dim=-1)
        state = self.mix(both)
        return self.tags(state), state + self.word(both), self.copy(state)


class TaggingNetwork(nn.Module):
    """A word is chosen among: any unlisted word, the listed ones, and those that can be copied."""

    def __init__(self, body: nn.Module, listed_vectors: Tensor) -> None:
        super().__init__()
        listed, width = listed_vectors.shape
        self.body = body
        self.roles = nn.Embedding(FIRST_LISTED + listed, width)
        nn.init.zeros_(self.roles.weight)
        self.at_words = SlotHead(width, [0, -2, -3.5, -3.5])
        self.at_gaps = SlotHead(width, [0, -3, _NEVER, _NEVER])
        self.keys = nn.Linear(width, _COPY_WIDTH)
        # Words start from their pretrained vectors, and from Zipf's law: the list is by frequency.
        self.words = nn.Linear(width, 1 + listed)
        self.words.weight.data[1:] = nn.functional.normalize(listed_vectors, dim=1)
        self.words.bias.data = -torch.arange(1, listed + 2).log()

    def forward(
        self, vectors: Tensor, roles: Tensor, bounds: Tensor, copies: Tensor, mask: Tensor | None
    ) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """For each segment and slot the logits of the tags, and what `word_logits` takes."""
        states = self.body(inputs_embeds=vectors + self.roles(roles), attention_mask=mask)[0]

        def at(places: Tensor) -> Tensor:
            return states.gather(1, places[:, :, None].expand(-1, -1, states.shape[2]))

        firsts, lasts = at(bounds[:, :, 0]), at(bounds[:, :, 1])
        gaps = self.at_gaps(lasts[:, :-1], firsts[:, 1:])
        words = self.at_words(firsts[:, 1:], lasts[:, 1:])
        # Gaps and words take turns. The last of `words` is only the end of the MT.
        tags, wishes, queries = (
            torch.stack(both, dim=2).flatten(1, 2)[:, :-1] for both in zip(gaps, words, strict=True)
        )
        return tags, wishes, queries, self.keys(at(copies))

    def word_logits(self, wishes: Tensor, queries: Tensor, keys: Tensor) -> Tensor:
        copied = queries @ keys.transpose(-1, -2) / _COPY_WIDTH**0.5
        return torch.cat([self.words(wishes), copied - 3], dim=-1)


@dataclass(frozen=True, eq=False)
class Tagger:
    network: TaggingNetwork
    vectors: PieceVectors
    inputs: InputMaker

    @classmethod
    def pretrained(cls, settings: NeuralSettings, listed: Sequence[str]) -> "Tagger":
        body, tokenizer = _load(settings)
        vectors = PieceVectors.of(body.get_input_embeddings().weight.detach().numpy())
        body.set_input_embeddings(nn.Embedding(1, vectors.steps.shape[1]))
        most = min(_MOST_PIECES, body.config.max_position_embeddings - 2)
        inputs = InputMaker(tokenizer, listed, most)
        means = np.zeros((len(listed), vectors.steps.shape[1]), np.float32)
        for row, pieces in enumerate(inputs.pieces_of(listed)):
            means[row] = vectors.rows(np.array(pieces, np.int64)).sum(axis=0)
        return cls(TaggingNetwork(body, torch.from_numpy(means)), vectors, inputs)


def _load(settings: NeuralSettings) -> tuple[transformers.PreTrainedModel, str]:
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    # No code and no pickle of a model's author is run.
    name, safe = settings.model, {"trust_remote_code": False}
    try:
        config = transformers.AutoConfig.from_pretrained(name, **safe)
        config.num_hidden_layers = min(config.num_hidden_layers, settings.layers)
        # On a CPU, drawing the masks of dropout takes a large part of the time.
        config.hidden_dropout_prob = config.attention_probs_dropout_prob = 0.0
        # Segments are short, so plain attention is the fastest, and it exports.
        body = transformers.AutoModel.from_pretrained(
            name,
            config=config,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",
            **safe,
        )
        tokenizer = transformers.AutoTokenizer.from_pretrained(name, **safe)
        return body, tokenizer.backend_tokenizer.to_str()
    except (OSError, ValueError, AttributeError) as error:
        raise ApeError(
            f"The encoder '{name}' cannot be loaded: {str(error).splitlines()[0]} Set neural.model "
            "to a BERT-like model on the Hugging Face Hub, or to a folder with its config.json, "
            "model.safetensors and tokenizer.json."
        ) from error
