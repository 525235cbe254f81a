import pytest
from small_models import as_pairs, sample

from ape.errors import ApeError
from ape.metrics.evaluation import evaluate
from ape.model.joining import join_outputs
from ape.model.settings import TuningSettings


def join(model, dev, dev_outputs, test, test_outputs, threads=1):
    tuning = TuningSettings(rounds=2)
    return join_outputs(model, dev, dev_outputs, test, test_outputs, tuning, 1, threads)


def test_tuning_finds_which_further_system_to_trust(sample_model):
    def outputs(pairs):
        return {"mt": [pair.pe for pair in pairs], "poor": [pair.source for pair in pairs]}

    dev, test = sample("dev")[:50], sample("test")[:50]
    joined = join(sample_model, dev, outputs(dev), test, outputs(test))
    result = evaluate([p.mt for p in test], [p.pe for p in test], {"joined": joined}, "xx")
    assert result.systems["joined"].scores["TER"] < result.mt["TER"] / 3


def test_a_majority_is_followed_but_for_what_is_guarded(empty_model):
    long = "uno dos. " * 150
    rows = [
        ("Toma  la cápsula (roja).", "Toma la pastilla ( roja ) ."),
        ("Toma 10 mg de {name} o más hoy", "Toma 20 mg de {nombre} o más ya"),
        ("", "algo"),
        (long, "otra cosa"),
    ]
    test = as_pairs([(mt, "") for mt, _ in rows])
    outputs = {name: [output for _, output in rows] for name in "abcdef"}
    joined = join(empty_model, [], {}, test, outputs, threads=2)
    assert joined == ["Toma  la pastilla (roja).", "Toma 10 mg de {name} o más ya", "", long]


def test_missing_outputs_are_named(empty_model):
    pairs = as_pairs([("a", "b"), ("c", "d")])
    with pytest.raises(ApeError, match="'neural' has 1 outputs for 2 test segments"):
        join(empty_model, pairs, {"neural": ["a", "c"]}, pairs, {"neural": ["a"]})
