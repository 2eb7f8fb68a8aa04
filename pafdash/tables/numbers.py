"""Reads a number written the English or the French way, and never guesses between the two."""

import math
import re

from pafdash.messages import InputError, Message, excerpt

_LONGEST = 64
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_SPACE_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", re.ASCII)
_POINT_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)


def readings(text: str) -> list[float]:
    """Every finite number that `text` could mean: none, one, or two for the likes of `14,558`.

    A point is always a decimal point, so a link means the same in both languages.
    """
    if len(text) > _LONGEST:
        return []
    text = " ".join(text.split()).replace("−", "-")
    if _SPACE_GROUPS.fullmatch(text):
        text = text.replace(" ", "")
    spellings = [text.replace(",", "")] if _COMMA_GROUPS.fullmatch(text) else []
    spellings.append(text.replace(",", "."))
    values = [float(spelling) + 0.0 for spelling in spellings if _PLAIN.fullmatch(spelling)]  # + 0.0 clears −0
    return [value for value in values if math.isfinite(value)]


def shows_decimal_point(text: str) -> bool:
    """Whether this is a number whose point cannot be grouping thousands."""
    return "." in text and bool(readings(text)) and not _POINT_GROUP.fullmatch(text)


def shows_decimal_comma(text: str) -> bool:
    """Whether this is a number whose comma cannot be grouping thousands."""
    return "," in text and bool(readings(text)) and not _COMMA_GROUPS.fullmatch(text)


def read_number(text: str, points_may_group: bool = False, decimal_commas: bool = False) -> float:
    values = readings(text)[-1:] if decimal_commas else readings(text)
    if points_may_group and _POINT_GROUP.fullmatch(text):
        values.insert(0, float(text.replace(".", "")))
    if not values:
        raise InputError(Message("“{text}” is not a number.", text=excerpt(text)))
    if len(values) > 1:
        raise ambiguity(text, values)
    return values[0]


def ambiguity(text: str, values: list[float]) -> InputError:
    return InputError(
        Message(
            "“{text}” could mean {first} or {second}. Write the one that you mean.",
            text=excerpt(text),
            first=plain_number(values[0]),
            second=plain_number(values[1]),
        )
    )


def plain_number(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")
