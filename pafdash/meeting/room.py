"""A room: what the presenter is showing, the proposals that phones have sent, and what they may see of the record."""

import json
from collections.abc import Container, Mapping
from dataclasses import dataclass

from pafdash.meeting.proposals import Proposal
from pafdash.meeting.record import Record
from pafdash.messages import InputError, Message
from pafdash.store.expiring import ExpiringStore

MOST_WAITING = 100
EACH_MINUTE = 5
ALL_EACH_MINUTE = 100
NOT_SHARED = Message("The presenter is using data that are not shared, so this phone does not show the same numbers.")
NO_NETWORK = Message("No local network was found, so phones cannot join. Connect to one, and start again.")
_SHOWN = "room/shown"
_PROPOSALS = "room/proposals"
_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Room:
    """Its state is in a store that every web worker sees."""

    notes: ExpiringStore

    def show(self, stock_id: str, query: Mapping[str, str], private: bool) -> None:
        """Nothing about a private scenario is stored."""
        self.notes.put(_SHOWN, "now", json.dumps(None if private else [stock_id, query]), _SECONDS)

    def shown(self) -> tuple[str, dict[str, str]] | Message:
        """The presenter's stock and query, or else why there is nothing to follow."""
        text = self.notes.read(_SHOWN).get("now")
        if text is None:
            return Message("The presenter is not showing a scenario yet.")
        found = json.loads(text)
        return tuple(found) if found else NOT_SHARED

    def send(self, proposal: Proposal, browser: str) -> None:
        """Raises `InputError` if this browser, or the whole room, has sent too many."""
        notes = self.notes
        waiting = notes.read(_PROPOSALS)
        if proposal.by.id in waiting:  # sent again, after its reply was lost
            return
        if notes.count(f"proposals/{browser}", 60) > EACH_MINUTE or notes.count("proposals", 60) > ALL_EACH_MINUTE:
            raise InputError(Message("Too many proposals have been sent. Wait a minute, then send it again."))
        if len(waiting) >= MOST_WAITING:
            raise InputError(
                Message("The chair has {count} proposals waiting. Send it again later.", count=MOST_WAITING)
            )
        notes.put(_PROPOSALS, proposal.by.id, proposal.model_dump_json(), _SECONDS)

    def proposals(self) -> dict[str, Proposal]:
        """Those that are waiting, by id, the earliest first."""
        found = map(Proposal.model_validate_json, self.notes.read(_PROPOSALS).values())
        return {each.by.id: each for each in sorted(found, key=lambda each: each.time)}

    def dismiss(self, proposal_id: str) -> None:
        self.notes.remove(_PROPOSALS, proposal_id)


def shared_part(record: Record, stock_ids: Container[str]) -> Record:
    """The record without anything worked out from a refit, or about a stock that the reader cannot open."""
    pins = {pin.id: pin for pin in record.pins if pin.stock in stock_ids and not record.data[pin.data].private}
    decisions = tuple(
        decision if decision.pin in pins else decision.model_copy(update={"pin": None})
        for decision in record.decisions
        if decision.stock in stock_ids
    )
    return record.model_copy(
        update={
            "pins": tuple(pins.values()),
            "options": tuple(option for option in record.options if option.stock in stock_ids),
            "decisions": decisions,
            "data": {pin.data: record.data[pin.data] for pin in pins.values()},
        }
    )
