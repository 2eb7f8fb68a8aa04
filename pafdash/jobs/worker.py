"""A process that runs one fit after another. It is spawned, as Windows requires, and can be killed at any time."""

import multiprocessing
import os
import threading
import time
from contextlib import closing, suppress
from multiprocessing.connection import Connection

from pafdash.assessment.job_status import WORKER_DIED
from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit
from pafdash.jobs.helpers import HelperDiedError, Helpers, follow_parent
from pafdash.logs import log_fault
from pafdash.messages import InputError, Message
from pafdash.store.store import Store

News = float | Fit | Message | None
_REPORT_SECONDS = 0.1


class Worker:
    """The supervisor's end of one worker process."""

    def __init__(self, store: Store) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, store), daemon=True)
        self._process.start()
        theirs.close()
        self._sending: threading.Thread | None = None

    @property
    def id(self) -> int:
        return self._process.pid or 0

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def start(self, request: FitRequest) -> None:
        """A large request fills the pipe until the process reads it, and the caller must go on reporting meanwhile."""

        def send() -> None:
            with suppress(OSError):  # `news` will find that it has died
                self._pipe.send(request)

        self._sending = threading.Thread(target=send, daemon=True)
        self._sending.start()

    def news(self, seconds: float) -> News:
        """Progress, a result, a refusal, or nothing yet. Raises `EOFError` or `OSError` if the process has died."""
        news: News = self._pipe.recv() if self._pipe.poll(seconds) else None
        return news

    def kill(self) -> None:
        """End the process now, and wait until it has gone."""
        self._process.kill()
        self._process.join()
        if self._sending:
            self._sending.join()
        self._pipe.close()


def _work(pipe: Connection, store: Store) -> None:
    follow_parent()
    # A daemon may start no processes, lest they outlive it. This one's helpers follow it out.
    multiprocessing.current_process().daemon = False
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    import scipy.optimize  # noqa: F401  (so that the first fit does not wait for it)

    while True:
        try:
            request = pipe.recv()
        except EOFError:
            return
        pipe.send(_outcome(request, pipe, store))


def _outcome(request: FitRequest, pipe: Connection, store: Store) -> Fit | Message:
    last = 0.0

    def progress(done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _REPORT_SECONDS:
            last = time.monotonic()
            pipe.send(float(done))

    try:
        with closing(Helpers()) as helpers:
            return request.run(progress, store, helpers.spread)
    except InputError as error:
        return error.message
    except HelperDiedError:
        return WORKER_DIED
    except Exception as error:  # one bad fit must not cost the warm process
        log_fault(f"A fit with {request.name} broke down", error)
        return Message("The fit broke down on these data and settings.")
