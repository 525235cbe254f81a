import json
import os
from pathlib import Path

import pytest

from ape.errors import ApeError
from ape.workflow.config import Config
from ape.workflow.plan import Plan


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dumps").mkdir()


def write(name, lines=10):
    for side in ("mt", "pe"):
        Path(f"dumps/{name}.{side}").write_text(f"{name} {side}\n" * lines)


def plan(**values):
    return Plan(Config.of({"corpus": "dumps", "lang": "de"} | values))


def basis(**values):
    planned = plan(**values)
    return [planned.names[folder] for folder in planned.basis]


@pytest.fixture
def second_run():
    write("a")
    write("b")
    first = plan()
    Path("results/split").mkdir(parents=True)
    Path("results/split/basis.json").write_text(json.dumps(first.made_from(first.basis)))
    write("c")


def test_a_new_dump_leaves_the_basis_as_it_is(second_run):
    os.utime("dumps/a.mt", (1, 1))
    assert basis() == basis(search={"beam": 3}) == ["a", "b"]


@pytest.mark.parametrize("values", [{"rebuild": True}, {"align": {"a1": "giza"}}, {"lang": "fr"}])
def test_settings_that_start_over(second_run, values):
    assert basis(**values) == ["a", "b", "c"]


def test_a_changed_or_removed_basis_dump_starts_over(second_run):
    write("a", lines=11)
    assert basis() == ["a", "b", "c"]
    for side in ("mt", "pe"):
        Path(f"dumps/a.{side}").unlink()
    assert basis() == ["b", "c"]


def test_an_outgrown_basis_starts_over(second_run):
    write("c", lines=61)
    assert basis() == ["a", "b", "c"]


def test_a_corpus_counts_once_and_dev_is_no_dump():
    write("train")
    write("dev")
    planned = plan(corpus=["dumps/train.mt", "dumps/train.pe", "dumps"], dev="dumps/dev")
    assert list(planned.names.values()) == ["train.mt"]


def test_the_outputs_of_an_earlier_run_are_no_dumps():
    write("a")
    Path("dumps/model.work/report").mkdir(parents=True)
    write("model.work/report/test")
    Path("dumps/model.work/report/job.json").touch()
    assert basis() == ["a"]


@pytest.mark.parametrize("key", ["corpus", "dev", "monolingual", "glossary"])
def test_a_missing_file_is_named(key):
    write("a")
    with pytest.raises(ApeError, match="lost: no such file"):
        plan(**{key: "lost"})


@pytest.mark.parametrize("model", ["dumps", "dumps/a.mt", "."])
def test_the_model_never_takes_the_place_of_other_files(model):
    write("a")
    with pytest.raises(ApeError, match="is not a model"):
        plan(model=model)
