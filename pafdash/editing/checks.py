"""What is refused, and what is only queried, before a figure is saved."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from statistics import median

from pafdash.advice.layers import observation_of
from pafdash.messages import NUMBER, ROUND_RATE, Format, InputError, Message, Quantity, Text, Wording
from pafdash.packs.changes import SavedValue
from pafdash.packs.stock import Stock
from pafdash.rules.inputs import read_bounded
from pafdash.tables.numbers import readings
from pafdash.tables.problems import Question, about

# A figure is far when it is this many times the record's highest, or as many times under its lowest.
_FAR_VALUE = 2
_FAR_POINT = 10
# With no record to trust, a far figure must also be a leap from its neighbours.
_LEAP = 5
_OTHER_UNIT = 100  # no stock changes so many times over in a year
_FEWEST_OTHERS = 3
_LEAST_RATE = 0.001


def check_year(year: int) -> None:
    """Next year is allowed, since its TAC or its forecast may be known."""
    if year > date.today().year + 1:
        raise InputError(Message("{year} is in the future.", year=year))


def check_value(stock: Stock, value: SavedValue) -> None:
    """Raises `InputError` for a figure that is in the future, impossible, or simulated among real ones."""
    check_year(value.year)
    if value.value is None or value.series not in stock.manifest.series:
        return
    observation_of(stock.manifest, value)
    if value.simulated and stock.units[value.unit].series[value.series].provenance != "simulated":
        raise InputError(Message("A series cannot mix simulated and real values."))


def far_value(name: Wording, value: float, record: Collection[float]) -> Message | None:
    """Pounds for kilograms is the smallest usual slip, at 2.2 times."""
    low = min(record)
    high = max(record)
    least = low / _FAR_VALUE if low > 0 else low - (high - low) / 2
    most = max(_FAR_VALUE * high, high + (high - low) / 2)
    if low <= value <= high or least < value < most:
        return None
    return Message(
        "{name}: {value} is far outside the usual range, {low} to {high}. Check its unit.",
        name=name,
        value=readable(value),
        low=readable(low),
        high=readable(high),
    )


def readable(value: float, measure: Text | str = "", fewest_decimals: int = 1) -> Quantity:
    """To three or four figures, and all of its whole digits: a fit's figure has more decimals than anyone needs."""
    magnitude = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    decimals = (3 if magnitude >= 0 else 2) - magnitude
    return Format(min(max(decimals, fewest_decimals), NUMBER.decimals), measure, trim=True)(value)


def far_years(name: Wording, record: Mapping[int, float], points: Collection[float]) -> Iterator[Message]:
    """`far_value` for a stock's whole new series, in which each year has only the others to be judged by."""
    years = sorted(record)
    for place, year in enumerate(years):
        value = record[year]
        others = [record[other] for other in years if other != year]
        beside = [record[other] for other in years[max(place - 1, 0) : place + 2] if other != year]
        leaps = all(max(value, other) >= _LEAP * min(value, other) for other in beside)
        if leaps and len(others) >= _FEWEST_OTHERS and (doubt := far_value((name, year), value, [*others, *points])):
            yield doubt
            return
    positive = [year for year in years if record[year] > 0]
    for before, year in pairwise(positive):  # a run of years in another unit
        if not 1 / _OTHER_UNIT < record[year] / record[before] < _OTHER_UNIT:
            yield _leap(name, record, before, year)


def far_masses(name: Wording, record: Mapping[int, float]) -> Iterator[Message]:
    """A fishery may open or close overnight, so a catch is queried only where it leaps far above its usual level."""
    positive = [year for year in sorted(record) if record[year] > 0]
    for before, year in pairwise(positive):
        low, high = sorted((record[before], record[year]))
        if high > _OTHER_UNIT * max(low, median(record[each] for each in positive)):
            yield _leap(name, record, before, year)
            return


def _leap(name: Wording, record: Mapping[int, float], before: int, year: int) -> Message:
    problem = Message(
        "It goes from {old} in {before} to {new} in {year}. Check its unit.",
        old=readable(record[before]),
        before=before,
        new=readable(record[year]),
        year=year,
    )
    return about(name, problem)


def ask_to_confirm(doubts: Sequence[Message], answer: str) -> None:
    """Raises a `Question` with every doubt, since one answer accepts them all."""
    if not doubts or answer.strip().lower() == "yes":
        return
    listed = doubts[0]
    for doubt in doubts[1:10]:
        listed = Message("{first}\n{rest}", first=listed, rest=doubt)
    problem = Message("{problem} Correct it, or confirm it.", problem=listed)
    raise Question(problem, "confirm", {"yes": Message("It is right")})


def read_removal_rate(name: str, text: str) -> float:
    """A fraction, from `20%`, `20` or `0.2`. A bare 1 could be either, so it raises a `Question`."""
    bare = readings(text)
    if 1 in bare:
        problem = Message(
            "“{text}” could mean {first} or {second}.", text="1", first=ROUND_RATE(0.01), second=ROUND_RATE(1)
        )
        raise Question(about(name, problem), "removal_reference", {"1%": ROUND_RATE(0.01), "100%": ROUND_RATE(1)})
    is_percent = bool(bare) and min(bare) > 1
    return read_bounded(name, f"{text}%" if is_percent else text, _LEAST_RATE, 1, percent=True)


def far_point(name: Wording, point: float, record: Collection[float]) -> Message | None:
    """A stock may never have come near its reference points, so only a gap of ten times is queried."""
    positive = [value for value in record if value > 0]
    if not positive or min(positive) / _FAR_POINT <= point <= _FAR_POINT * max(positive):
        return None
    return Message(
        "{name}: {value} is far outside the series, which runs from {low} to {high}. Check its unit.",
        name=name,
        value=readable(point),
        low=readable(min(record)),
        high=readable(max(record)),
    )
