"""Runs fits on this machine. Each web process keeps one warm worker, and they all draw on one queue."""

import logging
import sqlite3
import threading
import time
from dataclasses import replace

from pafdash.estimators.fit import Fit
from pafdash.jobs.queue import WORKER_DIED, Queue
from pafdash.jobs.runner import JobStatus
from pafdash.jobs.store import NOT_SAVED, Store
from pafdash.jobs.worker import Worker
from pafdash.messages import Message
from pafdash.stocks.fitting.request import FitRequest

_POLL_SECONDS, _IDLE_SECONDS = 0.15, 0.5


class LocalRunner:
    def __init__(self, store: Store, most_jobs: int = 8, most_seconds: float = 600) -> None:
        self._store, self._queue, self._most_seconds = store, Queue(store.queue_file, most_jobs), most_seconds
        self._starting, self._woken, self._closed = threading.Lock(), threading.Event(), threading.Event()
        self._thread: threading.Thread | None = None

    def warm(self) -> None:
        with self._starting:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._supervise, daemon=True)
                self._thread.start()

    def submit(self, request: FitRequest, owner: str) -> None:
        if self._store.result(request.key) is None:
            self._queue.add(request, owner)
            self.warm()
            self._woken.set()

    def status(self, key: str, owner: str) -> JobStatus:
        status = self._queue.status(key, owner)
        if self._store.result(key) is not None:
            return JobStatus("done", 1)
        if status.state == "queued":
            self.warm()  # whichever process took the request may have gone
        return JobStatus("none") if status.state == "done" else status  # its result has since left the cache

    def cancel(self, key: str, owner: str) -> None:
        self._queue.withdraw(key, owner)

    def close(self) -> None:
        self._closed.set()
        self._woken.set()
        if self._thread:
            self._thread.join()

    def _supervise(self) -> None:
        worker = Worker(self._store)
        try:
            while not self._closed.is_set():
                self._woken.clear()
                request = self._queue.claim(worker.id) if worker.alive else None
                if not (self._see_through(worker, request) if request else worker.alive):
                    worker.kill()
                    self._closed.wait(_POLL_SECONDS)  # a worker that cannot start must not be respawned in a tight loop
                    worker = Worker(self._store)
                elif request is None:
                    self._woken.wait(_IDLE_SECONDS)
        except (OSError, sqlite3.Error):  # the next request starts another supervisor
            logging.getLogger(__name__).exception("The queue of fits cannot be reached")
        finally:
            worker.kill()

    def _see_through(self, worker: Worker, request: FitRequest) -> bool:
        """Follow one job to its end. Return whether the worker is fit for another."""
        deadline, status = time.monotonic() + self._most_seconds, JobStatus("running")
        free = False
        try:
            worker.start(request)
            while status.state == "running" and self._queue.report(request.key, worker.id, status):
                news = worker.news(_POLL_SECONDS)
                free = isinstance(news, Fit | Message)
                status = self._after(news, status, request, late=time.monotonic() > deadline or self._closed.is_set())
        except (EOFError, OSError):
            status = JobStatus("failed", problem=WORKER_DIED)
        self._queue.report(request.key, worker.id, status)
        return free

    def _after(
        self, news: float | Fit | Message | None, status: JobStatus, request: FitRequest, late: bool
    ) -> JobStatus:
        if isinstance(news, Fit):
            kept = self._store.keep_result(request.key, news)
            return JobStatus("done", 1) if kept else JobStatus("failed", problem=NOT_SAVED)
        if isinstance(news, Message):
            return JobStatus("failed", problem=news)
        if late:
            return JobStatus(
                "failed",
                problem=Message(
                    "The fit was stopped at the time limit of {seconds} seconds. The command has no limit.",
                    seconds=round(self._most_seconds),
                ),
            )
        return status if news is None else replace(status, progress=news)
