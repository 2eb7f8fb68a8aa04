"""What the pages need from anything that runs fits: taking a request into a queue, and saying how far it has got."""

from abc import ABC, abstractmethod
from dataclasses import replace

from pafdash.assessment.job_status import JobStatus
from pafdash.assessment.request import FitRequest
from pafdash.jobs.queue import Queue
from pafdash.messages import Message
from pafdash.store.store import Store


class Runner(ABC):
    """A job's id is its request's key, so identical requests are one job. A finished job's result is in the store."""

    def __init__(self, store: Store, queue: Queue) -> None:
        self._store = store
        self._queue = queue

    @abstractmethod
    def warm(self) -> None:
        """Get ready for a fit that may follow."""

    def submit(self, request: FitRequest, owner: str) -> None:
        """Queue a fit, unless its result is already stored. Raises `InputError` if the queue is full."""
        if self._store.result(request.key) is None:
            self._queue.add(request, owner)
            self._call_worker(request.key)

    def status(self, key: str, owner: str) -> JobStatus:
        """Only those who asked for a job see it, until it is done."""
        status = self._queue.status(key, owner)
        if self._store.result(key) is not None:
            return JobStatus("done", 1)
        if status.state == "queued":  # whichever process was called first may have gone
            return replace(status, problem=self._call_worker(key))
        return JobStatus("none") if status.state == "done" else status  # its result has since left the cache

    def cancel(self, key: str, owner: str) -> None:
        """The job stops once everyone who asked for it has cancelled."""
        self._queue.withdraw(key, owner)

    @abstractmethod
    def _call_worker(self, key: str) -> Message | None:
        """Have a worker look at the queue. Return why none can, if that is known."""
