"""A process that runs one fit after another. It is spawned, as Windows requires, and can be killed at any time."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path

from pafdash.estimators.fit import Fit
from pafdash.jobs.store import Store
from pafdash.messages import InputError, Message
from pafdash.stocks.fitting.request import FitRequest

_REPORT_SECONDS = 0.1


class Worker:
    def __init__(self, store: Store) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, store.folder.parent), daemon=True)
        self._process.start()
        theirs.close()

    @property
    def id(self) -> int:
        return self._process.pid or 0

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def start(self, request: FitRequest) -> None:
        self._pipe.send(request)

    def news(self, seconds: float) -> float | Fit | Message | None:
        """Progress, a result, a refusal, or nothing yet. Raises `EOFError` or `OSError` if the process has died."""
        news: float | Fit | Message | None = self._pipe.recv() if self._pipe.poll(seconds) else None
        return news

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _work(pipe: Connection, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    import scipy.optimize  # noqa: F401  (so that the first fit does not wait for it)

    while True:
        try:
            request = pipe.recv()
        except EOFError:
            return
        pipe.send(_outcome(request, pipe, Store(folder)))


def _outcome(request: FitRequest, pipe: Connection, store: Store) -> Fit | Message:
    last = 0.0

    def progress(done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _REPORT_SECONDS:
            last = time.monotonic()
            pipe.send(float(done))

    try:
        return request.run(progress, store)
    except InputError as error:
        return error.message
    except Exception:  # one bad fit must not cost the warm process
        logging.getLogger(__name__).exception("A fit with %s broke down", request.name)
        return Message("The fit broke down on these data and settings.")


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
