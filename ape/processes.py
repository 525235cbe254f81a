"""Copies of this process that work for it, where its threads would only wait for the GIL."""

import gc
import os
import signal
import traceback
from collections.abc import Callable
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, Generic, ParamSpec, TypeVar

from ape.errors import ApeError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def forked(work: Callable[[], None], *unneeded: Any) -> int:
    """The id of a process that closes `unneeded`, does the work, and never returns."""
    if child := os.fork():
        return child
    try:
        for inherited in unneeded:
            inherited.close()
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


class Workers(Generic[_Arguments, _Result]):
    """Each call, from any thread, runs the function in a copy that is free.

    The copies share this process's memory as it is now, and end when it does, however it ends.
    """

    def __init__(self, function: Callable[_Arguments, _Result], count: int) -> None:
        self._function = function
        self._copies: dict[int, Connection] = {}
        self._free: SimpleQueue[Connection] = SimpleQueue()
        for _ in range(count):
            self._add_copy()

    def __call__(self, *arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        copy = self._free.get()
        try:
            copy.send((arguments, named))
            result: _Result
            result, error = copy.recv()
        except (EOFError, OSError):
            raise ApeError(
                "A worker was killed, perhaps for lack of memory. Try --threads 1."
            ) from None
        finally:
            self._free.put(copy)
        if error:
            raise error
        return result

    def close(self) -> None:
        for process, copy in self._copies.items():
            copy.close()
            os.kill(process, signal.SIGKILL)
        for process in self._copies:
            os.waitpid(process, 0)
        self._copies = {}

    def _add_copy(self) -> None:
        own_end, other_end = Pipe()
        with other_end:
            process = forked(lambda: self._work(other_end), own_end, *self._copies.values())
        self._copies[process] = own_end
        self._free.put(own_end)

    def _work(self, parent: Connection) -> None:
        # These reach the parent too, which decides what follows.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        # The collector would write to every object, and so copy its page.
        gc.freeze()
        try:
            while True:
                arguments, named = parent.recv()
                answer: tuple[_Result | None, Exception | None]
                try:
                    answer = self._function(*arguments, **named), None
                except Exception as error:
                    answer = None, error
                parent.send(answer)
        except (EOFError, OSError):
            return
