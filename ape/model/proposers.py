"""Where a trained model's candidate edits come from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ape._native import gate as native
from ape.combine.network import Votes
from ape.corpus.roles import ALT_ROLES
from ape.gate.candidates import Columns, Panel, Proposals, Proposer
from ape.gate.evidence import ABSENT
from ape.model.other_engines import OtherEngine
from ape.model.systems import Systems
from ape.neural.opinion import EncoderOpinion
from ape.neural.stored import StoredEncoder
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.text.edits import WordEdits

_TRUSTED_SYSTEM = "hiero"
_LEAST_LOG_PROBABILITY = -20


@dataclass(frozen=True)
class SystemChanges:
    """Each change in a system's best outputs, its single steps, and two that make a move."""

    name: str
    votes: Callable[[Batch], Votes]

    def propose(self, batch: Batch) -> Proposals:
        votes = self.votes(batch)
        fields, changed, best_steps = native.propose_changes(batch.options, *votes)
        places, outputs, tentative, values = fields
        posterior, relative, in_best, whole = values.T
        is_trusted = self.name == _TRUSTED_SYSTEM

        def evidence(edits: WordEdits, rows: NDArray[np.int64]) -> Columns:
            segments, begins, ends = edits.places.T
            # `changed` has a place for each gap and each word.
            offsets, sizes = 2 * batch.mt.starts[segments] + segments, batch.mt.lengths[segments]
            first, after = offsets + 2 * begins, offsets + 2 * ends + 1
            padded = np.append(changed, np.float32(0))
            part = _pooled(np.add, posterior, rows, edits)
            own = {
                "whole": _pooled(np.add, posterior * whole, rows, edits),
                "part": part,
                "best": _pooled(np.maximum, relative, rows, edits),
                "changed": np.maximum.reduceat(padded, np.column_stack([first, after]).ravel())[
                    ::2
                ],
            }
            if is_trusted or self.name in ALT_ROLES:
                own["changed_left"] = np.where(begins > 0, padded[first - 1], ABSENT)
                own["changed_right"] = np.where(ends < sizes, padded[after], ABSENT)
                own["steps_per_word"] = 2 * best_steps[segments] / np.float32(2 * sizes + 1)
            shared = {"votes.best": _pooled(np.maximum, in_best, rows, edits), "votes.part": part}
            named = {f"{self.name}.{name}": column for name, column in own.items()}
            return named if self.name in ALT_ROLES else named | shared

        trusted = in_best * whole > 0 if is_trusted else None
        return Proposals(WordEdits(places, outputs), tentative, trusted, evidence)


class WordDeletions:
    name = "deletion"

    def propose(self, batch: Batch) -> Proposals:
        segments = np.repeat(np.arange(len(batch.mt)), batch.mt.lengths)
        at = np.arange(len(segments)) - batch.mt.starts[segments]
        places = np.column_stack([segments, at, at + 1]).astype(np.int32)
        return Proposals(WordEdits(places, Ragged.blank(len(places))))


class RuleCores:
    """What each likely phrase rule changes."""

    name = "rule"

    def propose(self, batch: Batch) -> Proposals:
        places, outputs, tentative, values = native.propose_rule_cores(batch.options)
        ones, context, forward, source = values.T

        def evidence(edits: WordEdits, rows: NDArray[np.int64]) -> Columns:
            return {
                "rule.count": _pooled(np.add, ones, rows, edits),
                "rule.widest": _pooled(np.maximum, context, rows, edits),
                "rule.forward": _pooled(np.maximum, forward, rows, edits, _LEAST_LOG_PROBABILITY),
                "rule.source": _pooled(np.maximum, source, rows, edits, _LEAST_LOG_PROBABILITY),
            }

        return Proposals(WordEdits(places, outputs), tentative, evidence=evidence)


# Besides the systems. A new source of edits is one more entry.
PROPOSERS: list[Proposer] = [WordDeletions(), RuleCores()]


def worth_hearing(systems: Systems) -> list[str]:
    """The other systems add nothing to `hiero`, unless another engine joins the network."""
    return list(systems.weights) if systems.alts else [_TRUSTED_SYSTEM]


def panel_of(systems: Systems, heard: Iterable[str], encoder: StoredEncoder | None = None) -> Panel:
    own = [SystemChanges(name, partial(systems.votes, name)) for name in heard]
    panel = Panel([*own, *PROPOSERS])
    for engine in map(OtherEngine, systems.alts, range(len(systems.alts))):
        changes = SystemChanges(engine.name, engine.votes)
        panel = panel.joined_by(
            [changes, engine], [engine.agreement], [engine.nearness, engine.record]
        )
    if encoder:
        opinion = EncoderOpinion(encoder.open)
        panel = panel.joined_by([opinion], [], [opinion.evidence])
    return panel


def _pooled(
    pool: np.ufunc,
    values: NDArray[np.float32],
    rows: NDArray[np.int64],
    edits: WordEdits,
    start: float = 0,
) -> NDArray[np.float32]:
    """One value for each edit, from those of its rows. Row -1 goes to a spare place."""
    pooled = np.full(len(edits) + 1, start, np.float32)
    pool.at(pooled, rows, values)
    return pooled[:-1]
