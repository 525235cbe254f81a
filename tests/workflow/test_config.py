import re
from dataclasses import fields
from functools import reduce
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
import yaml

from ape.errors import ApeError
from ape.workflow import ROOT
from ape.workflow.config import SECTIONS, Config
from ape.workflow.schema import normalised, read_yaml, schema

LEAST = {"corpus": "train", "lang": "de"}


def test_the_schema_has_the_keys_and_choices_of_the_settings():
    top = schema()["properties"]
    assert set(top) == {field.name for field in fields(Config)}
    for section, kind in SECTIONS.items():
        rules = top[section]["properties"]
        assert set(rules) == {field.name for field in fields(kind)} - {"lang", "standard"}
        for field in fields(kind):
            if field.name in rules and get_origin(field.type) is Literal:
                assert rules[field.name]["enum"] == list(get_args(field.type))


def test_the_reference_lists_every_key_with_its_default():
    text = (ROOT / "config/README.md").read_text()
    documented = dict(re.findall(r"^\| `([\w.]+)` \|([^|]*)\|", text, re.MULTILINE))
    keys = {
        key if inner is None else f"{key}.{inner}"
        for key, rules in schema()["properties"].items()
        for inner in rules.get("properties", [None])
    }
    assert {key for key in documented if not key.endswith(".yaml")} == keys
    config = Config.of(LEAST)
    for key in keys - set(LEAST) - {key for key in keys if key.startswith("download")}:
        default = reduce(getattr, key.split("."), config)
        stated = yaml.safe_load(documented[key].strip(" `"))
        assert stated == (None if default == [] else default), key


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"corpsu": "x"}, "no key 'corpsu'. Did you mean 'corpus'?"),
        ({"search": {"width": 3}}, "no key 'search.width'. The keys are beam,"),
        ({"search": {"beam": "wide"}}, "'search.beam' must be a whole number, not 'wide'"),
        ({"search": 3}, "'search' must be a section of keys, not 3"),
        ({"shards": 0}, "'shards' must be at least 1, not 0"),
        ({"tuning": {"metric": "chrf"}}, "must be one of bleu, ter, mix, not 'chrf'"),
        ({"lang": "German"}, "a language code such as de or pt-BR, not 'German'"),
        ({"dev": ""}, "'dev' must be a path, not ''"),
        ({"corpus": []}, "names no corpus"),
        ({"download": {"train": {}}}, "'base_url' is a required property"),
        ({"compare_a1": True, "align": {"aligner": "ter"}}, "Set align.aligner to hybrid"),
    ],
)
def test_a_bad_value_is_named(values, message):
    with pytest.raises(ApeError, match=re.escape(message)):
        Config.of(LEAST | values)


def test_values_as_yaml_and_snakemake_deliver_them():
    clean = {"max_tokens": "50", "max_length_deviation": "null"}
    config = Config.of(
        {"corpus": 2024, "lang": False, "rebuild": "true", "clean": clean, "search": None}
    )
    assert (config.corpus, config.lang, config.rebuild) == (["2024"], "no", True)
    assert (config.clean.max_tokens, config.clean.max_length_deviation) == (50, None)


def test_the_sample_serves_only_where_no_corpus_is_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sample = Config.of({"seed": 3})
    assert (sample.dev, sample.seed) == ([str(ROOT / "data/dev")], 3)
    assert sample.results == "results/sample"
    assert Config.of(LEAST).dev == []
    with pytest.raises(ApeError, match="Name the language"):
        Config.of({"corpus": "train"})


def test_paths_are_anchored_and_nothing_else(tmp_path):
    values = {"corpus": "a.csv,mt=Engine", "search": {"kenlm": "lm"}, "mt_command": "cat"}
    assert normalised(values, tmp_path) == {
        "corpus": [f"{tmp_path}/a.csv,mt=Engine"],
        "search": {"kenlm": f"{tmp_path}/lm"},
        "mt_command": "cat",
    }


def test_a_file_that_is_not_yaml_is_named_with_its_line(tmp_path):
    (tmp_path / "bad.yaml").write_text("lang: de\n\tseed: 1\n")
    with pytest.raises(ApeError, match=r"bad\.yaml, line 2"):
        read_yaml(tmp_path / "bad.yaml")
    with pytest.raises(ApeError, match="No such file"):
        read_yaml(Path("missing.yaml"))
