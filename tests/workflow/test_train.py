"""`ape train`: retraining, faults and bad input."""

import fcntl
import json
import os
import re
import signal
import subprocess
import time
from itertools import count

import pytest
from workflow_runs import APE, QUICK, ROOT, contents, run, write_dump

from ape import PostEditor
from ape.stages.pairs import load_pairs
from ape.workflow.dumps import expanded

TRAIN = [*APE, "train", "dumps", "--config", "quick.json", "--out", "model"]


def set_up(folder, **settings):
    write_dump(folder / "dumps/monday", 0, 80)
    write_dump(folder / "dumps/tuesday.jsonl", 80, 120)
    (folder / "quick.json").write_text(json.dumps(QUICK | settings))
    return folder


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """A folder after a first run within 1 GB, and the model of that run."""
    folder = set_up(tmp_path_factory.mktemp("train") / "my team's {data} $HOME [1]")
    run(folder, "bash", "-c", 'ulimit -v 1000000 && exec "$@"', "-", *TRAIN, "--cores", "2")
    return folder, contents(folder / "model")


def test_a_dump_is_added_rolled_back_and_removed(trained):
    folder, first = trained
    results = folder / "model.work/results"
    first_dev = load_pairs(results / "partition/dev")

    write_dump(folder / "dumps/wednesday", 120, 300)
    applied = 0
    with subprocess.Popen(TRAIN, cwd=folder, stderr=subprocess.PIPE, text=True) as training:
        while training.poll() is None:
            assert PostEditor.load(folder / "model").correct("Hola", "Hello").text == "Hola"
            applied += 1
            time.sleep(0.3)
        progress = training.stderr.read()
    assert training.returncode == 0, progress
    assert applied > 1
    assert "Aligning dumps/wednesday" in progress
    assert not re.search("monday|tuesday|Training the aligner", progress)
    assert set(first_dev) < set(load_pairs(results / "partition/dev"))
    assert "The new one replaces it" in (results / "publish/summary.txt").read_text()
    second = contents(folder / "model")
    assert json.loads(second["manifest.json"])["data"]["pairs"] > 250
    assert contents(folder / "model.previous") == first

    (roll_back,) = re.findall("^mv .*", (ROOT / "docs/retraining.md").read_text(), re.MULTILINE)
    run(folder, "sh", "-c", roll_back)
    assert "Nothing has changed" in run(folder, *TRAIN).stdout
    assert contents(folder / "model") == first

    (folder / "model/words.json").write_text("[")
    assert "was damaged" in run(folder, *TRAIN).stdout
    assert contents(folder / "model") == second

    for file in folder.glob("dumps/wednesday.*"):
        file.unlink()
    assert "learnt from wednesday" in run(folder, *TRAIN).stdout
    assert contents(folder / "model") == first
    assert not list(results.glob("dumps/wednesday*"))


def test_kills_in_every_stage_shards_cores_and_hash_seeds_leave_the_model_the_same(
    trained, tmp_path
):
    folder, killed = set_up(tmp_path, shards=2), tmp_path / "killed"
    killed.mkdir()
    killer = {"PYTHONPATH": str(ROOT / "tests/workflow/killer"), "KILLED_STAGES": str(killed)}
    for kills in count():
        training = subprocess.run(
            [*TRAIN, "--cores", "1"],
            cwd=folder,
            env=os.environ | killer | {"PYTHONHASHSEED": str(kills)},
            start_new_session=True,
            check=False,
        )
        if training.returncode != -signal.SIGKILL:
            break
        # `ape train .` must not take what the job left for a dump.
        assert not [corpus for corpus in expanded([str(folder)]) if "model.work" in corpus]
        with (folder / "model.work/snakemake.log").open() as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
    assert training.returncode == 0
    stages = {json.loads(file.read_text())["stage"] for file in folder.rglob("job.json")}
    assert {file.name for file in killed.iterdir()} == stages
    assert kills == len(stages) > 15
    assert contents(folder / "model") == trained[1]
    assert not list(folder.rglob("*.partial*"))


def test_one_pair_from_an_engine_with_nothing_to_learn(tmp_path):
    (tmp_path / "one.src").write_text("links ||| <s> NULL [X]\n")
    (tmp_path / "one.pe").write_text("lenks ||| <s> NULL [X]\n")
    (tmp_path / "engine.sh").write_text("tr i e\n")
    options = ["--lang", "gl", "--mt-command", "sh engine.sh", "--out", "models/one"]
    result = run(tmp_path, *APE, "train", "one", *options)
    assert "The dev set has only 0" in result.stderr
    assert "passes MT through" in result.stdout
    editor = PostEditor.load(tmp_path / "models/one")
    assert editor.correct("links rechts", "x").text == "links rechts"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lost"], "lost: no such file"),
        (["good", "--config", "bad.yaml"], "no key 'tunning'. Did you mean 'tuning'?"),
        (["good", "--dev", "unequal"], "unequal.mt has 5 lines, but unequal.pe has 4."),
        (["empty"], "empty: there is nothing to learn from. The corpus is empty."),
    ],
)
def test_bad_input_stops_with_one_message_before_any_training(tmp_path, arguments, message):
    for name, counts in {"good": (2, 2), "unequal": (5, 4), "empty": (0, 0)}.items():
        for side, lines in zip(("mt", "pe"), counts, strict=True):
            (tmp_path / f"{name}.{side}").write_text("gut\n" * lines)
    (tmp_path / "bad.yaml").write_text("tunning: {rounds: 1}\n")
    result = run(tmp_path, *APE, "train", *arguments, "--lang", "de", "--out", "model", code=1)
    (said,) = [line for line in result.stderr.splitlines() if not re.match(r" ?\d+:\d\d ", line)]
    assert said.startswith("ape: error: ")
    assert message in said
    assert "Tokenising" not in result.stderr
    assert not (tmp_path / "model").exists()


def test_a_second_training_in_the_same_folder_is_refused(tmp_path):
    (set_up(tmp_path) / "model.work").mkdir()
    with (tmp_path / "model.work/snakemake.log").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "Another training is at work" in run(tmp_path, *TRAIN, code=1).stderr
