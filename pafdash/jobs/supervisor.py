"""Takes fits from a queue, and sees each through in a worker process."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pafdash.assessment.job_status import WORKER_DIED, JobStatus, failed
from pafdash.assessment.request import FitRequest
from pafdash.environment import whole_setting
from pafdash.estimators.fit import Fit
from pafdash.jobs.queue import Queue
from pafdash.jobs.worker import News, Worker
from pafdash.messages import Message, UnavailableError
from pafdash.store.store import NOT_SAVED, Store

POLL_SECONDS = 0.15


def time_limit() -> int:
    """The seconds that the host allows one fit."""
    return whole_setting("PAFDASH_FIT_SECONDS", 600, 1, 24 * 3600)


@dataclass
class Supervisor:
    """Keeps one warm worker process, and replaces it when it dies or must be stopped."""

    store: Store
    queue: Queue
    most_seconds: float
    closed: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        self._worker = Worker(self.store)

    def run_next(self) -> bool:
        """See the oldest waiting fit to its end. Return whether there was one."""
        if not self._worker.alive:
            self._replace_worker()
        request = self.queue.claim(self._worker.id)
        if request is None:
            return False
        if not self._see_through(request):
            self._replace_worker()
        return True

    def stop(self) -> None:
        """Kill the worker, whatever it is doing."""
        self._worker.kill()

    def _replace_worker(self) -> None:
        self._worker.kill()
        if not self.closed.wait(POLL_SECONDS):  # a worker that cannot start must not be respawned in a tight loop
            self._worker = Worker(self.store)

    def _see_through(self, request: FitRequest) -> bool:
        """Return whether the worker is fit for another."""
        deadline = time.monotonic() + self.most_seconds
        status = JobStatus("running")
        free = False
        try:
            self._worker.start(request)
            while status.state == "running" and self._report(request, status):
                news = self._worker.news(POLL_SECONDS)
                free = isinstance(news, Fit | Message)
                status = self._after(news, status, request, late=time.monotonic() > deadline)
        except (EOFError, OSError):
            status = failed(WORKER_DIED)
        self._report(request, status)
        return free

    def _report(self, request: FitRequest, status: JobStatus) -> bool:
        with suppress(UnavailableError):
            return self.queue.report(request.key, self._worker.id, status)
        return True  # a long fit is worth keeping through a short outage

    def _after(self, news: News, status: JobStatus, request: FitRequest, late: bool) -> JobStatus:
        if isinstance(news, Fit):
            kept = self.store.keep_result(request.key, news)
            return JobStatus("done", 1) if kept else failed(NOT_SAVED)
        if isinstance(news, Message):
            return failed(news)
        if self.closed.is_set():
            return failed(WORKER_DIED)
        if late:
            problem = Message(
                "The fit was stopped at the time limit of {seconds} seconds. The command has no limit.",
                seconds=round(self.most_seconds),
            )
            return failed(problem)
        return status if news is None else replace(status, progress=news)
