"""A job that is forked must behave as the command that asked for it would have."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from ape.stages.handover import ADDRESS

SERVER = f"""
import os, sys
from ape.workflow.fork_server import fork_server
with fork_server():
    print(os.environ["{ADDRESS}"], flush=True)
    sys.stdin.read()
"""


@pytest.fixture(scope="module")
def server():
    with subprocess.Popen([sys.executable, "-c", SERVER], stdin=-1, stdout=-1, text=True) as owner:
        yield owner.stdout.readline().strip(), psutil.Process(owner.pid)
    assert owner.returncode == 0


def start_reading(folder, address, engine):
    (folder / "a.src").write_text("one\n")
    (folder / "a.pe").write_text("eins\n")
    (folder / "engine.sh").write_text(engine)
    options = ["--corpora", "a", "--options", '{"mt_command": "sh engine.sh"}']
    command = [sys.executable, "-m", "ape.stages", "read.read", *options]
    return subprocess.Popen(
        [*command, "--out", "out", "--log", "log"],
        cwd=folder,
        env=os.environ | {ADDRESS: address, "WORD": "ein"},
        stderr=subprocess.PIPE,
        text=True,
    )


@pytest.mark.parametrize("is_served", [True, False])
def test_a_job_has_the_folder_and_environment_of_its_command(server, tmp_path, is_served):
    address = server[0] if is_served else "nobody-listens"
    with start_reading(tmp_path, address, 'echo $PPID > parent; sed "s/one/$WORD/"') as command:
        assert command.wait() == 0
    assert (tmp_path / "out/mt.json").read_text() == '["ein"]'
    assert (int((tmp_path / "parent").read_text()) != command.pid) == is_served


def test_an_error_and_a_kill_reach_the_command(server, tmp_path):
    with start_reading(tmp_path, server[0], "exit 3") as command:
        assert command.stderr.read().startswith("ape: error: ")
        assert command.wait() == 1
    with start_reading(tmp_path, server[0], "kill -9 $PPID") as command:
        assert command.wait() == -signal.SIGKILL


def test_a_job_ends_with_its_command(server, tmp_path):
    engine = "echo $PPID > begun; mv begun parent; while kill -0 $PPID; do sleep 0.1; done"
    with start_reading(tmp_path, server[0], engine) as command:
        while not (tmp_path / "parent").exists():
            assert command.poll() is None
            time.sleep(0.02)
        job = psutil.Process(int((tmp_path / "parent").read_text()))
        assert server[1] in job.parents()
        command.kill()
    job.wait(60)
    assert not (tmp_path / "out").exists()
