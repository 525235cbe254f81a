"""Corrects a pair's MT as things stand, and draws the lesson from its post-edit."""

import numpy as np
from numpy.typing import NDArray

from ape.adapt.adaptation import Adaptation, Tokens
from ape.adapt.choice import choose
from ape.adapt.features import feature_scales
from ape.adapt.lesson import NO_LESSON, STEP_UNIT, Lesson
from ape.adapt.offers import VOTERS, Offers
from ape.combine.candidates import measure_gains
from ape.combine.votes import Votes
from ape.metrics.bleu import bleu_statistics
from ape.metrics.ter import ter_edits
from ape.model.corrector import gate_gains
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.search.features import as_vector
from ape.search.nbest import NBest
from ape.tune.mira import mira_step

_LIST_SIZE = 30
_LARGEST_STEP = 0.01
# The log odds by which an output should lead for each edit that it saves.
_MARGIN = 0.4
# Gains are TER edits saved, mixed with this share of n-gram matches gained.
_BLEU_SHARE = 0.25


def lesson_of(adaptation: Adaptation, mt: str, post_edit: str, source: str | None) -> Lesson:
    model, methods = adaptation.model, adaptation.methods
    tokens = Tokens.of(model, mt, post_edit, source)
    if not tokens.can_be_aligned or not (methods.weights or methods.gate):
        return NO_LESSON
    vocabulary = adaptation.words.for_batch()
    mt_ids, source_ids, pe = (vocabulary.encode([side]) for side in tokens)
    static = Batch(model.knowledge, vocabulary, mt_ids, source_ids, Ragged.blank(1))
    batch, systems = adaptation.batch(static), adaptation.systems()
    weights = {name: as_vector(systems.weights[name]) for name in adaptation.background.weights}
    lists = {
        name: batch.decode(name, weights[name], systems.search, _LIST_SIZE) for name in weights
    }

    lesson = NO_LESSON
    if methods.weights:
        steps = np.concatenate([_step(lists[name], systems.weights[name], pe) for name in weights])
        lesson = lesson._replace(steps=np.rint(steps / STEP_UNIT).astype(np.int32))
    if model.policy is None or not methods.gate:
        return lesson

    policy = model.policy if model.policy.uses_gate else None
    votes = Votes.of_lists(lists["phrase"].top(VOTERS), weights["phrase"])
    offers = Offers.gather(
        static, adaptation.table, gate_gains(model, static) if policy else None, votes
    )
    saved, matches = measure_gains(offers.edits, mt_ids, pe).T
    # An edit that is held back is still judged, so that it can come back.
    tried = (adaptation.gate.gains(offers) > 0) | (offers.gate_gains > 0)
    tried |= adaptation.gate.undone(offers)
    tried[choose(offers, adaptation.gate, policy, None)[0]] = True
    verdicts = {
        offers.keys[row] + int(saved[row] > 0) for row in np.flatnonzero(tried & (saved != 0))
    }
    return lesson._replace(
        verdicts=np.array(sorted(verdicts), np.uint64),
        observations=adaptation.gate.observations(offers, saved + _BLEU_SHARE * (matches - saved)),
    )


def _step(lists: NBest, weights: dict[str, float], pe: Ragged) -> NDArray[np.float64]:
    references = pe.take(np.zeros(len(lists.hypotheses), np.int64))
    matches = bleu_statistics(lists.hypotheses, references)[:, :4].mean(axis=1)
    gains = _BLEU_SHARE * matches - (1 - _BLEU_SHARE) * ter_edits(lists.hypotheses, references)
    scales = feature_scales(weights)
    scaled = (as_vector(weights) * scales).astype(np.float64)
    return mira_step(lists.features / scales, _MARGIN * gains, scaled, _LARGEST_STEP) / scales
