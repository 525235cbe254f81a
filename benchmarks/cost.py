"""Measures the time and memory of a command.

A process starts with its parent's peak memory as its own, and a benchmark may hold a corpus. So
each command is started by this file, run as a small process of its own.
"""

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    # Of the largest single process, memory-mapped pages included.
    peak_gigabytes: float


def measure(*command: object) -> Cost:
    done = subprocess.run([sys.executable, __file__, *map(str, command)], stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    return Cost(*json.loads(done.stdout))


if __name__ == "__main__":
    start = time.perf_counter()
    process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    print(json.dumps(Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)))
    sys.exit(status != 0)
