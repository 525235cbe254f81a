"""`PostEditor`: the one door for applying a model."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path

from ape.errors import ApeError, ApeWarning
from ape.model.corrector import Corrector
from ape.model.examples import Example, find_examples
from ape.model.loaded import Model
from ape.text.edits import Correction, Edit
from ape.text.glossary import Glossary

# Small enough that a batch's rules stay in the processor's cache while they are decoded.
_CHUNK = 64
_STREAMED_BATCH = 2048


class PostEditor:
    """Corrects MT with a trained model. Several threads may use one at once."""

    def __init__(self, corrector: Corrector, threads: int) -> None:
        self._corrector = corrector
        self._threads = threads
        self._expects_source = corrector.model.knowledge.has_sources

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        *,
        system: str = "final",
        threads: int | None = None,
        min_confidence: float | None = None,
        glossary: str | os.PathLike[str] | None = None,
    ) -> "PostEditor":
        """Opens the model folder at `path`.

        `system` is "phrase", "hiero", "combined" or "final". `min_confidence`, from 0 to 1,
        replaces the threshold that training chose. `glossary` is a TSV file whose terms join the
        model's own.
        """
        if threads is not None and threads < 1:
            raise ApeError(f"The number of threads must be 1 or more, not {threads}.")
        if min_confidence is not None and not 0 <= min_confidence <= 1:
            raise ApeError(f"The minimum confidence must be from 0 to 1, not {min_confidence}.")
        if min_confidence is not None and system != "final":
            raise ApeError(
                "Only the system 'final' has confidences. Leave out the minimum, or the system."
            )
        model = Model.load(Path(path))
        if system not in model.system_names:
            raise ApeError(
                f"{path} has no system {system!r}. Choose from: {', '.join(model.system_names)}."
            )
        terms = model.glossary
        if glossary is not None:
            from ape.corpus.glossary import read_glossary

            terms = [*terms, *read_glossary(Path(glossary))]
        corrector = Corrector(model, system, Glossary(terms, model.tokeniser), min_confidence)
        return cls(corrector, threads or _usable_cores())

    def correct(self, mt: str, source: str | None = None) -> Correction:
        return self.correct_batch([mt], [source])[0]

    def correct_many(
        self, mts: Iterable[str], sources: Iterable[str | None] | None = None
    ) -> Iterator[Correction]:
        """Streams: reads some two thousand segments ahead, and keeps none."""
        if isinstance(mts, str):
            raise TypeError("correct_many takes several segments; use correct for one")
        mts_left, sources_left = iter(mts), None if sources is None else iter(sources)
        while True:
            batch = list(islice(mts_left, _STREAMED_BATCH))
            given = None if sources_left is None else list(islice(sources_left, _STREAMED_BATCH))
            if not batch and not given:
                return
            yield from self.correct_batch(batch, given)

    def correct_batch(
        self, mts: Sequence[str], sources: Sequence[str | None] | None = None
    ) -> list[Correction]:
        given = [None] * len(mts) if sources is None else sources
        if len(given) != len(mts):
            raise ApeError("The MT segments and their sources differ in number. Give one each.")
        if self._expects_source and None in given:
            self._expects_source = False
            message = "This model corrects more when it is also given the source text (--src)."
            warnings.warn(message, ApeWarning, stacklevel=2)

        def correct_from(start: int) -> list[Correction]:
            return self._corrector.correct(
                mts[start : start + _CHUNK], given[start : start + _CHUNK]
            )

        starts = range(0, len(mts), _CHUNK)
        if self._threads == 1 or len(starts) < 2:
            return list(chain.from_iterable(map(correct_from, starts)))
        # The native core releases the GIL, so one chunk's Python hides behind another's search.
        with ThreadPoolExecutor(self._threads) as pool:
            return list(chain.from_iterable(pool.map(correct_from, starts)))

    def examples(self, correction: Correction, edit: Edit) -> list[Example]:
        """Up to three training pairs in which one of the correction's edits was made."""
        return find_examples(self._corrector.model, correction, edit)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
