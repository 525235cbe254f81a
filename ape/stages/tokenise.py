"""The jobs that tokenise. A shard has its own vocabulary, so shards are made independently."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ape.arrays import load_arrays, ragged_arrays, ragged_from, save_arrays
from ape.corpus.split import Side, text_keys
from ape.ragged import Ragged
from ape.stages.job import read_json, write_json
from ape.stages.pairs import load_pairs
from ape.stages.split import load_split, load_tokeniser
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

Row = TypeVar("Row")

# Starting a process pays only for this many rows or more.
_ROWS_A_PROCESS = 5000


@dataclass(frozen=True, eq=False)
class TokenisedText:
    words: list[str]
    sides: dict[str, Ragged]
    # Beside sides["pe"].values, if there is such a side.
    gaps: NDArray[np.uint16]

    def save(self, folder: Path) -> None:
        save_arrays(folder, {"gaps": self.gaps})
        for name, side in self.sides.items():
            save_arrays(folder, ragged_arrays(name, side))
        write_json(folder / "tokens.json", {"sides": list(self.sides), "words": self.words})

    @classmethod
    def load(cls, folder: Path) -> "TokenisedText":
        arrays, text = load_arrays(folder), read_json(folder / "tokens.json")
        sides = {name: ragged_from(arrays, name) for name in text["sides"]}
        return cls(text["words"], sides, arrays["gaps"])

    @classmethod
    def join(cls, parts: Sequence["TokenisedText"]) -> "TokenisedText":
        """The words are sorted, so their ids do not depend on how the text was cut into parts."""
        vocabulary = Vocabulary(sorted(set(chain.from_iterable(part.words for part in parts))))
        sides: dict[str, list[Ragged]] = {}
        for part in parts:
            ids = vocabulary.encode([part.words]).values
            for name, side in part.sides.items():
                sides.setdefault(name, []).append(side.mapped(ids))
        joined = {name: Ragged.join(pieces) for name, pieces in sides.items()}
        return cls(vocabulary.words, joined, np.concatenate([part.gaps for part in parts]))


def shard_of(rows: Sequence[Row], shard: int, shards: int) -> Sequence[Row]:
    """Shards count from 1, and in order they give the rows again."""
    return rows[len(rows) * (shard - 1) // shards : len(rows) * shard // shards]


def tokenise_sides(
    tokeniser: Tokeniser, sides: Mapping[str, Sequence[str]], threads: int
) -> TokenisedText:
    rows = max(map(len, sides.values()))
    processes = min(threads, rows // _ROWS_A_PROCESS)
    if processes < 2:
        return _tokenise(tokeniser, sides)
    # Several chunks for each process, since long segments tend to stand together.
    size = rows // (3 * processes) + 1
    chunks = (
        {name: texts[start : start + size] for name, texts in sides.items()}
        for start in range(0, rows, size)
    )
    with ProcessPoolExecutor(processes) as pool:
        return TokenisedText.join(list(pool.map(partial(_tokenise, tokeniser), chunks)))


def _tokenise(tokeniser: Tokeniser, sides: Mapping[str, Sequence[str]]) -> TokenisedText:
    """Most stretches between spaces recur, so each is tokenised once."""
    stretches, vocabulary = Vocabulary(), Vocabulary()
    cut = {name: stretches.encode(map(tokeniser.stretches, texts)) for name, texts in sides.items()}
    words = vocabulary.encode(map(tokeniser.words, stretches.words))

    def tokenised(side: Ragged) -> Ragged:
        tokens = words.take(side.values)
        return Ragged(tokens.values, tokens.starts[side.starts])

    ids = {name: tokenised(side) for name, side in cut.items()}
    gaps = _gaps(tokeniser, cut.get("pe", Ragged.blank(0)), stretches.words)
    return TokenisedText(vocabulary.words, ids, gaps)


def _gaps(tokeniser: Tokeniser, side: Ragged, stretches: list[str]) -> NDArray[np.uint16]:
    used, numbers = np.unique(side.values, return_inverse=True)
    gaps = Ragged.of(tokeniser.gaps(stretches[stretch]) for stretch in used.tolist()).take(numbers)
    follows_space = gaps.lengths > 0
    follows_space[side.starts[:-1]] = False
    firsts = gaps.starts[:-1][follows_space]
    gaps.values[firsts[gaps.values[firsts] == 0]] = ord(" ")
    return gaps.values.astype(np.uint16)


def tokenise(cleaned: Path, split: Path, shard: int, shards: int, threads: int, out: Path) -> None:
    """Tokenises the training pairs of one shard of a dump."""
    sides = load_split(split).sides(load_arrays(cleaned)["keys"])
    rows = shard_of(np.flatnonzero(sides == Side.TRAIN).tolist(), shard, shards)
    pairs = list(map(load_pairs(cleaned).__getitem__, rows))
    texts = {
        "mt": [pair.mt for pair in pairs],
        "pe": [pair.pe for pair in pairs],
        "source": [pair.source or "" for pair in pairs],
    }
    tokenise_sides(load_tokeniser(split), texts, threads).save(out)


def tokenise_monolingual(
    cleaned: Path, split: Path, shard: int, shards: int, threads: int, out: Path
) -> None:
    """Tokenises one shard of a monolingual text."""
    lines = shard_of(read_json(cleaned / "lines.json"), shard, shards)
    save_arrays(out, {"keys": text_keys(lines)})
    tokenise_sides(load_tokeniser(split), {"monolingual": lines}, threads).save(out)
