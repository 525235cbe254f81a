"""Trains models on a few pairs within the test's own process, without the workflow."""

from pathlib import Path

import numpy as np

from ape.align.hybrid import align_post_edits
from ape.align.settings import AlignSettings
from ape.align.source import SourceAligner
from ape.corpus.pair import Pair
from ape.corpus.read import read_corpus
from ape.model import settings, training
from ape.model.bundle import bundle
from ape.model.corpus import TrainingCorpus
from ape.model.parts import Parts
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

DATA = Path(__file__).resolve().parents[1] / "data"


def sample(part):
    return list(read_corpus(DATA / part))


def as_pairs(rows):
    """From (mt, pe) or (mt, pe, source)."""
    return [Pair(*(*row, None)[:3], line) for line, row in enumerate(rows, 1)]


def aligned_corpus(pairs, language=None):
    tokeniser, vocabulary = Tokeniser.for_corpus(pair.pe for pair in pairs), Vocabulary()
    mt, pe, source = (
        vocabulary.encode(tokeniser.words(pair[side] or "") for pair in pairs) for side in range(3)
    )
    links = align_post_edits(mt, pe, vocabulary.words, AlignSettings("xx"), 1)
    aligner = SourceAligner.train(source, mt, pe, vocabulary.words)
    source_links = [aligner.align(source, target, vocabulary.words) for target in (pe, mt)]
    gaps = Ragged.of(tokeniser.gaps(pair.pe) for pair in pairs).values.astype(np.uint16)
    origins = np.array([(0, pair.line) for pair in pairs], np.uint32)
    aligned = AlignedPairs(mt, pe, source, links, *source_links)
    latest = [pair[:3] for pair in pairs]
    return TrainingCorpus(
        tokeniser, vocabulary, aligned, Ragged.of([]), gaps, ["train"], origins, latest, language
    )


def train(
    folder,
    pairs,
    dev=(),
    search=None,
    glossary=(),
    threads=1,
    rounds=2,
    earlier=None,
    language=None,
):
    """Returns the model's folder."""
    corpus, parts = aligned_corpus(pairs, language), []
    search, tuning = search or settings.SearchSettings(), settings.TuningSettings(rounds=rounds)

    def keep(part):
        parts.append(folder / f"part{len(parts)}")
        part.save(parts[-1])

    def trainer():
        return training.Trainer(corpus, Parts.load(parts), dev, 1, threads)

    keep(training.train_language_model(corpus, settings.LanguageModelSettings(), threads))
    keep(training.train_rules(corpus, settings.RuleSettings(), threads))
    keep(trainer().tune_decoder("phrase", search, tuning))
    keep(trainer().tune_decoder("hiero", search, tuning))
    keep(trainer().tune_combination(tuning))
    keep(trainer().train_gate(settings.GateSettings(), earlier))
    bundle(corpus, parts, list(glossary), folder / "model")
    return folder / "model"
