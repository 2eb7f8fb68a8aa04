"""How to write each part of a formula. A unit is shown only where the formula leaves no doubt of it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pafdash.messages import ROUND_RATE, Format
from pafdash.packs.rule_file import Described
from pafdash.rules.formulas.syntax import COMPARISONS, NAME, NEGATIVE, NUMBER, Part

FRACTION = "fraction"
RATIO = Format(4, trim=True)  # stands for a number that is known to have no unit
_DIGITS = 4
_KEEPS_ITS_FIRST = (NEGATIVE, "abs", "round", "lag", "mean", "median", "at", "mean_of_years")


def declared(entry: Described, value: float) -> Format | None:
    if entry.measure is None:
        return None
    if entry.measure.en == FRACTION:
        return ROUND_RATE
    return replace(by_size(value), measure=entry.measure)


def by_size(value: float) -> Format:
    """Four significant digits at this value, and never a zero for a number that is not one."""
    magnitude = math.floor(math.log10(abs(value))) if math.isfinite(value) and value else -1
    return Format(min(max(_DIGITS - 1 - magnitude, 0), 8), trim=True, boundaries=(0,))


def inferred(part: Part, names: Mapping[str, Format | None]) -> Format | None:
    """The format of a part's unit, from those of the names in it. None where the unit is not known."""
    if part.kind == NAME:
        return names[part.name]
    formats = [inferred(argument, names) for argument in part.arguments]
    match part.kind:
        case kind if kind in _KEEPS_ITS_FIRST:
            return formats[0]
        case "trend":
            return RATIO
        case "log":
            return RATIO if _is_ratio(formats[0]) else None
        case "exp":  # of a mean of logarithms, it would have their unit again
            return RATIO if _is_ratio(formats[0]) or _is_decay(part.arguments[0]) else None
        case "+" | "-" | "min" | "max" | "by_zone":
            return _shared(formats)
        case "ifelse":
            return _shared(formats[1:])
        case "line":
            return _shared(formats[2::2])
        case "steps":
            return _shared(formats[1::2])
        case "limit_change":
            return _shared(formats[:2])
        case "*":
            return _product(*formats)
        case "/":
            return _quotient(*formats)
    return None


def is_tonnes(format: Format | None) -> bool:
    return format is not None and _unit(format) == "t"


def of_arguments(part: Part, names: Mapping[str, Format | None], own: Format | None) -> list[Format | None]:
    """Each argument's format. One with no unit of its own takes that of whatever it must be comparable with."""
    count = len(part.arguments)
    formats = [inferred(argument, names) for argument in part.arguments]
    expected: list[Format | None] = [None] * count
    match part.kind:
        case "+" | "-" | "min" | "max" | "by_zone":
            expected = [own] * count
        case kind if kind in COMPARISONS:
            expected = [_shared(formats)] * count
        case "ifelse":
            expected = [None, own, own]
        case "line":
            expected = [formats[0], *[formats[0], own] * (count // 2)]
        case "steps":
            expected = [formats[0], own] * (count // 2)
        case "limit_change":
            return [own, own, ROUND_RATE, ROUND_RATE][:count]
    return [
        (expected[place] if argument.kind == NUMBER or not formats[place] else formats[place])
        for place, argument in enumerate(part.arguments)
    ]


def _unit(format: Format) -> str:
    return format.measure if isinstance(format.measure, str) else format.measure.en


def _is_ratio(format: Format | None) -> bool:
    return format is not None and (format is RATIO or format.percent)


def _is_decay(exponent: Part) -> bool:
    """Whether it starts with a minus sign, as in exp(-f) or exp(-f * years - m)."""
    while exponent.kind in ("-", "*", "/"):
        exponent = exponent.arguments[0]
    return exponent.kind == NEGATIVE


def _shared(formats: list[Format | None]) -> Format | None:
    """Things that are added or compared have one unit, unless they say otherwise."""
    found = [format for format in formats if format]
    return found[0] if len({_unit(format) for format in found}) == 1 else None


def _product(left: Format | None, right: Format | None) -> Format | None:
    if _is_ratio(left):
        return RATIO if _is_ratio(right) else right
    return left if _is_ratio(right) else None


def _quotient(top: Format | None, bottom: Format | None) -> Format | None:
    if _is_ratio(bottom):
        return RATIO if _is_ratio(top) else top
    return RATIO if top and bottom and _unit(top) == _unit(bottom) else None
