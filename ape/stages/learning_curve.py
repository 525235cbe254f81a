"""Trains models on growing shares of the aligned corpus, and scores them on test."""

import logging
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ape.metrics.bleu import corpus_bleu
from ape.metrics.scoring import Scoring
from ape.metrics.ter import corpus_ter
from ape.model import training
from ape.model.bundle import bundle as write_bundle
from ape.model.corpus import TrainingCorpus
from ape.model.loaded import Model
from ape.model.parts import Parts
from ape.model.settings import (
    GateSettings,
    LanguageModelSettings,
    RuleSettings,
    SearchSettings,
    TuningSettings,
)
from ape.report.training import LearningPoint
from ape.search.batch import DECODERS
from ape.stages.outputs import corrected
from ape.stages.pairs import load_pairs

_log = logging.getLogger(__name__)
_SHARES = (1 / 8, 1 / 4, 1 / 2)


def learning_curve(
    corpus: Path,
    bundle: Path,
    partition: Path,
    language_model: LanguageModelSettings,
    rules: RuleSettings,
    search: SearchSettings,
    tuning: TuningSettings,
    gate: GateSettings,
    seed: int,
    threads: int,
    out: Path,
) -> None:
    whole, full = TrainingCorpus.load(corpus), Model.load(bundle / "model")
    dev, test = load_pairs(partition / "dev"), load_pairs(partition / "test")
    post_edits = [pair.pe for pair in test]
    scoring = Scoring(post_edits, None)

    def train(share: TrainingCorpus, folder: Path) -> Path:
        parts: list[Path] = []

        def keep(part: Parts) -> training.Trainer:
            parts.append(folder / str(len(parts)))
            part.save(parts[-1])
            return training.Trainer(share, Parts.load(parts), dev, seed, threads)

        keep(training.train_language_model(share, language_model, threads))
        trainer = keep(training.train_rules(share, rules, threads))
        for decoder in DECODERS:
            trainer = keep(trainer.tune_decoder(decoder, search, tuning))
        keep(keep(trainer.tune_combination(tuning)).train_gate(gate))
        write_bundle(share, parts, full.glossary, folder / "model", full.termbase)
        return folder / "model"

    def point(pairs: int, model: Path) -> LearningPoint:
        statistics = scoring.statistics(
            corrected(Model.load(model), "final", test, threads), post_edits
        )
        return LearningPoint(pairs, corpus_bleu(statistics["BLEU"]), corpus_ter(statistics["TER"]))

    points = []
    for rows in _nested_samples(len(whole.pairs.mt), seed):
        _log.info("training on %d of %d pairs", len(rows), len(whole.pairs.mt))
        with TemporaryDirectory(dir=out) as folder:
            points.append(point(len(rows), train(whole.take(rows), Path(folder))))
    points.append(point(len(whole.pairs.mt), bundle / "model"))
    Parts(findings={"learning_curve": points}).save(out)


def _nested_samples(pairs: int, seed: int) -> list[list[int]]:
    order = np.random.default_rng(seed).permutation(pairs).tolist()
    return [sorted(order[:size]) for share in _SHARES if (size := int(share * pairs))]
