"""What is refused, and what is only queried, before a figure is saved."""

from collections.abc import Collection
from datetime import date

from pafdash.advice.layers import observation_of
from pafdash.messages import NUMBER, InputError, Message, Wording
from pafdash.packs.changes import SavedValue
from pafdash.packs.stock import Stock

# A figure is far when it is this many times the record's highest, or as many times under its lowest.
_FAR_VALUE = 2
_FAR_POINT = 10


def check_value(stock: Stock, value: SavedValue) -> None:
    """Raises `InputError` for a figure that is in the future, impossible, or simulated among real ones."""
    if value.year > date.today().year + 1:
        raise InputError(Message("{year} is in the future.", year=value.year))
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
        value=NUMBER(value),
        low=NUMBER(low),
        high=NUMBER(high),
    )


def far_point(name: Wording, point: float, record: Collection[float]) -> Message | None:
    """A stock may never have come near its reference points, so only a gap of ten times is queried."""
    positive = [value for value in record if value > 0]
    if not positive or min(positive) / _FAR_POINT <= point <= _FAR_POINT * max(positive):
        return None
    return Message(
        "{name}: {value} is far outside the series, which runs from {low} to {high}. Check its unit.",
        name=name,
        value=NUMBER(point),
        low=NUMBER(min(record)),
        high=NUMBER(max(record)),
    )
