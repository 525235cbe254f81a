"""What all commands of `ape` share."""

import fcntl
import os
import signal
import subprocess
from importlib.metadata import version

from typer.testing import CliRunner
from workflow_runs import APE, ROOT, run

from ape.cli.main import build_app


def test_version(tmp_path):
    assert run(tmp_path, *APE, "--version").stdout == f"ape {version('ape-pipeline')}\n"


def test_the_help_of_each_command_has_an_example():
    app = build_app()
    for command in app.registered_commands:
        shown = CliRunner().invoke(app, [command.name, "--help"]).output
        assert f"ape {command.name}" in shown.partition("Example")[2]


def test_completion(tmp_path, monkeypatch):
    monkeypatch.setenv("_APE_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "ape train --reb")
    monkeypatch.setenv("COMP_CWORD", "2")
    assert run(tmp_path, *APE).stdout.split() == ["--rebuild"]


def test_bad_usage_has_an_exit_code_of_its_own(tmp_path):
    assert "--out" in run(tmp_path, *APE, "train", "dumps", code=2).stderr


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*APE, "--version"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (1, b"")


def test_ctrl_c_ends_training_quietly_and_frees_the_work_folder(tmp_path):
    command = [*APE, "train", ROOT / "data/train", "--lang", "es", "--out", tmp_path / "model"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as training:
        assert "Reading" in training.stderr.readline()
        os.killpg(training.pid, signal.SIGINT)
        rest = training.stderr.read()
    assert training.returncode == 130
    assert "rror" not in rest
    assert "Traceback" not in rest
    with (tmp_path / "model.work/snakemake.log").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
