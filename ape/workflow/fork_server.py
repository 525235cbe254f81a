"""Imports what the jobs need while Snakemake starts, and then forks a process for each job.

On a small corpus, imports would otherwise be half of the training.
"""

import gc
import os
import secrets
import select
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module

from ape.processes import forked
from ape.stages import handover

# In the order in which a run needs them.
_IMPORTS = (
    *(f"ape.stages.{name}" for name in ("read", "clean", "split", "align")),
    *("scipy.sparse", "nltk.stem.snowball", "ape.stages.count", "ape.stages.tune"),
    *("scipy.optimize", "lightgbm", "ape.stages.publish", "ape.stages.report"),
)


@contextmanager
def fork_server() -> Iterator[None]:
    """Serves the jobs that are started within. This process must have no other thread yet."""
    if sys.platform != "linux":
        yield
        return
    address = f"ape-{secrets.token_hex(16)}"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{address}")
        listener.listen()
        lifeline, own_end = socket.socketpair()
        with lifeline:
            server = forked(partial(_serve, listener, lifeline), own_end)
    os.environ[handover.ADDRESS] = address
    try:
        yield
    finally:
        own_end.close()
        os.waitpid(server, 0)


def _serve(listener: socket.socket, lifeline: socket.socket) -> None:
    from ape.stages.arguments import prepare_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    prepare_process()
    waiting, minders = list(_IMPORTS), list[int]()
    while True:
        ready, _, _ = select.select([listener, lifeline], [], [], 0 if waiting else None)
        if lifeline in ready:
            break
        if not ready:
            # A job that needs the module fails in its own log.
            with suppress(Exception):
                import_module(waiting.pop(0))
            # The collector would write to every object, and so copy its page in each job.
            gc.freeze()
            continue
        with listener.accept()[0] as command:
            if handover.is_same_user(command):
                minders.append(forked(partial(_mind, command), listener, lifeline))
        minders = [minder for minder in minders if not os.waitpid(minder, os.WNOHANG)[0]]
    # So that the jobs' time and memory count as the training's.
    for minder in minders:
        os.waitpid(minder, 0)


def _mind(command: socket.socket) -> None:
    """Runs the command's job, and makes each end with the other."""
    handover.take_over(command)
    job = forked(_run_job, command)

    def end_with_command() -> None:
        command.recv(1)
        with suppress(ProcessLookupError):
            os.kill(job, signal.SIGKILL)

    threading.Thread(target=end_with_command, daemon=True).start()
    code = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
    with suppress(OSError):
        handover.report_end(command, code)


def _run_job() -> None:
    from ape.stages.arguments import run_and_exit

    signal.signal(signal.SIGINT, signal.default_int_handler)
    run_and_exit()
