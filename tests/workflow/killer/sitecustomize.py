"""On PYTHONPATH, kills the whole training once in each stage. KILLED_STAGES names a folder.

The moments take turns: when the job's output is partly written, and when it is in place but
Snakemake has not heard of that.
"""

import os
import signal
import sys
from pathlib import Path

written = set()


def kill():
    os.killpg(0, signal.SIGKILL)


def kill_at_second_file(event, arguments):
    if event == "open" and ".partial-" in str(arguments[0]) and arguments[2] & os.O_CREAT:
        written.add(str(arguments[0]))
        if len(written) == 2:
            kill()


if "ape.stages" in sys.orig_argv:
    stage = sys.orig_argv[sys.orig_argv.index("ape.stages") + 1].partition(".")[2]
    mark = Path(os.environ["KILLED_STAGES"], stage)
    if not mark.exists():
        mark.touch()
        if len(list(mark.parent.iterdir())) % 2:
            sys.addaudithook(kill_at_second_file)
        else:
            os._exit = lambda code: kill()
