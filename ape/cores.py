"""How many threads to use when nobody says, and sharing work out between them."""

import gc
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ape.operating_system import allowed_cores, spare_address_space

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def available_cores() -> int:
    return allowed_cores() or os.cpu_count() or 1


def tune_interpreter() -> None:
    """For a process of ape's own. A library must leave these to its caller."""
    # Text makes millions of objects and few cycles, so collecting often only costs time.
    gc.set_threshold(100_000)
    # A thread that returns from native code waits this long for the GIL, and its core with it.
    sys.setswitchinterval(0.0005)
    spare_address_space()


def in_threads(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int
) -> list[_Result]:
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def in_background(function: Callable[[], _Result]) -> Callable[[], _Result]:
    """Starts it in a thread. What is returned waits for the result."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(function)
    pool.shutdown(wait=False)
    return future.result
