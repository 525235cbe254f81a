"""Corrects a pair's MT as things stand, and draws the lesson from its post-edit."""

import numpy as np
from numpy.typing import NDArray

from ape.adapt.adaptation import Adaptation, Tokens
from ape.adapt.batch import feature_scales
from ape.adapt.choice import choose
from ape.adapt.online_gate import Assessment
from ape.adapt.updates import CUE_ERROR_PARTS, CUE_STEP, NO_UPDATE, STEP_UNIT, Update
from ape.gate.fitting import measure_gains, worth
from ape.metrics.bleu import bleu_statistics
from ape.metrics.ter import ter_edits
from ape.ragged import Ragged
from ape.search.batch import Batch
from ape.search.features import Weights
from ape.search.nbest import NBest
from ape.tune.mira import mira_step

_LARGEST_STEP = 0.01
# The log odds by which an output should lead for each edit that it saves.
_MARGIN = 0.4
# Measuring an edit's gain takes time that grows with the square of the length, or faster.
_MEASURED_CELLS = 200_000
# In parts of CUE_ERROR_PARTS. A smaller error is not worth its place in the journal.
_LEAST_CUE_ERROR = 4


def update_for(adaptation: Adaptation, mt: str, post_edit: str, source: str | None) -> Update:
    model, methods = adaptation.model, adaptation.methods
    tokens = Tokens.of(model, mt, post_edit, source)
    if not tokens.can_be_aligned or not (methods.weights or methods.gate):
        return NO_UPDATE
    vocabulary = adaptation.words.for_batch()
    mt_ids, source_ids, pe = (vocabulary.encode([side]) for side in tokens)
    static = Batch(model.knowledge, vocabulary, mt_ids, source_ids, Ragged.blank(1))
    lists = adaptation.lists(static)
    lesson = NO_UPDATE
    if methods.gate and model.gate is not None:
        gate = model.gate if model.gate.policy.uses_gate else None
        assessment, policy = adaptation.assess(static, lists, gate), gate.policy if gate else None
        lesson = _judged(assessment, choose(assessment, policy, None)[0], mt_ids, pe)
    if methods.weights:
        step = _step(*lists, feature_scales(adaptation.background.weights["phrase"]), pe)
        lesson = lesson._replace(steps=np.rint(step / STEP_UNIT).astype(np.int32))
    return lesson


def _judged(assessment: Assessment, chosen: NDArray[np.int64], mt: Ragged, pe: Ragged) -> Update:
    offers = assessment.offers
    # An edit that is held back is still judged, so that it can come back.
    tried = (assessment.gains > 0) | (offers.gate_gains > 0) | assessment.undone
    tried[chosen] = True
    affordable = _MEASURED_CELLS // (len(mt.values) * len(pe.values))
    rows = np.lexsort((-assessment.gains, ~tried))[: max(affordable, len(chosen))]
    gains = measure_gains(offers.edits.take(rows), mt, pe)
    outcomes = np.column_stack([gains[:, 0] > 0, gains[:, 0] < 0])
    verdicts = {
        offers.keys[row] + helped
        for row, (helped, harmed) in zip(rows.tolist(), outcomes.tolist(), strict=True)
        if tried[row] and (helped or harmed)
    }
    cue_steps = np.zeros(len(rows), CUE_STEP)
    cue_steps["names"], cue_steps["span"] = offers.names[rows], offers.edits.places[rows, 1:]
    cue_steps["errors"] = np.rint(CUE_ERROR_PARTS * (outcomes - assessment.chances[rows]))
    return NO_UPDATE._replace(
        verdicts=np.array(sorted(verdicts), np.uint64),
        cue_steps=cue_steps[(np.abs(cue_steps["errors"]) >= _LEAST_CUE_ERROR).any(axis=1)],
        observations=assessment.observations(rows, worth(*gains.T)),
    )


def _step(
    lists: NBest, weights: Weights, scales: NDArray[np.float32], pe: Ragged
) -> NDArray[np.float64]:
    references = pe.take(np.zeros(len(lists.hypotheses), np.int64))
    matches = bleu_statistics(lists.hypotheses, references)[:, :4].mean(axis=1)
    gains = worth(-ter_edits(lists.hypotheses, references), matches).astype(np.float64)
    scaled = (weights * scales).astype(np.float64)
    return mira_step(lists.features / scales, _MARGIN * gains, scaled, _LARGEST_STEP) / scales
