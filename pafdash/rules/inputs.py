"""A rule's inputs: what each may be, where its value comes from, and how a typed one is read."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from pafdash.messages import NOT_A_PERCENTAGE, NUMBER, Format, InputError, Message, Wording, excerpt
from pafdash.packs.stock import Series
from pafdash.policy.expression import ALWAYS, MISSING, Expr, known, or_else, surely, variable, where
from pafdash.policy.lights import settled
from pafdash.policy.zones import ReferencePoints
from pafdash.tables.numbers import ambiguity, plain_number, readings

_Word = TypeVar("_Word", bound=str)

_GROUPED_BY_POINT = re.compile(r"[1-9]\d{0,2}\.\d\d0", re.ASCII)  # 12.500 may well mean 12500

NO_VALUE = "none"
OBSERVED = "observed:"  # prefixes the name under which an input's unmoved value is available

# Where the sandbox puts an input. An indicator's section is its group's id, and one with none is not settable.
MAIN = "@main"
RULE = "@rule"
WEIGHTS = "@weights"
FLIPS = "@flips"
OPTIONS = "@options"
AREAS = "@areas"
SETTINGS = "@settings"
AREA_RATES = "@area-rates"
EARLIER = "@earlier"
FLIP = "flip"  # one parameter lists the flipped indicators; each is the input `flip.<indicator>`


@dataclass(frozen=True, eq=False)
class Note:
    """Something to say while a condition holds. Its quantities may be expressions."""

    wording: Wording
    when: Expr = ALWAYS
    is_mild: bool = False  # as a flag, it informs and does not warn


@dataclass(frozen=True)
class Slider:
    """The part of an input's range that its slider covers. A typed value may lie beyond it."""

    low: float
    high: float
    stops: tuple[float, ...] = ()  # values that it must land on exactly, besides the reference points

    @property
    def span(self) -> tuple[float, float]:
        return self.low, self.high


@dataclass(frozen=True, eq=False)
class Input:
    name: str
    label: Wording
    section: str | None
    format: Format = NUMBER
    minimum: float = 0
    maximum: float = 1e9
    slider: Slider | None = None  # `slider_of` derives one where none is given
    default: float = math.nan
    series: Series | None = None  # gives the value in the years that it has, in place of `default`
    lag: int = 0  # takes its series from this many years before the scenario's
    fixed_year: int | None = None  # or always from this year
    per_survey: bool = False  # belongs to one survey, though no series gives it
    fallback: Expr | None = None  # what the rule uses, and a control shows, while there is no value
    stand_in: Expr | None = None  # its value until one is given, in place of any from its series
    whole: bool = False
    often_small: bool = False  # a percentage for which a typed 0.5 surely means 0.5%, and not a half
    record: tuple[float, float] | None = None  # the lowest and highest ever seen; a value beyond is flagged
    optional: bool = False  # may be set to no value
    zero_is_missing: bool = False
    choices: dict[str, Wording] = field(default_factory=dict)  # the value is a choice's position
    is_reading: bool = False  # picks between our readings of a paper, so it adds no figure of the user's
    meaning: Wording | None = None
    notes: tuple[Note, ...] = ()

    @cached_property
    def raw(self) -> Expr:
        return variable(self.name)

    @cached_property
    def value(self) -> Expr:
        if self.stand_in is not None:
            return or_else(self.raw, self.stand_in)
        return where(self.raw.equals(0), MISSING, self.raw) if self.zero_is_missing else self.raw

    @cached_property
    def observed(self) -> Expr:
        return variable(OBSERVED + self.name)

    @cached_property
    def moved(self) -> Expr:
        if self.stand_in is not None:
            return known(self.raw)
        return where(known(self.value), ~surely(self.value.equals(self.observed)), known(self.observed))

    @cached_property
    def off_record(self) -> Note | None:
        if self.record is None or self.is_simulated:
            return None
        low, high = self.record
        shown = self.format.beside(low, high)
        wording = Message(
            "{name}: {value} is outside the recorded range, {low} to {high}.",
            name=self.label,
            value=shown(self.value),
            low=self.format(low),
            high=self.format(high),
        )
        return Note(wording, self.moved & ((self.value < low) | (self.value > high)))

    @property
    def points(self) -> ReferencePoints | None:
        return self.series.reference_points if self.series else None

    @property
    def is_simulated(self) -> bool:
        """Whether it starts from a demo value."""
        return self.series is not None and self.series.provenance == "simulated"

    @property
    def yearly(self) -> bool:
        return self.per_survey or self.series is not None

    def year_for(self, scenario_year: int) -> int:
        return self.fixed_year or scenario_year - self.lag

    def observed_in(self, year: int) -> float:
        if self.series is None or self.stand_in is not None:
            return self.default
        return self.series.values.get(self.year_for(year), self.default)

    def read(self, text: str) -> float:
        """Read a value from a link or a command line."""
        word = text.strip().lower()
        if self.choices:
            return list(self.choices).index(read_choice(self.name, word, tuple(self.choices)))
        if self.optional and word == NO_VALUE:
            return math.nan
        if self.whole:
            return read_whole(self.name, text, int(self.minimum), int(self.maximum))
        if not self.format.decimals and not self.format.percent and _GROUPED_BY_POINT.fullmatch(word):
            problem = ambiguity(text, [float(word.replace(".", "")), float(word)]).message
            raise InputError(Message("{name}: {problem}", name=self.name, problem=problem))
        if (
            self.maximum == 1
            and not self.format.percent
            and any(1 < value <= 100 for value in readings(word.rstrip("% ")))
        ):
            raise InputError(Message("{name}: {problem}", name=self.name, problem=NOT_A_PERCENTAGE))
        return read_bounded(self.name, text, self.minimum, self.maximum, self.format.percent)

    def write(self, value: float) -> str:
        if self.choices:
            return list(self.choices)[int(value)]
        return NO_VALUE if math.isnan(value) else plain_number(value)


class _YearInput(Input):
    def observed_in(self, year: int) -> float:
        return year


SCENARIO_YEAR = _YearInput(":year", Message("Year"), None, per_survey=True)


def read_choice(name: str, text: str, choices: tuple[_Word, ...]) -> _Word:
    if (word := text.strip().lower()) not in choices:
        problem = Message("“{name}” is not one of: {choices}.", name=excerpt(text), choices=choices)
        raise InputError(Message("{name}: {problem}", name=name, problem=problem))
    return choices[choices.index(word)]


def read_bounded(name: Wording, text: str, minimum: float, maximum: float, percent: bool = False) -> float:
    """Read a number in a range. A fraction may also be written as a percentage, with its sign."""
    scale = 100 if percent and text.strip().endswith("%") else 1
    values = [settled(value / scale) for value in readings(text.strip()[:-1])] if scale > 1 else readings(text)
    possible = [value for value in values if minimum <= value <= maximum]
    if len(possible) == 1:
        return possible[0]
    problem = (
        ambiguity(text, readings(text)).message
        if possible and scale == 1
        else Message(
            "“{text}” is not a number from {minimum} to {maximum}.",
            text=excerpt(text),
            minimum=NUMBER(minimum),
            maximum=NUMBER(maximum),
        )
    )
    raise InputError(Message("{name}: {problem}", name=name, problem=problem))


def read_whole(name: Wording, text: str, minimum: int, maximum: int) -> int:
    if not (value := read_bounded(name, text, minimum, maximum)).is_integer():
        problem = Message("“{text}” is not a whole number.", text=excerpt(text))
        raise InputError(Message("{name}: {problem}", name=name, problem=problem))
    return int(value)


def slider_of(entry: Input) -> Slider:
    """The input's own slider, or else one that covers its series or twice its default, within its bounds."""
    if entry.slider:
        return entry.slider
    if entry.series:
        return _series_slider(entry.series, from_zero=entry.section == MAIN)
    reach = round_step(2 * abs(entry.default)) if entry.maximum > 1 and abs(entry.default) > 0 else 1
    return Slider(max(entry.minimum, -reach if entry.default < 0 else 0), min(entry.maximum, reach))


def _series_slider(series: Series, from_zero: bool) -> Slider:
    """Covers every value and reference point, with a margin, between round numbers."""
    entry = series.entry
    points = series.reference_points.points if series.reference_points else ()
    levels = [*series.values.values(), *points]
    low = min(levels, default=0.0)
    high = max(levels, default=1.0)
    margin = (high - low) / 8 or abs(high) / 8 or 1
    step = round_step((high - low + 2 * margin) / 10)
    start = 0 if from_zero and low >= 0 else math.floor((low - margin) / step) * step
    end = math.ceil((high + margin) / step) * step
    least = 10**-entry.decimals if entry.zero_is_missing and low > 0 else entry.minimum
    return Slider(round(max(start, least), 6), round(min(end, entry.maximum), 6))


def series_input(series: Series, section: str, /, **changes: Any) -> Input:
    """An input that starts from a series' value in the scenario's year."""
    entry = series.entry
    values = series.values.values()
    plain = Input(
        name=series.id,
        label=series.name,
        section=section,
        format=series.format,
        minimum=entry.minimum,
        maximum=entry.maximum,
        series=series,
        record=(min(values), max(values)) if values else None,
        zero_is_missing=entry.zero_is_missing,
        meaning=entry.meaning,
    )
    return replace(plain, **changes)


def hidden_input(series: Series, name: str = "") -> Input:
    """A series' value in the scenario's year, which nobody sets."""
    return Input(name or f"{series.id}:recorded", series.name, None, series=series)


def flip_input(series: Series) -> Input:
    label = Message("Treat more as better") if series.entry.more_is_worse else Message("Treat less as better")
    return Input(f"{FLIP}.{series.id}", label, FLIPS, maximum=1, default=0)


def round_step(rough: float) -> float:
    """The nearest of 1, 2 or 5 times a power of ten, at or above `rough`."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
