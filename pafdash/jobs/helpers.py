"""Processes that share one job's further fits. They are spawned, as Windows requires, and end with their parent."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

MOST_HELPERS = 4
_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class HelperDiedError(RuntimeError):
    """A helper process ended before it gave its result."""


class Helpers:
    """None starts until there is work to share. A pool from the standard library would leak its locks when killed."""

    def __init__(self, most: int | None = None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self._most = most or min(MOST_HELPERS, cores)
        self._processes: dict[Connection, BaseProcess] = {}

    def spread(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        """Like `map`: results come in the items' order, whichever ends first."""
        count = min(self._most, len(items))
        if count < 2:
            yield from map(function, items)
            return
        while len(self._processes) < count:
            self._start()
        waiting = list(enumerate(items))[::-1]
        results: dict[int, Any] = {}
        busy: dict[Connection, int] = {}
        try:
            for wanted in range(len(items)):
                while wanted not in results:
                    idle = [pipe for pipe in self._processes if pipe not in busy]
                    for pipe in idle[: len(waiting)]:
                        busy[pipe], item = waiting.pop()
                        pipe.send((function, item))
                    ready = wait(list(busy))
                    results |= {busy.pop(pipe): pipe.recv() for pipe in list(busy) if pipe in ready}
                yield results.pop(wanted)
        except (EOFError, OSError) as error:
            raise HelperDiedError from error

    def close(self) -> None:
        """Kill the helpers, whatever they are doing."""
        for pipe, process in self._processes.items():
            process.kill()
            process.join()
            pipe.close()
        self._processes.clear()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_help, args=(theirs,), daemon=True)
        with _one_thread_each():
            process.start()
        theirs.close()
        self._processes[ours] = process


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """The helpers fill the cores already. A process reads these as it starts."""
    added = [name for name in _THREAD_VARIABLES if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]


def _help(pipe: Connection) -> None:
    follow_parent()
    try:
        while True:
            function, item = pipe.recv()
            pipe.send(function(item))
    except (EOFError, OSError):  # the parent has gone
        return


def follow_parent() -> None:
    """End this process when its parent ends, however that happens, and leave Ctrl+C to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
