import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from ape.errors import ApeError
from ape.processes import Workers

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")


def test_calls_from_many_threads_get_their_own_results_and_errors():
    before = set(psutil.Process().children())
    with closing(Workers(lambda n: (60 // n, os.getpid()), 2)) as workers:
        with ThreadPoolExecutor(5) as pool:
            results, processes = zip(*pool.map(workers, range(1, 50)), strict=True)
        with pytest.raises(ZeroDivisionError):
            workers(0)
        assert workers(7)[0] == 8
    assert list(results) == [60 // n for n in range(1, 50)]
    assert len(set(processes) - {os.getpid()}) == 2
    assert set(psutil.Process().children()) <= before


def test_a_killed_worker_is_an_error_and_no_hang():
    with closing(Workers(lambda: signal.raise_signal(signal.SIGKILL), 1)) as workers:
        for _ in range(2):
            with pytest.raises(ApeError, match="killed"):
                workers()


def test_workers_end_with_a_killed_parent():
    script = "import os, ape.processes as p; kept = p.Workers(print, 3); os.kill(os.getpid(), 9)"
    # The output stays open for as long as any of them lives.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (-signal.SIGKILL, b"")
