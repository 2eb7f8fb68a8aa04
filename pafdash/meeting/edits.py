"""Changes to a record. Each gives a new record, and making one twice is the same as making it once."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pafdash.advice.catalogue import check_stock
from pafdash.advice.reports import advice_report
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import labelled
from pafdash.locale import translator
from pafdash.meeting.record import (
    LONGEST_MINUTE,
    LONGEST_NAME,
    LONGEST_NOTE,
    MOST_OPTIONS,
    MOST_PINS,
    Decision,
    FloorOption,
    Pin,
    Record,
    parse_record,
)
from pafdash.meeting.results import place_of, query_of, result_of
from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message, Text, Wording
from pafdash.packs.pack import blaming, validated
from pafdash.store.versions import now
from pafdash.version import __version__

MINUTES = {"decision": Message("Decision"), "reasons": Message("Reasons"), "dissent": Message("Dissent")}
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f\u202a-\u202e\u2066-\u2069]")  # the last would reorder a page's text


@dataclass(frozen=True)
class Signed:
    """Who said it, and why."""

    id: str
    proposer: str
    note: str


def words(label: Wording, text: str, longest: int, required: bool = False) -> str:
    """A name or a title is one line. Longer text keeps its lines."""
    text = _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n")).strip()
    text = " ".join(text.split()) if longest == LONGEST_NAME else text
    if len(text) > longest:
        raise InputError(labelled(label, Message("It is longer than the limit of {count} characters.", count=longest)))
    if required and not text:
        raise InputError(labelled(label, Message("It is required.")))
    return text


def signed(item_id: str, fields: Mapping[str, str], named: bool = False) -> Signed:
    proposer = words(Message("Name"), fields.get("proposer", ""), LONGEST_NAME, named)
    return Signed(item_id, proposer, words(Message("Note"), fields.get("note", ""), LONGEST_NOTE))


def with_pin(
    record: Record,
    scenario: Scenario,
    accepted: Mapping[str, str],
    data: Snapshot,
    title: str,
    by: Signed,
    proposed: Text | None = None,
) -> Record:
    if any(pin.id == by.id for pin in record.pins):
        return record
    _check_room(len(record.pins), MOST_PINS)
    key = hashlib.sha256(data.model_dump_json().encode()).hexdigest()[:16]
    query = query_of(scenario, accepted)
    pin = {
        **_item(scenario),
        **vars(by),
        "title": words(Message("Title"), title, LONGEST_NAME, required=True),
        "query": query,
        "data": key,
        "result": result_of(scenario, query),
        "proposed": proposed,
        "advice": advice_report(scenario, translator("en")),
        "version": __version__,
    }
    return record.model_copy(update={"pins": (*record.pins, validated(Pin, pin)), "data": {**record.data, key: data}})


def with_option(record: Record, scenario: Scenario, value: float, by: Signed) -> Record:
    if any(option.id == by.id for option in record.options):
        return record
    _check_room(len(record.options), MOST_OPTIONS)
    option = FloorOption(**_item(scenario), **vars(by), year=scenario.year, value=value)
    return record.model_copy(update={"options": (*record.options, option)})


def without_pin(record: Record, pin_id: str) -> Record:
    if any(decision.pin == pin_id for decision in record.decisions):
        raise InputError(Message("The decision rests on this scenario. Choose another for it first."))
    pins = tuple(pin for pin in record.pins if pin.id != pin_id)
    return record.model_copy(update={"pins": pins, "data": {pin.data: record.data[pin.data] for pin in pins}})


def without_option(record: Record, option_id: str) -> Record:
    return record.model_copy(update={"options": tuple(each for each in record.options if each.id != option_id)})


def with_decision(record: Record, scenario: Scenario, fields: Mapping[str, str]) -> Record:
    """Only the fields that are given change, so that two windows do not undo each other."""
    about = scenario.stock.id, scenario.unit.id
    before = record.decision_about(about)
    given: dict[str, Any] = {
        name: words(label, fields[name], LONGEST_MINUTE) for name, label in MINUTES.items() if name in fields
    }
    if "pin" in fields:
        given["pin"] = fields["pin"] or None
        if given["pin"] not in (None, *(pin.id for pin in record.pins_about(about))):
            raise InputError(Message("That scenario is no longer pinned."))
    decision = Decision(**{**(dict(before) if before else {}), **_item(scenario), **given})
    said = decision.pin or any(getattr(decision, name) for name in MINUTES)
    others = tuple(each for each in record.decisions if each is not before)
    return record.model_copy(update={"decisions": (*others, decision) if said else others})


def opened(content: bytes) -> Record:
    """A file's record, once every stock in it has been found to work."""
    record = parse_record(content)
    for held in record.data.values():
        with blaming(Path(), held.id):
            check_stock(held.stock)
    return record


def _item(scenario: Scenario) -> dict[str, Any]:
    return {"stock": scenario.stock.id, "unit": scenario.unit.id, "place": place_of(scenario), "time": now()}


def _check_room(count: int, most: int) -> None:
    if count >= most:
        raise InputError(Message("A record holds {count} of these at most. Remove one first.", count=most))
