"""The proposals that phones have sent: those that wait for the chair, and the last few that were dismissed."""

import hashlib
import json
import time
from dataclasses import dataclass
from functools import lru_cache

from pafdash.meeting.proposals import Proposal
from pafdash.messages import InputError, Message
from pafdash.store.expiring import ExpiringStore

MOST_WAITING = 100
MOST_DISMISSED = 10
EACH_MINUTE = 5
ALL_EACH_MINUTE = 100
_WAITING = "room/proposals"
_DISMISSED = "room/dismissed"  # each under the time of its dismissal
_RECEIVED = "room/received"  # the fingerprint of each, by its id
_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Inbox:
    """Its state is in a store that every web worker sees. Doing anything twice is the same as doing it once."""

    notes: ExpiringStore

    def send(self, proposal: Proposal, browser: str) -> bool:
        """False if it had come already. Raises `InputError` if this browser, or the whole room, has sent too many."""
        notes = self.notes
        received = notes.read(_RECEIVED)
        fingerprint = _fingerprint(proposal)
        # A phone whose reply was lost sends the same id again or, once it has reloaded, the same words.
        if proposal.by.id in received or fingerprint in received.values():
            return False
        if notes.count(f"proposals/{browser}", 60) > EACH_MINUTE or notes.count("proposals", 60) > ALL_EACH_MINUTE:
            raise InputError(Message("Too many proposals have been sent. Wait a minute, then send it again."))
        if len(notes.read(_WAITING)) >= MOST_WAITING:
            raise InputError(
                Message("The chair has {count} proposals waiting. Send it again later.", count=MOST_WAITING)
            )
        notes.put(_WAITING, proposal.by.id, proposal.model_dump_json(), _SECONDS)
        notes.put(_RECEIVED, proposal.by.id, fingerprint, _SECONDS)
        return True

    def waiting(self) -> dict[str, Proposal]:
        """By id, the earliest first."""
        found = map(_parsed, self.notes.read(_WAITING).values())
        return {each.by.id: each for each in sorted(found, key=lambda each: each.time)}

    def dismissed(self) -> list[Proposal]:
        """The one that was dismissed last comes first."""
        return [_parsed(text) for text in reversed(self.notes.read(_DISMISSED).values())]

    def dismiss(self, proposal_id: str) -> None:
        text = self.notes.read(_WAITING).get(proposal_id)
        if text is None:
            return
        self.notes.put(_DISMISSED, f"{time.time_ns():020}", text, _SECONDS)
        self.notes.remove(_WAITING, proposal_id)
        for key in list(self.notes.read(_DISMISSED))[:-MOST_DISMISSED]:
            self.notes.remove(_DISMISSED, key)

    def undo_dismissal(self, proposal_id: str) -> None:
        for key, text in self.notes.read(_DISMISSED).items():
            if _parsed(text).by.id == proposal_id:
                self.notes.put(_WAITING, proposal_id, text, _SECONDS)
                self.notes.remove(_DISMISSED, key)

    def put_away(self, record_name: str) -> None:
        """Empty the inbox, and keep what it held with the record that is being closed."""
        for group in (_WAITING, _DISMISSED, _RECEIVED):
            self._move(group, f"{group}/{record_name}")

    def bring_back(self, record_name: str) -> None:
        """Take in what was put away with a record, which is being reopened."""
        for group in (_WAITING, _DISMISSED, _RECEIVED):
            self._move(f"{group}/{record_name}", group)

    def _move(self, source: str, target: str) -> None:
        for key, text in self.notes.read(source).items():
            self.notes.put(target, key, text, _SECONDS)
            self.notes.remove(source, key)


@lru_cache(maxsize=2 * MOST_WAITING)
def _parsed(text: str) -> Proposal:
    return Proposal.model_validate_json(text)


def _fingerprint(proposal: Proposal) -> str:
    by = proposal.by
    said = [by.proposer, by.note, proposal.stock, proposal.query, proposal.value, proposal.seen.answer.en]
    said += [proposal.plan.query] if proposal.plan else []
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:16]
