"""Simulated post-editing: each segment is corrected, and then its post-edit is learnt."""

from collections.abc import Iterator, Sequence
from functools import partial

from ape.adapt.adaptation import Background, Methods
from ape.adapt.journal import Entry, Record
from ape.adapt.learner import Learner
from ape.corpus.pair import Pair
from ape.model.corrector import Corrector
from ape.model.loaded import Model
from ape.model.terms import glossary_of

_BATCH = 64
# By name: the system, and how it learns.
RUNS = {
    "static": ("phrase", None),
    "G": ("phrase", Methods(table=True, language_model=False, weights=False, habits=False)),
    "L": ("phrase", Methods(table=False, language_model=True, weights=False, habits=False)),
    "M": ("phrase", Methods(table=False, language_model=False, weights=True, habits=False)),
    "G+L+M": ("phrase", Methods(habits=False)),
    "final, static": ("final", None),
    "final, learning": ("final", Methods()),
}


def simulate(model: Model, run: str, pairs: Sequence[Pair]) -> Iterator[str]:
    """The output for each pair. No journal is read or written."""
    system, methods = RUNS[run]
    static = Corrector(model, system, glossary_of(model))
    if methods is None:
        for start in range(0, len(pairs), _BATCH):
            some = pairs[start : start + _BATCH]
            corrections = static.correct([one.mt for one in some], [one.source for one in some])
            yield from (correction.text for correction in corrections)
        return
    learner = Learner(model, "simulation", partial(Background, model), methods)
    for number, (mt, post_edit, source, *_) in enumerate(pairs):
        yield static.correct([mt], [source], learner)[0].text
        update = learner.update_for(static, mt, post_edit, source).packed()
        learner.records.append(
            Record(Entry(number, mt, post_edit, source), learner.identity, update)
        )
