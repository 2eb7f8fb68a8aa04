"""What the pages need from anything that runs fits."""

from dataclasses import dataclass
from typing import Literal, Protocol

from pafdash.assessment.request import FitRequest
from pafdash.messages import InputError, Message

State = Literal["none", "queued", "running", "done", "failed", "cancelled"]
WORKER_DIED = Message("The process that ran this fit stopped unexpectedly. Nothing was lost: run it again.")


class UnavailableError(InputError):
    """The disk or the Redis server behind the store has failed."""

    def __init__(self) -> None:
        super().__init__(
            Message(
                "The server’s working storage is not answering. Saved data are safe, and the sandbox still works. Try "
                "again in a moment."
            )
        )


@dataclass(frozen=True)
class JobStatus:
    state: State
    progress: float = 0
    problem: Message | None = None


class Runner(Protocol):
    """A job's id is its request's key, so identical requests are one job. A finished job's result is in the store."""

    def warm(self) -> None:
        """Get ready for a fit that may follow."""

    def submit(self, request: FitRequest, owner: str) -> None:
        """Raises `InputError` if the queue is full."""

    def status(self, key: str, owner: str) -> JobStatus: ...

    def cancel(self, key: str, owner: str) -> None:
        """The job stops once everyone who asked for it has cancelled."""
