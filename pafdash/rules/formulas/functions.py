"""What each operator and function of a formula does. `docs/rules.md` lists them for authors."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from pafdash.policy.expression import (
    ALWAYS,
    MISSING,
    Expr,
    exp,
    floor,
    known,
    linear,
    log,
    maximum,
    minimum,
    power,
    surely,
    total,
    where,
)
from pafdash.policy.zones import CRITICAL, HEALTHY
from pafdash.rules.formulas.syntax import NEGATIVE

_Item = TypeVar("_Item")

MANY = 200
LONGEST_WINDOW = 50
_DUST = 1e-15  # as a share of a number: what can keep 1.005 × 100 from reaching its half


@dataclass(frozen=True)
class Time:
    """A year, as so many before the scenario's or before a fixed one."""

    lag: int = 0
    fixed_year: int | None = None

    def earlier(self, years: int) -> "Time":
        return Time(self.lag + years) if self.fixed_year is None else Time(fixed_year=self.fixed_year - years)


NOW = Time()


@dataclass(frozen=True)
class Function:
    usage: str
    counts: Sequence[int]  # of arguments that it takes
    apply: Callable[..., Expr]
    # For a function of a formula in other years. Its further arguments are whole numbers, from which this gives those
    # years, earliest first. `apply` then takes the formula's value in each.
    times: Callable[..., list[Time]] | None = None


def _true(value: Expr) -> Expr:
    return ~value.equals(0)


def _mean(*values: Expr) -> Expr:
    return total(values) / len(values)


def _median(*values: Expr) -> Expr:
    """Sorted by exchanges, since a graph cannot branch on its inputs."""
    ordered = list(values)
    for last in range(len(ordered) - 1, 0, -1):
        for place in range(last):
            pair = ordered[place : place + 2]
            ordered[place : place + 2] = minimum(*pair), maximum(*pair)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def _trend(*values: Expr) -> Expr:
    """The least-squares slope of ln x on the year. Measured from the first year, a level series gives exactly zero."""
    years = [place - (len(values) - 1) / 2 for place in range(len(values))]
    first = log(values[0])
    products = (year * (log(value) - first) for year, value in zip(years, values, strict=True))
    return total(products) / sum(year**2 for year in years)


def round_half_up(value: Expr, digits: int = 0) -> Expr:
    scale = 10.0 ** abs(digits)
    scaled = value * scale if digits >= 0 else value / scale
    whole = floor(scaled + 0.5 + minimum(_DUST * abs(scaled), 1e-6))
    return whole / scale if digits >= 0 else whole * scale


def edges_of(arguments: Sequence[_Item], kind: str) -> Sequence[_Item]:
    """The arguments of `line` or `steps` that are places along x."""
    return arguments[1::2] if kind == "line" else arguments[2::2]


def in_order(edges: Sequence[Expr]) -> Expr:
    return minimum(ALWAYS, *(low < high for low, high in pairwise(edges)))


def _line(value: Expr, *corners: Expr) -> Expr:
    points = list(zip(corners[::2], corners[1::2], strict=True))
    return where(in_order(corners[::2]), linear(value, points), MISSING)


def _steps(value: Expr, first: Expr, *rest: Expr) -> Expr:
    result = first
    for edge, level in zip(rest[::2], rest[1::2], strict=True):
        result = where(value >= edge, level, result)
    return where(in_order(rest[::2]), result, MISSING)


def _by_zone(zone: Expr, critical: Expr, cautious: Expr, healthy: Expr) -> Expr:
    return where(zone.equals(CRITICAL), critical, where(zone.equals(HEALTHY), healthy, cautious))


def _limit_change(tac: Expr, previous: Expr, down: Expr, up: Expr | None = None) -> Expr:
    """A closure is never held open, nor the year after one held shut. A negative TAC is left to be caught as one."""
    up = down if up is None else up
    held = minimum(maximum(tac, previous * (1 - down)), previous * (1 + up))
    applies = surely(previous > 0) & (tac > 0)
    return where(applies, where(are_fractions(down, up), held, MISSING), tac)


def are_fractions(down: Expr, *up: Expr) -> Expr:
    """Whether limits on change make sense. A fall of 15 is 15% mistyped, and would silently be no limit."""
    return (minimum(down, *up) >= 0) & (down <= 1)


def _window(now: Time, years: int) -> list[Time]:
    return [now.earlier(lag) for lag in reversed(range(years))]


def _fixed(_now: Time, first: int, last: int | None = None) -> list[Time]:
    return [Time(fixed_year=year) for year in range(first, (last or first) + 1)]


def finite(value: Expr) -> Expr:
    """Missing in place of an overflow."""
    return where(known(value - value), value, MISSING)


OPERATORS: dict[str, Callable[..., Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
    NEGATIVE: operator.neg,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": Expr.equals,
    "!=": lambda left, right: ~left.equals(right),
    "and": lambda *values: minimum(*map(_true, values)),
    "or": lambda *values: maximum(*map(_true, values)),
    "not": lambda value: value.equals(0),
}
FUNCTIONS = {
    "min": Function("min(a, b, …)", range(2, MANY), minimum),
    "max": Function("max(a, b, …)", range(2, MANY), maximum),
    "abs": Function("abs(x)", [1], abs),
    "exp": Function("exp(x)", [1], exp),
    "log": Function("log(x)", [1], log),
    "sqrt": Function("sqrt(x)", [1], lambda value: power(value, 0.5)),
    "round": Function("round(x, digits)", [1, 2], round_half_up),
    "ifelse": Function("ifelse(condition, a, b)", [3], where),
    "line": Function("line(x, x1, y1, x2, y2, …)", range(5, MANY, 2), _line),
    "steps": Function("steps(x, y0, x1, y1, x2, y2, …)", range(4, MANY, 2), _steps),
    "by_zone": Function("by_zone(critical, cautious, healthy)", [3], _by_zone),
    "limit_change": Function("limit_change(tac, previous, down, up)", [3, 4], _limit_change),
    "lag": Function("lag(x, n)", [2], lambda value: value, lambda now, years: [now.earlier(years)]),
    "mean": Function("mean(x, n)", [2], _mean, _window),
    "median": Function("median(x, n)", [2], _median, _window),
    "trend": Function("trend(x, n)", [2], _trend, _window),
    "at": Function("at(x, year)", [2], lambda value: value, _fixed),
    "mean_of_years": Function("mean_of_years(x, first, last)", [3], _mean, _fixed),
}
OVER_YEARS = frozenset(name for name, function in FUNCTIONS.items() if function.times)
