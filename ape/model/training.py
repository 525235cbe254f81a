"""The training steps after alignment. Each reads the corpus and earlier parts, and adds a part."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ape.combine.network import first_network_weights
from ape.cores import in_background, in_threads
from ape.corpus.pair import Pair
from ape.corpus.roles import ALT_ROLES
from ape.gate.candidates import Panel
from ape.gate.choice import Policy
from ape.gate.gate import Gate
from ape.gate.judge import Judge
from ape.gate.training import GateTrainer
from ape.lm.external import ExternalModel
from ape.lm.ngram import write_arpa
from ape.metrics.ter import ter_edits
from ape.model.corpus import TrainingCorpus
from ape.model.counts import (
    Counted,
    aligned_pairs,
    corpus_traits,
    count_alts,
    count_pairs,
    count_word_lm,
)
from ape.model.habits import Latest, learn_habits
from ape.model.parts import Parts
from ape.model.proposers import panel_of, worth_hearing
from ape.model.settings import (
    LATEST_PAIRS,
    GateSettings,
    LanguageModelSettings,
    RuleSettings,
    SearchSettings,
    TuningSettings,
)
from ape.model.store import read_manifest, read_model
from ape.model.systems import Systems
from ape.model.tuning import Tuned, Tuner, first_decoder_weights
from ape.neural.extra import check_can_train
from ape.neural.opinion import EncoderOpinion
from ape.neural.settings import NeuralSettings
from ape.neural.stored import StoredEncoder
from ape.operating_system import release_freed_memory
from ape.ragged import Ragged
from ape.rules.memory import Memory, memory_arrays
from ape.search.batch import DECODERS, HeldOut, Search
from ape.search.features import EDIT_FEATURES
from ape.text.draft import Draft
from ape.text.edits import Edit
from ape.text.glossary import Glossary
from ape.text.spacing import Spacing

# A smaller dev set is topped up with jackknifed training pairs: 20 weights overfit a few segments.
_FEWEST_TUNING_SEGMENTS = 600
# The gate judges counts rather than holding them, so it outlasts this much growth of the corpus.
_GROWTH_BEFORE_REFITTING = 1.15


def train_language_model(
    corpus: TrainingCorpus, settings: LanguageModelSettings, threads: int
) -> Parts:
    arrays, fallback_orders = count_word_lm(
        corpus.pairs.pe, corpus.monolingual, settings.order, threads
    )
    notice = (
        "There is too little varied text to estimate the language model's discounts for order "
        f"{', '.join(map(str, fallback_orders))}; it uses 0.5, 1 and 1.5."
    )
    # Nearly all of a small corpus's longest n-grams are unique, which is no cause for alarm.
    is_unusual = any(order < settings.order for order in fallback_orders)
    return Parts(arrays, {"language_model": asdict(settings)}, notices=[notice] * is_unusual)


def export_arpa(
    corpus: TrainingCorpus, settings: LanguageModelSettings, path: Path, threads: int
) -> None:
    sentences = Ragged.join([corpus.pairs.pe, corpus.monolingual])
    write_arpa(path, sentences, corpus.vocabulary.words, settings.order, threads)


def train_rules(corpus: TrainingCorpus, settings: RuleSettings, threads: int) -> Parts:
    pairs = aligned_pairs(corpus, settings.use_source)
    arrays = count_pairs(pairs, corpus_traits(corpus), threads)
    arrays |= count_alts(corpus, np.arange(len(pairs.mt)))
    arrays |= memory_arrays(pairs.mt, pairs.pe, pairs.source, corpus.pe_gaps)
    return Parts(arrays | {"origins": corpus.origins}, {"rules": asdict(settings)})


def train_encoder_part(
    corpus: TrainingCorpus,
    settings: NeuralSettings,
    use_source: bool,
    checkpoints: Path,
    seed: int,
    threads: int,
) -> Parts:
    """For the gate, which puts the encoder into the model if it helps."""
    check_can_train()
    from ape.neural.training import train_encoder

    pairs = aligned_pairs(corpus, use_source)
    mts, sources, post_edits = (
        list(map(corpus.vocabulary.decode, side)) for side in (pairs.mt, pairs.source, pairs.pe)
    )
    trained = train_encoder(mts, sources, post_edits, settings, seed, threads, checkpoints)
    if trained is None:
        return Parts(notices=["The model has no encoder: there are too few pairs to train one."])
    return Parts(trained.arrays | {"kept_back": trained.kept_back}, {"encoder": trained.facts})


@dataclass(frozen=True, eq=False)
class Trainer:
    """The steps that need held-out text. `parts` are the language model, the rules, and the
    systems that the step builds on."""

    corpus: TrainingCorpus
    parts: Parts
    dev: Sequence[Pair]
    seed: int
    threads: int

    def tune_decoder(
        self,
        name: str,
        search: SearchSettings,
        tuning: TuningSettings,
        start_from: Path | None = None,
    ) -> Parts:
        """`start_from` is an earlier model, whose weights are used if it has the same features."""
        first = _warm(first_decoder_weights(search), name, start_from)
        tuned = self._tuner(tuning).decoder(name, _search(search), first)
        return _tuned_part(name, tuned, {"search": asdict(search)})

    def tune_combination(self, tuning: TuningSettings, start_from: Path | None = None) -> Parts:
        systems = self.systems()
        first = first_network_weights(["mt", *DECODERS], self.parts.facts["search"]["class_lm"])
        tuned = self._tuner(tuning).network(systems, _warm(first, "combined", start_from))
        part = _tuned_part("combined", tuned, {})
        if count := self.corpus.alt_count:
            names = ["mt", *DECODERS, *ALT_ROLES[:count]]
            first = first_network_weights(names, self.parts.facts["search"]["class_lm"])
            tuned = self._tuner(tuning, with_alts=True).network(systems, first)
            part.facts["combined"]["weights_with_alts"] = tuned.weights
        return part

    def train_gate(self, settings: GateSettings, start_from: Path | None = None) -> Parts:
        """`start_from` must have been trained on a part of the present corpus."""
        counted = self.counted()
        dev = counted.unseen(self.dev)
        fit: dict[str, Any] = {
            "pairs": len(self.corpus.pairs.mt),
            "seed": self.seed,
            **asdict(settings),
        }
        fit["hears"] = worth_hearing(self.systems())
        of_encoder = self.parts.facts.get("encoder")
        if self.corpus.alt_count or of_encoder:
            fit["opinions"] = {"alts": self.corpus.alt_count, "encoder": bool(of_encoder)}
        # An earlier judge may have seen the pairs on which a new encoder is to be judged.
        earlier, earlier_fit = _earlier_judge(None if of_encoder else start_from, fit)
        judge, verdict = self.gate_trainer(settings).train(dev, earlier)
        encoder = StoredEncoder(self.parts.arrays) if of_encoder else None
        reviewed = encoder and self.gate_trainer(settings, encoder).review(
            dev, judge, EncoderOpinion.name
        )
        judge, verdict = reviewed or (judge, verdict)

        release_freed_memory()
        # Only now, since it would add to the memory of the fitting.
        latest = in_background(partial(Latest.of, self.corpus))
        repeats_help = _saved_by_repeats(counted, dev) >= 0
        policy = Policy(
            verdict.selection,
            verdict.calibration,
            not verdict.doubt,
            repeats_help,
            _restores_names(self.corpus),
            verdict.least_balance,
        )
        notices = []
        if verdict.doubt:
            notices.append(
                "The model passes MT through, except for edits and segments that its post-edits "
                f"repeat consistently. Its trained gate is off: {verdict.doubt}."
            )
        if encoder and not reviewed:
            notices.append("The model has no encoder: on held-out segments it saved no more work.")
            encoder = None
        if not repeats_help:
            notices.append("Repeated MT does not get its earlier post-edit: on dev that did harm.")
        threshold = np.array([verdict.selection.threshold], np.float32)
        findings = {
            "edits": verdict.offered,
            "threshold": float(verdict.calibration.confidence(threshold)[0]),
        }
        arrays, facts = judge.to_store()
        facts |= {"policy": asdict(policy), "dev": verdict.summary}
        facts["fit"] = earlier_fit if judge is earlier else fit
        if encoder:
            arrays, facts = arrays | encoder.arrays, facts | {"encoder": of_encoder}
        gate = Gate(self._panel(encoder), judge, policy)
        edited = self._with_edits(gate, counted)
        habits, of_habits = learn_habits(latest(), edited, self.threads)
        return Parts(arrays | habits, {"final": facts, "habits": of_habits}, findings, notices)

    def _with_edits(self, gate: Gate, counted: Counted) -> list[tuple[Pair, list[Edit] | None]]:
        """Dev, with what the gate does to it."""
        if not gate.policy.uses_gate:
            return [(pair, None) for pair in self.dev]
        corpus, pairs = self.corpus, counted.short(self.dev)
        sample = corpus.pairs.pe.take(np.arange(min(len(corpus.origins), LATEST_PAIRS)))
        spacing = Spacing.learn(
            sample, corpus.pe_gaps[: len(sample.values)], corpus.vocabulary.words
        )
        drafts = [Draft(pair.mt, None, corpus.tokeniser, Glossary()) for pair in pairs]
        chunks, first = counted.unseen(pairs).chunks(), 0
        found = in_threads(lambda one: list(gate.edits(one.batch(), None)), chunks, self.threads)
        for chunk, edits in zip(chunks, found, strict=True):
            for row, edit in edits:
                drafts[first + row].token_edits.append(edit)
            first += len(chunk.mt)
        return [(pair, draft.rendered(spacing)) for pair, draft in zip(pairs, drafts, strict=True)]

    def gate_trainer(
        self, settings: GateSettings, encoder: StoredEncoder | None = None
    ) -> GateTrainer:
        """The pairs that were kept back from an encoder serve only the trainer that has it."""
        is_kept_back = np.isin(
            np.arange(len(self.corpus.origins)), self.parts.arrays.get("kept_back", [])
        )
        among = is_kept_back if encoder else ~is_kept_back
        folds = partial(
            self.counted().jackknifed, settings.max_segments, self.seed, self.threads, among
        )
        return GateTrainer(self._panel(encoder), folds, self.seed, self.threads)

    def _panel(self, encoder: StoredEncoder | None) -> Panel:
        systems = self.systems()
        return panel_of(systems, worth_hearing(systems), encoder)

    def counted(self) -> Counted:
        facts = self.parts.facts
        rules, order = RuleSettings(**facts["rules"]), facts["language_model"]["order"]
        return Counted(self.corpus, self.parts.arrays, rules, order)

    def systems(self) -> Systems:
        facts = self.parts.facts
        weights = {
            name: facts[name]["weights"] for name in (*DECODERS, "combined") if name in facts
        }
        with_alts = facts.get("combined", {}).get("weights_with_alts")
        return Systems(_search(SearchSettings(**facts["search"])), weights, with_alts)

    def _tuner(self, tuning: TuningSettings, with_alts: bool = False) -> Tuner:
        """Either all its segments have an alt, or none has."""
        counted = self.counted()
        dev = [pair for pair in self.dev if any(pair.alts) or not with_alts]
        among = np.array(list(map(any, self.corpus.alts))) if with_alts else True
        lacking = max(_FEWEST_TUNING_SEGMENTS - len(dev), 0)
        held_out = [
            counted.unseen(dev),
            *counted.jackknifed(lacking, self.seed, self.threads, among),
        ]
        if not with_alts:
            held_out = [replace(some, alts=()) for some in held_out]
        return Tuner(
            [chunk for some in held_out for chunk in some.chunks()], tuning, self.seed, self.threads
        )


def _search(settings: SearchSettings) -> Search:
    external = ExternalModel(Path(settings.kenlm)) if settings.kenlm else None
    return Search(settings.beam, settings.distortion_limit, external)


def _warm(first: dict[str, float], system: str, earlier_model: Path | None) -> dict[str, float]:
    earlier: dict[str, float] = {}
    if earlier_model is not None:
        earlier = read_manifest(earlier_model).get(system, {}).get("weights", {})
    # A feature that is switched off has the weight 0.
    switches = [name for name in first if name == "class_lm" or name in EDIT_FEATURES]
    fits = list(earlier) == list(first) and all(
        bool(earlier[name]) == bool(first[name]) for name in switches
    )
    return earlier if fits else first


def _tuned_part(system: str, tuned: Tuned, facts: Mapping[str, Any]) -> Parts:
    rounds = [{"bleu": scores.bleu, "ter": scores.ter} for scores in tuned.rounds]
    return Parts(facts={**facts, system: {"weights": tuned.weights, "rounds": rounds}})


def _earlier_judge(model: Path | None, fit: dict[str, Any]) -> tuple[Judge | None, dict[str, Any]]:
    if model is None:
        return None, fit
    stored = read_model(model)
    earlier = stored.facts.get("final", {}).get("fit", {"pairs": 0})
    grown_little = earlier["pairs"] < fit["pairs"] <= _GROWTH_BEFORE_REFITTING * earlier["pairs"]
    if not grown_little or earlier | {"pairs": fit["pairs"]} != fit:
        return None, fit
    return Judge.stored(stored.arrays, stored.facts["final"]), earlier


def _restores_names(corpus: TrainingCorpus) -> bool:
    """Whether post-edits often take a capitalised word from the source that the MT had lost."""
    pairs, words, restored = corpus.pairs, corpus.vocabulary.words, set[int]()
    rows = range(0, len(pairs.mt), len(pairs.mt) // LATEST_PAIRS + 1)
    for row in rows:
        restored |= set(pairs.source[row][1:]).intersection(pairs.pe[row]).difference(pairs.mt[row])
    return sum(words[word][0].isupper() for word in restored) >= max(len(rows) / 500, 3)


def _saved_by_repeats(counted: Counted, dev: HeldOut) -> int:
    memory = Memory(counted.arrays, dev.knowledge)
    outputs = list(dev.mt)
    for segment, pair, _ in memory.repeats(dev.mt, dev.sources):
        outputs[segment] = memory.words("pe", pair)
    return int((ter_edits(dev.mt, dev.pe) - ter_edits(Ragged.of(outputs), dev.pe)).sum())
