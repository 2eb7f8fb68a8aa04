"""Runs fits on this machine. Each web process keeps one warm worker, and they all draw on one queue."""

import threading

from pafdash.jobs.queue import MOST_JOBS, DiskQueue
from pafdash.jobs.runner import Runner
from pafdash.jobs.supervisor import Supervisor, time_limit
from pafdash.logs import log_fault
from pafdash.messages import UnavailableError
from pafdash.store.store import Store

_IDLE_SECONDS = 0.5


class LocalRunner(Runner):
    """Starts no thread or process until it is warmed or given a fit."""

    def __init__(self, store: Store, most_jobs: int = MOST_JOBS, most_seconds: float | None = None) -> None:
        super().__init__(store, DiskQueue(store, most_jobs))
        self._most_seconds = most_seconds or time_limit()
        self._starting = threading.Lock()
        self._woken = threading.Event()
        self._closed = threading.Event()
        self._thread: threading.Thread | None = None

    def warm(self) -> None:
        with self._starting:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._supervise, daemon=True)
                self._thread.start()

    def close(self) -> None:
        """Stop the worker, and any fit that it is running."""
        self._closed.set()
        self._woken.set()
        if self._thread:
            self._thread.join()

    def _call_worker(self, key: str) -> None:
        self.warm()
        self._woken.set()

    def _supervise(self) -> None:
        supervisor = Supervisor(self._store, self._queue, self._most_seconds, self._closed)
        try:
            while not self._closed.is_set():
                self._woken.clear()
                if not supervisor.run_next():
                    self._woken.wait(_IDLE_SECONDS)
        except (OSError, UnavailableError) as error:  # the next request starts another supervisor
            log_fault("The queue of fits cannot be reached", error)
        finally:
            supervisor.stop()
