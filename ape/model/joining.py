"""Lets the outputs of further systems join a model's own in its confusion network."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ape._native.text import diff
from ape.combine.network import Networks, Votes, first_network_weights
from ape.cores import in_threads
from ape.corpus.pair import Pair
from ape.errors import ApeError
from ape.model.loaded import Model
from ape.model.settings import TuningSettings
from ape.model.terms import glossary_of
from ape.model.tuning import Tuner, decode_network
from ape.ragged import Ragged
from ape.search.batch import DECODERS, LONGEST_SEGMENT, Batch, HeldOut
from ape.search.features import Weights, as_vector
from ape.text.draft import Draft, Piece
from ape.text.glossary import Glossary
from ape.text.rendering import TokenEdit
from ape.text.vocabulary import OpenVocabulary

_CHUNK = 125
# A pair, and what each further system made of its MT.
_Row = tuple[Pair, list[str]]


def join_outputs(
    model_folder: Path,
    dev: Sequence[Pair],
    dev_outputs: Mapping[str, list[str]],
    test: Sequence[Pair],
    test_outputs: Mapping[str, list[str]],
    tuning: TuningSettings,
    seed: int,
    threads: int,
) -> list[str]:
    """Test's MT, corrected by a network of the MT, the model's decoders and the further systems.

    The network's weights are tuned on dev. Test's post-edits are not read.
    """
    names = sorted({*dev_outputs, *test_outputs})
    dev_rows = _rows("dev", dev, dev_outputs, names)
    test_rows = _rows("test", test, test_outputs, names)
    model = Model.load(model_folder)
    if not all(name in model.systems.weights for name in DECODERS):
        raise ApeError(f"{model_folder} lacks a decoder. Train both to combine systems.")
    glossary = glossary_of(model)

    def prepare(rows: list[_Row]) -> _Chunk:
        return _Chunk(model, glossary, rows, len(names))

    # Numbered, since a further system may be named like one of the model's own.
    systems = ["mt", *DECODERS, *map(str, range(len(names)))]
    weights = first_network_weights(systems, bool(model.systems.weights["phrase"]["class_lm"]))
    if usable := [row for row in dev_rows if _is_short(row[0], model, glossary)]:
        chunks = in_threads(prepare, _in_chunks(usable), threads)
        tuner = Tuner([chunk.held_out() for chunk in chunks], tuning, seed, threads)
        weights = tuner.fit([chunk.networks for chunk in chunks], decode_network, weights).weights
    corrected = in_threads(
        lambda rows: prepare(rows).corrected(as_vector(weights)), _in_chunks(test_rows), threads
    )
    return [text for texts in corrected for text in texts]


class _Chunk:
    def __init__(self, model: Model, glossary: Glossary, rows: list[_Row], further: int) -> None:
        self._model, self._rows = model, rows
        self._drafts = [Draft(pair.mt, pair.source, model.tokeniser, glossary) for pair, _ in rows]
        self._pieces: list[Piece] = []
        outputs: list[list[list[str]]] = []
        for draft, (_, texts) in zip(self._drafts, rows, strict=True):
            for piece in draft.pieces(LONGEST_SEGMENT, model.knowledge.has_sources):
                self._pieces.append(piece)
                outputs.append([_vote(piece, model.tokeniser.words(text)) for text in texts])

        # The batch takes the traits of unknown words, so all text is encoded before it is made.
        vocabulary = OpenVocabulary(model.vocabulary)
        mt = vocabulary.encode([piece.words for piece in self._pieces])
        sources = vocabulary.encode([piece.source_words for piece in self._pieces])
        votes = [
            Votes.of_outputs(vocabulary.encode([output[system] for output in outputs]))
            for system in range(further)
        ]
        locks = Ragged.of(piece.locks for piece in self._pieces)
        self._batch = Batch(model.knowledge, vocabulary, mt, sources, locks)
        self.networks = Networks(self._batch, [*model.systems.voters(self._batch), *votes])

    def held_out(self) -> HeldOut:
        """Only for segments of one piece each."""
        batch, words = self._batch, self._model.tokeniser.words
        pe = batch.vocabulary.encode([words(pair.pe) for pair, _ in self._rows])
        return HeldOut(batch.knowledge, batch.vocabulary, batch.mt, batch.sources, pe)

    def corrected(self, weights: Weights) -> list[str]:
        vocabulary, best = self._batch.vocabulary, self.networks.decode(weights, 1).best
        places, outputs = diff(
            self._batch.mt, best, self._model.arrays["traits"], vocabulary.unknown_traits()
        )
        for (row, begin, end), words in zip(places.tolist(), outputs, strict=True):
            self._pieces[row].add(TokenEdit(begin, end, vocabulary.decode(words), None, ()))
        return [
            draft.correction(
                draft.vetted([[edit] for edit in draft.rendered(self._model.spacing)])
            ).text
            for draft in self._drafts
        ]


def _vote(piece: Piece, output: list[str]) -> list[str]:
    """A system abstains on a segment that is empty or cut up, and where its output runs on."""
    whole = 0 < len(piece.words) == len(piece.draft.words)
    return output if whole and len(output) <= 2 * LONGEST_SEGMENT else piece.words


def _is_short(pair: Pair, model: Model, glossary: Glossary) -> bool:
    glossed = Draft(pair.mt, None, model.tokeniser, glossary)
    return max(len(glossed.words), len(model.tokeniser.words(pair.pe))) <= LONGEST_SEGMENT


def _rows(
    part: str, pairs: Sequence[Pair], outputs: Mapping[str, list[str]], names: list[str]
) -> list[_Row]:
    for name in names:
        if (given := len(outputs.get(name, []))) != len(pairs):
            raise ApeError(
                f"The system {name!r} has {given:,} outputs for {len(pairs):,} {part} segments. "
                "Give one for each segment of dev and of test, in their order."
            )
    return [(pair, [outputs[name][at] for name in names]) for at, pair in enumerate(pairs)]


def _in_chunks(rows: list[_Row]) -> Iterator[list[_Row]]:
    return (rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK))
