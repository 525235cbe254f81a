"""Snakemake for `ape train`: it ends, with all its jobs, when its standard input is closed.

So nothing outlives the command, even if that is killed. A job left behind could overwrite the
output of a later run.
"""

import gc
import os
import sys
import threading

from ape.operating_system import kill_family, spare_address_space
from ape.workflow.fork_server import fork_server


def _end_with_input() -> None:
    os.read(sys.stdin.fileno(), 1)
    # Asked politely, Snakemake waits for its jobs, or hangs. A kill loses only unfinished work.
    kill_family(os.getpid())


def _run_snakemake() -> None:
    # Imports make no garbage, and Snakemake has many.
    gc.disable()
    from snakemake.cli import main

    gc.freeze()
    gc.enable()
    main()


if __name__ == "__main__":
    spare_address_space()
    with fork_server():
        threading.Thread(target=_end_with_input, daemon=True).start()
        try:
            _run_snakemake()
        finally:
            # Its scheduler leaves timers behind, for which Python would wait a second.
            for thread in threading.enumerate():
                if isinstance(thread, threading.Timer):
                    thread.cancel()
