"""The fallbacks, with the calls that they stand in for taken away."""

import os
import subprocess
import sys

import psutil

from ape import operating_system
from ape.cores import available_cores


def test_without_locks_nothing_is_locked(tmp_path, monkeypatch):
    with (tmp_path / "log").open("w") as file:
        assert operating_system.lock(file)
        monkeypatch.setitem(sys.modules, "fcntl", None)
        assert not operating_system.lock(file)


def test_without_affinity_all_cores_are_available(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    assert available_cores() == os.cpu_count()


def test_without_getrusage_memory_is_still_measured(monkeypatch):
    held = psutil.Process().memory_info().rss
    monkeypatch.setitem(sys.modules, "resource", None)
    assert held / 2 < operating_system.peak_bytes() < 2 * held


def test_without_process_groups_children_are_killed_too(monkeypatch):
    monkeypatch.delattr(os, "killpg")
    child = "import time; print('started', flush=True); time.sleep(20); print('survived')"
    command = ["sh", "-c", '"$0" -c "$1" & wait', sys.executable, child]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "started\n"
        operating_system.kill_group(parent.pid)
        assert parent.stdout.read() == ""


def test_many_threads_fit_under_a_limit_on_address_space():
    # With a heap for each, they would reserve 16 * (64 + 8) MB.
    script = """
import threading
from ape.operating_system import spare_address_space
spare_address_space()
all_started = threading.Barrier(17)
for _ in range(16):
    threading.Thread(target=lambda: (bytearray(4096), all_started.wait()), daemon=True).start()
all_started.wait()
bytearray(200 << 20)
"""
    limited = ["bash", "-c", 'ulimit -v 600000 && exec "$@"', "-", sys.executable, "-c"]
    assert subprocess.run([*limited, script], check=False).returncode == 0
