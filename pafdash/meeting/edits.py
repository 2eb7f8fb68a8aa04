"""Changes to a record. Each gives a new record, and making one twice is the same as making it once."""

import hashlib
import math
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
from pafdash.meeting.merging import merged
from pafdash.meeting.outcome import DECIDED, figure_choices, pin_options, pinned_scenario, proposer_of
from pafdash.meeting.record import (
    BY_RULE,
    LONGEST_MINUTE,
    LONGEST_NAME,
    LONGEST_NOTE,
    MOST_OPTIONS,
    MOST_PINS,
    Decision,
    Figure,
    FloorOption,
    OptionTable,
    Pin,
    PinnedPlan,
    Record,
    parse_record,
)
from pafdash.meeting.results import place_of, query_of, result_of
from pafdash.meeting.snapshot import Snapshot
from pafdash.meeting.weighing import figure_for, weigh
from pafdash.messages import InputError, Message, Text, Wording
from pafdash.packs.pack import blaming, validated
from pafdash.store.versions import now
from pafdash.version import __version__

MINUTES = {"decision": Message("Decision"), "reasons": Message("Reasons"), "dissent": Message("Dissent")}
_BETWEEN_TITLES = " / "
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f\u202a-\u202e\u2066-\u2069]")  # the last would reorder a page's text


@dataclass(frozen=True)
class Signed:
    """Who said it, and why."""

    id: str
    proposer: str
    note: str


@dataclass(frozen=True)
class Showing:
    """A scenario in which a figure is weighed."""

    scenario: Scenario
    query: Mapping[str, str]
    private: bool = False  # it uses a refit

    def risks_of(self, label: Wording, figure: Figure) -> OptionTable | None:
        return weigh(self.scenario, self.query, [(label, figure)], self.private)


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
    value: float | None = None,
    plan: PinnedPlan | None = None,
) -> Record:
    """`proposed` is what its proposer sent, where the scenario gives something else, and `value` is that number."""
    if any(pin.id == by.id for pin in record.pins):
        return record
    _check_room(len(record.pins), MOST_PINS)
    key = hashlib.sha256(data.model_dump_json().encode()).hexdigest()[:16]
    query = query_of(scenario, accepted)
    figure = figure_for(scenario.rule, value) if proposed and value is not None else None
    pin = {
        **_item(scenario),
        **vars(by),
        "title": words(Message("Title"), title, LONGEST_NAME, required=True),
        "query": query,
        "data": key,
        "result": result_of(scenario, query),
        "proposed": proposed,
        "figure": figure,
        "options": pin_options(scenario, query, figure, data.private),
        "plan": plan,
        "advice": advice_report(scenario, translator("en")),
        "version": __version__,
    }
    return record.model_copy(update={"pins": (*record.pins, validated(Pin, pin)), "data": {**record.data, key: data}})


def with_option(record: Record, showing: Showing, value: float, by: Signed) -> Record:
    if any(option.id == by.id for option in record.options):
        return record
    _check_room(len(record.options), MOST_OPTIONS)
    scenario = showing.scenario
    figure = figure_for(scenario.rule, value)
    option = FloorOption(**_item(scenario), **vars(by), year=scenario.year, value=value, figure=figure)
    option = option.model_copy(update={"risks": showing.risks_of(proposer_of(option), figure)})
    return record.model_copy(update={"options": (*record.options, option)})


def without_pin(record: Record, pin_id: str) -> Record:
    if any(decision.pin == pin_id for decision in record.decisions):
        raise InputError(Message("The decision rests on this scenario. Choose another for it first."))
    pins = tuple(pin for pin in record.pins if pin.id != pin_id)
    return record.model_copy(update={"pins": pins, "data": {pin.data: record.data[pin.data] for pin in pins}})


def without_option(record: Record, option_id: str) -> Record:
    option = next((each for each in record.options if each.id == option_id), None)
    if option is None:
        return record
    others = tuple(each for each in record.options if each is not option)
    decision = record.decision_about(option.about)
    decided = decision and isinstance(decision.figure, Figure) and math.isclose(decision.figure.value, option.value)
    if decided and not any(each.about == option.about and each.value == option.value for each in others):
        raise InputError(Message("The decision is this figure. Choose another for it first."))
    return record.model_copy(update={"options": others})


def with_title(record: Record, typed: str, typed_over: str) -> Record:
    """A name that another window has saved meanwhile is kept, with a slash between the two."""
    label = Message("Name of the meeting")
    texts = (words(label, typed_over, LONGEST_NAME), words(label, typed, LONGEST_NAME), record.title)
    title = merged(*(text.replace(_BETWEEN_TITLES, "\n") for text in texts)).replace("\n", _BETWEEN_TITLES)
    if len(title) > LONGEST_NAME:
        problem = Message(
            "Another window has named the meeting “{name}”, and there is no room for both names. "
            "Empty this box to take that one.",
            name=record.title,
        )
        raise InputError(problem)
    return record.model_copy(update={"title": title})


def with_decision(
    record: Record, showing: Showing, fields: Mapping[str, str], typed_over: Mapping[str, str] | None = None
) -> Record:
    """Only the fields that are given change, so that two windows do not undo each other.

    `typed_over` is the text that each box held before. What another window has saved in it since then is kept.
    """
    scenario = showing.scenario
    about = scenario.stock.id, scenario.unit.id
    before = record.decision_about(about) or Decision(**_item(scenario))
    given: dict[str, Any] = {"time": now()}
    for name in MINUTES.keys() & fields.keys():
        saved = getattr(before, name)
        given[name] = _minute(MINUTES[name], (typed_over or {}).get(name, saved), fields[name], saved)
    if "pin" in fields or "figure" in fields:
        given |= _choice(record, showing, before, fields)
    decision = before.model_copy(update=given)
    said = decision.pin or decision.figure or any(getattr(decision, name) for name in MINUTES)
    others = tuple(each for each in record.decisions if each is not before)
    return record.model_copy(update={"decisions": (*others, decision) if said else others})


def _minute(label: Message, base: str, typed: str, saved: str) -> str:
    text = merged(words(label, base, LONGEST_MINUTE), words(label, typed, LONGEST_MINUTE), saved)
    if len(text) > LONGEST_MINUTE:
        problem = Message(
            "With what another window has added, it is longer than the limit of {count} characters.",
            count=LONGEST_MINUTE,
        )
        raise InputError(labelled(label, problem))
    return text


def _choice(record: Record, showing: Showing, before: Decision, fields: Mapping[str, str]) -> dict[str, Any]:
    """The decision's pin and figure. A figure of its own is weighed in that pin's scenario, or else in the page's."""
    pins = {pin.id: pin for pin in record.pins_about(before.about)}
    pin_id = fields.get("pin", before.pin) or None
    if pin_id and pin_id not in pins:
        raise InputError(Message("That scenario is no longer pinned."))
    key = fields.get("figure", before.figure.key if isinstance(before.figure, Figure) else before.figure)
    if not key or key == BY_RULE:
        return {"pin": pin_id, "figure": BY_RULE if key and pin_id else None, "risks": None}
    stock = showing.scenario.stock
    choices = figure_choices(record, before.about, {stock.id: stock})
    if key not in choices:
        raise InputError(Message("That figure is no longer among the options."))
    _source, figure = choices[key]
    if pin_id:
        pin = pins[pin_id]
        showing = Showing(pinned_scenario(record, pin), pin.query, record.data[pin.data].private)
    return {"pin": pin_id, "figure": figure, "risks": showing.risks_of(DECIDED, figure)}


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
