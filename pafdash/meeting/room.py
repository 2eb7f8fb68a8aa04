"""A room: what the presenter is showing, the proposals that phones have sent, and what they may see of the record."""

import json
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import TypeVar

from pafdash.meeting.inbox import Inbox
from pafdash.meeting.proposals import Proposal
from pafdash.meeting.record import Decision, FloorOption, Record
from pafdash.messages import Message
from pafdash.store.expiring import ExpiringStore

NOT_SHARED = Message("The presenter is using data that are not shared, so this phone does not show the same numbers.")
NO_NETWORK = Message("No local network was found, so phones cannot join. Connect to one, and start again.")
_SHOWN = "room/shown"
_SECONDS = 12 * 3600
_Weighed = TypeVar("_Weighed", Decision, FloorOption)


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

    @property
    def inbox(self) -> Inbox:
        return Inbox(self.notes)

    def proposals(self) -> dict[str, Proposal]:
        """Those that are waiting, by id, the earliest first."""
        return self.inbox.waiting()


def shared_part(record: Record, stock_ids: Container[str]) -> Record:
    """The record without anything worked out from a refit, or about a stock that the reader cannot open."""
    pins = {pin.id: pin for pin in record.pins if pin.stock in stock_ids and not record.data[pin.data].private}
    decisions = tuple(
        _shared_risks(decision if decision.pin in pins else decision.model_copy(update={"pin": None}))
        for decision in record.decisions
        if decision.stock in stock_ids
    )
    return record.model_copy(
        update={
            "pins": tuple(pins.values()),
            "options": tuple(_shared_risks(option) for option in record.options if option.stock in stock_ids),
            "decisions": decisions,
            "data": {pin.data: record.data[pin.data] for pin in pins.values()},
        }
    )


def _shared_risks(item: _Weighed) -> _Weighed:
    return item.model_copy(update={"risks": None}) if item.risks and item.risks.private else item
