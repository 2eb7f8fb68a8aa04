"""The open meeting record, as far as the reader may see it: whole for its owner, and in a room for its phones."""

from flask import has_request_context

from pafdash.advice.catalogue import Catalogue
from pafdash.meeting.record import Item, Record
from pafdash.meeting.record_store import RecordStore
from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message
from pafdash.views.visit import StockVisit
from pafdash.web import access, replay, room


def is_chair() -> bool:
    return has_request_context() and access.is_owner()


def visible_record(catalogue: Catalogue) -> Record:
    if not (is_chair() or room.is_open()):
        return Record()
    record = RecordStore(catalogue.data_folder).record()
    return record if is_chair() else _for_the_room(record, catalogue)


def record_of(visit: StockVisit) -> Record:
    return visible_record(visit.catalogue) if visit.record is None else visit.record


def record_or_none(visit: StockVisit) -> Record:
    """For a page that is not about the record. The Meeting page reports one that cannot be read."""
    try:
        return record_of(visit)
    except InputError:
        return Record()


def about(visit: StockVisit) -> tuple[str, str | None]:
    return visit.scenario.stock.id, visit.scenario.unit.id


def held_data(catalogue: Catalogue, stock_id: str, key: str) -> Snapshot:
    replay.forbid()  # a reply with advice is otherwise kept until its own stock changes
    held = visible_record(catalogue).data.get(key)
    if held is None or held.id != stock_id:
        raise InputError(Message("This link uses data from a meeting record that is not open here."))
    return held


def _for_the_room(record: Record, catalogue: Catalogue) -> Record:
    """Without anything worked out from a refit, or about a stock that the reader cannot open."""

    def shared(item: Item) -> bool:
        return item.stock in catalogue.stocks

    pins = {pin.id: pin for pin in record.pins if shared(pin) and not record.data[pin.data].private}
    decisions = tuple(
        each if each.pin in pins else each.model_copy(update={"pin": None}) for each in filter(shared, record.decisions)
    )
    return record.model_copy(
        update={
            "pins": tuple(pins.values()),
            "options": tuple(filter(shared, record.options)),
            "decisions": decisions,
            "data": {pin.data: record.data[pin.data] for pin in pins.values()},
        }
    )
