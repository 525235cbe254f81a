"""On PYTHONPATH, kills the whole training once in each stage. KILLED_STAGES names a folder.

The moments take turns: when the job's output is partly written, and when it is in place but
Snakemake has not heard of that.
"""

import os
import signal
import sys
from pathlib import Path

written = set()
is_watching_files = False


def kill():
    os.killpg(0, signal.SIGKILL)


def watch(event, arguments):
    """A job may be forked from a server, so its stage is known only once it makes its folder."""
    global is_watching_files
    if event not in ("os.mkdir", "open") or ".partial-" not in str(arguments[0]):
        return
    if event == "os.mkdir" and "--log" in sys.argv:
        mark = Path(os.environ["KILLED_STAGES"], sys.argv[1].partition(".")[2])
        if not mark.exists():
            mark.touch()
            if len(list(mark.parent.iterdir())) % 2:
                is_watching_files = True
            else:
                os._exit = lambda code: kill()
    elif is_watching_files and event == "open" and arguments[2] & os.O_CREAT:
        written.add(str(arguments[0]))
        if len(written) == 2:
            kill()


sys.addaudithook(watch)
