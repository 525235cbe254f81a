import logging
import random
from dataclasses import replace

import numpy as np
import pytest
from tiny_encoder import write_tiny_encoder

torch = pytest.importorskip("torch")

from ape.errors import ApeError  # noqa: E402
from ape.neural import export, fine_tuning  # noqa: E402
from ape.neural.encoder import Encoder  # noqa: E402
from ape.neural.examples import TaggedSegment, TaggingExample, summed_loss  # noqa: E402
from ape.neural.network import Tagger  # noqa: E402
from ape.neural.settings import NeuralSettings  # noqa: E402
from ape.neural.tagging import Tag, steps_between  # noqa: E402

WORDS = ["uno", "dos", "tres", "cuatro", "cinco", "seis"]


def segment(rng):
    """`fichero` becomes `archivo`, and `pues` goes."""
    mt = rng.sample([*WORDS, "fichero", "pues"], rng.randint(2, 7))
    post_edit = [{"fichero": "archivo"}.get(word, word) for word in mt if word != "pues"]
    return TaggedSegment(mt, rng.sample(WORDS, 2), steps_between(mt, post_edit))


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    torch.set_num_threads(1)
    texts = [" ".join([*WORDS, "fichero", "pues", "archivo"])] * 3
    return NeuralSettings(True, write_tiny_encoder(tmp_path_factory.mktemp("bert"), texts, 64))


def untrained(settings):
    torch.manual_seed(0)
    tagger, rng = Tagger.pretrained(settings, ["archivo", "uno"]), random.Random(0)
    return tagger, [TaggingExample.of(segment(rng), tagger.inputs) for _ in range(160)]


@pytest.fixture(scope="module")
def trained(settings, tmp_path_factory):
    tagger, examples = untrained(settings)
    fine_tuning.fine_tune(tagger, examples, 10, 0, tmp_path_factory.mktemp("run") / "checkpoint")
    return tagger, examples, export.export(tagger, examples[:30])


def test_the_exported_encoder_has_learnt_the_edits(trained):
    tagger, _, graph = trained
    assert graph.bits == 8
    encoder = Encoder(graph.content, tagger.vectors, tagger.inputs)
    reading = encoder.read(["dos", "fichero", "uno", "pues", "seis"], ["tres"])
    tags = dict(enumerate(reading.tags.argmax(axis=1)))
    assert tags == dict.fromkeys(range(11), Tag.KEEP) | {3: Tag.WRITE, 7: Tag.DELETE}
    assert reading.words[3, 0] == 1 + tagger.inputs.places["archivo"]


def test_the_exported_encoder_agrees_with_the_trained_one_at_any_length(trained, monkeypatch):
    tagger, examples, small = trained
    monkeypatch.setattr(export, "_TOLERATED_GROWTH_OF_LOSS", 0)
    large = export.export(tagger, examples[:30])
    assert large.bits == 32
    # Training pads its batch, and the graph reads each segment alone.
    loss = summed_loss(tagger, examples[:30], torch.device("cpu")).item() / 30
    assert large.losses[32] == pytest.approx(loss, rel=1e-4)
    for graph, tolerance in ((large, 1e-5), (small, 0.05)):
        encoder = Encoder(graph.content, tagger.vectors, tagger.inputs)
        for mt, source in ((["uno"], []), (WORDS * 4, ["nuevo", "</s>", "\ud800", "\u200b"])):
            given = tagger.inputs.input(mt, source)
            tensors = map(torch.from_numpy, (tagger.vectors.rows(given.pieces), *given[1:]))
            expected = export.OneSegment(tagger.network)(*tensors)
            for found, wanted in zip(encoder.chances(given), expected, strict=True):
                np.testing.assert_allclose(found, wanted.detach(), atol=tolerance)


def test_a_long_segment_is_read_without_its_source_or_not_at_all(trained):
    tagger, _, graph = trained
    encoder = Encoder(graph.content, tagger.vectors, tagger.inputs)
    assert np.array_equal(encoder.read(WORDS, WORDS * 20).tags, encoder.read(WORDS, []).tags)
    assert encoder.read(WORDS * 20, []) is None
    assert encoder.read([], WORDS) is None


def test_a_run_that_was_cut_short_goes_on_and_ends_the_same(
    settings, tmp_path, monkeypatch, caplog
):
    def weights_after(name):
        tagger, examples = untrained(settings)
        fine_tuning.fine_tune(tagger, examples, 1, 0, tmp_path / name)
        return torch.cat([weights.flatten() for weights in tagger.network.parameters()])

    def failing(*arguments):
        steps.append(1)
        if len(steps) == 5:
            raise KeyboardInterrupt
        return summed_loss(*arguments)

    (tmp_path / "whole").write_bytes(b"no checkpoint")
    whole, steps = weights_after("whole"), []
    monkeypatch.setattr(fine_tuning, "_SECONDS_BETWEEN_CHECKPOINTS", -1)
    monkeypatch.setattr(fine_tuning, "_SECONDS_BETWEEN_REPORTS", -1)
    monkeypatch.setattr(fine_tuning, "summed_loss", failing)
    with pytest.raises(KeyboardInterrupt):
        weights_after("cut")
    with caplog.at_level(logging.INFO, "ape"):
        assert torch.equal(weights_after("cut"), whole)
    assert len(steps) == 5 + 6
    assert "from step 4 of 10" in caplog.text
    assert "50%" in caplog.text and "min left" in caplog.text


def test_a_folder_that_holds_no_encoder_is_named(settings, tmp_path):
    with pytest.raises(ApeError, match=rf"{tmp_path}' cannot be loaded.*neural\.model"):
        Tagger.pretrained(replace(settings, model=str(tmp_path)), [])
