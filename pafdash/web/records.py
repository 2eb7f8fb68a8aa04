"""The open meeting record, as far as the reader may see it: whole for its owner, and in a room for its phones."""

from pafdash.advice.catalogue import Catalogue
from pafdash.meeting.record import Record
from pafdash.meeting.record_store import RecordStore
from pafdash.meeting.room import shared_part
from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message
from pafdash.web import access, replay, room


def visible_record(catalogue: Catalogue) -> Record:
    """Raises `InputError` if it cannot be read."""
    records = RecordStore(catalogue.data_folder)
    if access.is_owner():
        return records.record()
    return shared_part(records.record(), catalogue.stocks) if room.is_open() else Record()


def held_data(catalogue: Catalogue, stock_id: str, key: str) -> Snapshot:
    """A stock's data as the record holds them under this key."""
    replay.forbid()  # a reply with advice is otherwise kept until its own stock changes
    held = visible_record(catalogue).data.get(key)
    if held is None or held.id != stock_id:
        raise InputError(Message("This link uses data from a meeting record that is not open here."))
    return held
