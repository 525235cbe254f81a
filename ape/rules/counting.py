"""The arrays from which the native core reads rules: indexed text, links, lexicons, a grammar."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ape._native import rules as native
from ape._native.text import suffix_array
from ape.arrays import Arrays
from ape.ragged import Ragged


@dataclass(frozen=True, eq=False)
class AlignedPairs:
    mt: Ragged
    pe: Ragged
    source: Ragged
    mt_pe_links: Ragged
    source_pe_links: Ragged
    source_mt_links: Ragged

    def take(self, rows: ArrayLike) -> "AlignedPairs":
        return AlignedPairs(*(getattr(self, side.name).take(rows) for side in fields(self)))


def count_rules(pairs: AlignedPairs, traits: NDArray[np.uint32], threads: int) -> Arrays:
    def index(side: str) -> Arrays:
        return _named(side, "text suffixes buckets", suffix_array(getattr(pairs, side), 1))

    def bitext(name: str) -> Arrays:
        inputs, outputs = (getattr(pairs, side) for side in name.split("_"))
        links = getattr(pairs, f"{name}_links")
        arrays = _named(name, "pairs totals", native.count_lexicon(inputs, outputs, links))
        if name == "source_mt":
            arrays["history.sources"] = native.project_sources(inputs, outputs, links, traits)
        else:
            arrays[f"{name}.forward"] = native.project_links(inputs, outputs, links, False)
            arrays[f"{name}.backward"] = native.project_links(inputs, outputs, links, True)
        return arrays

    with ThreadPoolExecutor(threads) as pool:
        gaps = pool.submit(native.project_gaps, pairs.mt, pairs.pe, traits)
        indexes = pool.map(index, ["mt", "pe", "source"])
        bitexts = pool.map(bitext, ["mt_pe", "source_pe", "source_mt"])
        arrays = {name: array for part in (*indexes, *bitexts) for name, array in part.items()}
        arrays["history.gaps"] = gaps.result()
    return arrays | _named(
        "grammar", "prefixes patterns rules", native.extract_grammar(arrays, threads)
    )


def _named(prefix: str, names: str, arrays: tuple[NDArray[np.generic], ...]) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in zip(names.split(), arrays, strict=True)}
