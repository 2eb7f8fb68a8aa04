"""A meeting record: format 2, whose stocks may be packs of format 3. `docs/meetings.md` describes it."""

import json
from typing import Annotated, Any, Final, Literal, Self

from pydantic import Field, Strict, model_validator

from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message, Text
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
Place = tuple[str, str | None]  # the ids of a stock and a unit
FigureKind = Literal["tac", "effort"]
BY_RULE: Final = "rule"


class ShownInput(Section):
    label: Words
    value: Words
    moved: Flag
    derived: Flag = False  # it was left empty, so it follows from the others


class Result(Section):
    """A scenario's advice in the words that the room saw, so that it reads the same whatever changes later."""

    year: Year | None  # none where demo values stood in, or were typed over
    zone: Zone | None
    provenance: Provenance
    rule: Words
    in_force: Flag = True  # its rule, as far as the stock said
    answer_name: Words
    answer: Words
    rate_name: Words
    rate: Words
    sentence: Words
    warnings: tuple[Words, ...]
    inputs: dict[str, ShownInput]


class Figure(Section):
    """Something that a committee can decide."""

    kind: FigureKind
    value: Number  # a TAC in tonnes, or a change in effort in percent
    shown: Words

    @property
    def key(self) -> str:
        """By which a form names it."""
        return f"{self.kind}:{self.value:.10g}"


class OptionRow(Section):
    label: Words
    figure: Figure
    cells: tuple[Words, ...]


class OptionTable(Section):
    """Options with their risks, in the words that the room saw, and the scenario that they were weighed in."""

    basis: Words  # its year, its rule and any inputs that were moved
    digest: Line  # of its data
    answer_name: Words
    answer: Words  # the rule's
    zone: Zone | None
    provenance: Provenance
    private: Flag = False  # it comes from a refit
    reworked: Flag = False  # the record did not keep it, so it has been worked out again
    headings: tuple[Words, ...]
    rows: Annotated[tuple[OptionRow, ...], Field(min_length=1)]
    notes: tuple[Words, ...] = ()

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if any(len(row.cells) != len(self.headings) for row in self.rows):
            raise InputError(Message("The file is damaged."))
        return self

    @property
    def scenario(self) -> tuple[object, ...]:
        """Equal for two tables whose rows can be compared."""
        return self.basis, self.digest, self.answer, self.headings

    def only(self, shown: Text) -> Self | None:
        """With just the row for this figure, if it has one."""
        rows = tuple(row for row in self.rows if row.figure.shown == shown)
        return self.model_copy(update={"rows": rows[-1:]}) if rows else None

    def as_reworked(self) -> Self:
        return self.model_copy(update={"reworked": True})


class PinnedPlan(Section):
    """An outlook's plan, in the words that the room saw."""

    query: Annotated[dict[Line, Annotated[str, Field(max_length=LONGEST_PARAMETER)]], Field(max_length=50)]
    sentence: Words
    figures: tuple[tuple[Words, Words], ...]  # each after its name
    warnings: tuple[Words, ...]
    provenance: Provenance


class Item(Section):
    """Anything said about one stock and area."""

    stock: Slug
    unit: Slug | None = None
    place: Words  # their names, for a computer that lacks the stock
    time: Line = ""  # in UTC

    @property
    def about(self) -> Place:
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
    figure: Figure | None = None  # the same as a number, where it is one
    options: OptionTable | None = None  # the usual ones, and the proposer's
    plan: PinnedPlan | None = None
    advice: dict[str, Any]  # as `pafdash advise --json` gave it
    version: Line  # of pafdash


class FloorOption(Item):
    id: Slug
    year: Year
    value: Annotated[Number, Field(ge=-100)]  # a TAC in tonnes or, with no quota, a change in effort in percent
    proposer: Line = ""
    note: Note = ""
    figure: Figure | None = None
    risks: OptionTable | None = None  # in the scenario that it was added from


class Decision(Item):
    pin: Slug | None = None
    figure: Figure | Literal["rule"] | None = None  # with none, it is the one that its pin put forward
    risks: OptionTable | None = None  # of a figure of its own
    decision: Minute = ""
    reasons: Minute = ""
    dissent: Minute = ""


class Amendment(Section):
    """The open record's title and decisions, as they stand since a whole version of it was saved."""

    amends: Annotated[int, Strict(), Field(ge=1, lt=10**6)]  # that version's number
    kind: Literal["pafdash meeting record"] = "pafdash meeting record"
    format: Literal[2] = 2  # so that an earlier pafdash asks to be upgraded
    started: Line
    title: Line
    decisions: tuple[Decision, ...]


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

    @property
    def places(self) -> dict[Place, Text]:
        """The name of each stock and area that it has anything about, in the order in which they came up."""
        items: list[Item] = [*self.pins, *self.options, *self.decisions]
        return {item.about: item.place for item in sorted(items, key=lambda item: item.time)}

    def pins_about(self, about: Place) -> list[Pin]:
        return [pin for pin in self.pins if pin.about == about]

    def options_about(self, about: Place) -> list[FloorOption]:
        return [option for option in self.options if option.about == about]

    def decision_about(self, about: Place) -> Decision | None:
        return next((decision for decision in self.decisions if decision.about == about), None)

    def chosen_pin(self, about: Place) -> Pin | None:
        decision = self.decision_about(about)
        return next((pin for pin in self.pins if decision and pin.id == decision.pin), None)

    def amended(self, amendment: Amendment) -> Self:
        """A decision whose pin is not here keeps its words, and any figure of its own."""
        pins = {pin.id for pin in self.pins}
        decisions = tuple(
            each if each.pin in pins else each.model_copy(update={"pin": None}) for each in amendment.decisions
        )
        return self.model_copy(update={"format": amendment.format, "title": amendment.title, "decisions": decisions})

    def as_bytes(self) -> bytes:
        """One of format 1, which has not been changed since it was read, gains none of the later keys."""
        return self.model_dump_json(exclude_unset=self.format == 1).encode()


def parse_record(content: bytes) -> Record:
    return validated(Record, _loaded(content))


def parse_version(content: bytes) -> Record | Amendment:
    """One of the files in which the open record is kept."""
    found = _loaded(content)
    return validated(Amendment, found) if "amends" in found else validated(Record, found)


def _loaded(content: bytes) -> dict[str, Any]:
    not_one = Message("The file is damaged, or is not a meeting record.")
    try:
        found = json.loads(content)
        json.dumps(found, allow_nan=False, ensure_ascii=False).encode()  # it must be possible to save it again
    except (ValueError, RecursionError) as error:
        raise InputError(not_one) from error
    if not isinstance(found, dict) or found.get("kind") != KIND:
        raise InputError(not_one)
    check_format(found, FORMAT_VERSION)
    return found
