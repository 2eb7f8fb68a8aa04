"""A meeting record: format 2, whose stocks may be packs of format 3. `docs/meetings.md` describes it."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import Field, Strict, model_validator

from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message
from pafdash.packs.manifest import Flag, Number, Section, Slug, Words, Year, require
from pafdash.packs.pack import check_format, validated
from pafdash.policy.zones import Zone
from pafdash.provenance import Provenance

FORMAT_VERSION = 2
KIND = "pafdash meeting record"
RECORD_MEGABYTES = 20
MOST_PINS = 100
MOST_OPTIONS = 100
LONGEST_NAME = 80
LONGEST_NOTE = 500
LONGEST_MINUTE = 4000
LONGEST_PARAMETER = 8000  # a rule file in a link is the longest
Line = Annotated[str, Field(max_length=LONGEST_NAME)]
Note = Annotated[str, Field(max_length=LONGEST_NOTE)]
Minute = Annotated[str, Field(max_length=LONGEST_MINUTE)]


class ShownInput(Section):
    label: Words
    value: Words
    moved: Flag


class Result(Section):
    """A scenario's advice in the words that the room saw, so that it reads the same whatever changes later."""

    year: Year | None  # none where demo values stood in, or were typed over
    zone: Zone | None
    provenance: Provenance
    rule: Words
    answer_name: Words
    answer: Words
    rate_name: Words
    rate: Words
    sentence: Words
    warnings: tuple[Words, ...]
    inputs: dict[str, ShownInput]


class Item(Section):
    """Anything said about one stock and area."""

    stock: Slug
    unit: Slug | None = None
    place: Words  # their names, for a computer that lacks the stock
    time: Line = ""  # in UTC

    @property
    def about(self) -> tuple[str, str | None]:
        return self.stock, self.unit


class Pin(Item):
    id: Slug
    title: Line
    proposer: Line = ""
    note: Note = ""
    query: Annotated[dict[Line, Annotated[str, Field(max_length=LONGEST_PARAMETER)]], Field(max_length=600)]
    data: Slug  # a key of the record's `data`
    result: Result
    proposed: Words | None = None  # the figure that its proposer sent, where that is not the result's
    advice: dict[str, Any]  # as `pafdash advise --json` gave it
    version: Line  # of pafdash


class FloorOption(Item):
    id: Slug
    year: Year
    value: Annotated[Number, Field(ge=-100)]  # a TAC in tonnes or, with no quota, a change in effort in percent
    proposer: Line = ""
    note: Note = ""


class Decision(Item):
    pin: Slug | None = None
    decision: Minute = ""
    reasons: Minute = ""
    dissent: Minute = ""


class Record(Section):
    kind: Literal["pafdash meeting record"] = "pafdash meeting record"
    format: Annotated[int, Strict(), Field(ge=1, le=FORMAT_VERSION)] = FORMAT_VERSION
    title: Line = ""
    started: Line = ""
    pins: Annotated[tuple[Pin, ...], Field(max_length=MOST_PINS)] = ()
    options: Annotated[tuple[FloorOption, ...], Field(max_length=MOST_OPTIONS)] = ()
    decisions: Annotated[tuple[Decision, ...], Field(max_length=500)] = ()
    data: Annotated[dict[Slug, Snapshot], Field(max_length=MOST_PINS)] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        for pin in self.pins:
            require("pins.data", pin.data, (key for key, held in self.data.items() if held.id == pin.stock))
        for decision in self.decisions:
            require("decisions.pin", decision.pin, (pin.id for pin in self.pins if pin.about == decision.about))
        return self

    @property
    def empty(self) -> bool:
        return not (self.title or self.pins or self.options or self.decisions)

    def pins_about(self, about: tuple[str, str | None]) -> list[Pin]:
        return [pin for pin in self.pins if pin.about == about]

    def options_about(self, about: tuple[str, str | None]) -> list[FloorOption]:
        return [option for option in self.options if option.about == about]

    def decision_about(self, about: tuple[str, str | None]) -> Decision | None:
        return next((decision for decision in self.decisions if decision.about == about), None)

    def as_bytes(self) -> bytes:
        return self.model_dump_json().encode()


def parse_record(content: bytes) -> Record:
    not_one = Message("The file is damaged, or is not a meeting record.")
    try:
        found = json.loads(content)
        json.dumps(found, allow_nan=False, ensure_ascii=False).encode()  # it must be possible to save it again
    except (ValueError, RecursionError) as error:
        raise InputError(not_one) from error
    if not isinstance(found, dict) or found.get("kind") != KIND:
        raise InputError(not_one)
    check_format(found, FORMAT_VERSION)
    return validated(Record, found)
