"""The calls that not every operating system has, each with a fallback.

Only Linux is tested. Imports stand in the functions, since `ape apply` must start fast.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_M_ARENA_MAX = -8


def allowed_cores() -> int | None:
    """How many cores this process is confined to, where the system tells."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None


def spare_address_space() -> None:
    """Under `ulimit -v`, lets all threads share one heap. glibc would reserve 64 MB for each."""
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def release_freed_memory() -> None:
    """glibc keeps what one thread has freed for that thread, and never for a large table."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def lock(file: IO[Any]) -> bool:
    """Locks `file` until every process has closed it. False where there are no such locks.

    Raises BlockingIOError if another process holds the lock.
    """
    try:
        import fcntl
    except ImportError:
        return False
    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    return True


def exchange(first: Path, second: Path) -> bool:
    """Swaps two folders in one step. False, with nothing changed, where that cannot be done."""
    import ctypes

    if sys.platform == "win32":
        return False
    libc, names = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    if sys.platform == "darwin":
        return bool(libc.renamex_np(*names, _RENAME_EXCHANGE) == 0)
    swap = getattr(libc, "renameat2", None)
    return bool(swap and swap(_AT_FDCWD, names[0], _AT_FDCWD, names[1], _RENAME_EXCHANGE) == 0)


def kill_group(leader: int) -> None:
    """Kills a process that was started in a group of its own, and all that it has started."""
    if hasattr(os, "killpg"):
        import signal

        with suppress(ProcessLookupError):
            os.killpg(leader, signal.SIGKILL)
    else:
        kill_family(leader)


def kill_family(parent: int) -> None:
    """Kills the descendants of a process, and then that process."""
    import psutil

    with suppress(psutil.Error):
        head, stopped = psutil.Process(parent), set[psutil.Process]()
        # Only one that is stopped cannot start another between the listing and the kill.
        while running := set(head.children(recursive=True)) - stopped:
            for process in running:
                with suppress(psutil.Error):
                    process.suspend()
            stopped |= running
        for process in (*stopped, head):
            with suppress(psutil.Error):
                process.kill()


def cpu_seconds() -> float:
    """Of this process and, except on Windows, of its finished children."""
    return sum(os.times()[:4])


def peak_bytes() -> int:
    """The most memory that this process, or one of its finished children, has held."""
    try:
        import resource
    except ImportError:
        import psutil

        memory = psutil.Process().memory_info()
        return int(getattr(memory, "peak_wset", memory.rss))
    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    status = Path("/proc/self/status")
    if status.exists():
        # On Linux, ru_maxrss starts from the size of the process that forked this one.
        return 1024 * max(int(status.read_text().split("VmHWM:")[1].split()[0]), children.ru_maxrss)
    return max(own.ru_maxrss, children.ru_maxrss)
