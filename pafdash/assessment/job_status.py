"""How far a requested fit has got, as a plain value that a page can show."""

from dataclasses import dataclass
from typing import Literal

from pafdash.messages import WHOLE_PERCENT, Message

State = Literal["none", "queued", "running", "done", "failed", "cancelled"]
QUEUE_FULL = Message("Too many fits are waiting. Try again in a moment.")
WORKER_DIED = Message("The process that ran this fit stopped unexpectedly. Nothing was lost: run it again.")


@dataclass(frozen=True)
class JobStatus:
    """`progress` runs from 0 to 1. `problem` says why the fit failed, or why it is still waiting."""

    state: State
    progress: float = 0
    problem: Message | None = None

    @property
    def busy(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def words(self) -> Message | None:
        """What a page says of it."""
        usual = {
            "queued": Message("Waiting for its turn…"),
            "running": Message("Fitting: {done}", done=WHOLE_PERCENT(self.progress)),
            "done": Message("Finished."),
        }
        return self.problem or usual.get(self.state)


def failed(problem: Message) -> JobStatus:
    """The status of a fit that stopped for this reason."""
    return JobStatus("failed", problem=problem)
