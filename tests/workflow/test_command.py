"""What all commands of `ape` share."""

import fcntl
import os
import signal
import subprocess
from importlib.metadata import version

import pytest
from typer.testing import CliRunner
from workflow_runs import APE, run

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


@pytest.mark.parametrize(
    ("send", "number", "code"),
    [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -signal.SIGKILL)],
    ids=["Ctrl-C", "a kill of the command alone"],
)
def test_stopped_training_ends_quietly_and_leaves_nothing_running(tmp_path, send, number, code):
    for side in ("src", "pe"):
        (tmp_path / f"one.{side}").write_text("Hola\n")
    os.mkfifo(tmp_path / "alive")
    (tmp_path / "engine.sh").write_text("exec 3> alive; sleep 60; echo survived >&3\n")
    command = [*APE, "train", "one", "--lang", "es", "--mt-command", "sh engine.sh", "--out", "m"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as training:
        assert "Reading" in training.stderr.readline()
        with (tmp_path / "alive").open() as engine:
            send(training.pid, number)
            assert engine.read() == ""
        assert training.stderr.read() == ""
    assert training.returncode == code
    with (tmp_path / "m.work/snakemake.log").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
