"""A week's harvest rate and the effort that it takes, with three derivatives in ln F."""

import math
from typing import NamedTuple

import numpy as np

from pafdash.estimators.contract import Array

_BEND = math.sqrt(1 + 0.3**2 / 4)  # Eq. 6b, with γ = 0.3


class CatchCurve(NamedTuple):
    """A function's values and its first three derivatives, in arrays of one shape."""

    value: Array
    first: Array
    second: Array
    third: Array

    def through(self, outer: "CatchCurve") -> "CatchCurve":
        """The chain rule, where `outer` is a function and its derivatives at this curve's value."""
        _, first, second, third = self
        return CatchCurve(
            outer.value,
            outer.first * first,
            outer.second * first * first + outer.first * second,
            (outer.third * first * first + 3 * outer.second * second) * first + outer.first * third,
        )


def _exponential(exponent: Array) -> CatchCurve:
    return CatchCurve(*[np.exp(exponent)] * 4)


def _log_of_line(value: Array, slope: float) -> CatchCurve:
    ratio = slope / value
    return CatchCurve(np.log(value), ratio, -ratio * ratio, 2 * ratio * ratio * ratio)


def log_harvest_rate(log_f: Array, weekly_m: float) -> CatchCurve:
    """Eq. 2: ln H = ln F + ln(1 − e^−Z) − ln Z, where Z = F + `weekly_m`. It keeps the shape of `log_f`."""
    fishing = _exponential(log_f)
    total = fishing.value + weekly_m
    odds = 1 / np.expm1(total)  # of surviving the week
    # ln(1 − e^−Z), and its derivatives in Z.
    dying = np.array([-np.log1p(odds), odds, -odds * (1 + odds), odds * (1 + odds) * (1 + 2 * odds)])
    share = fishing.through(CatchCurve(*(dying - _log_of_line(total, 1))))
    return share._replace(value=share.value + log_f, first=share.first + 1)


def log_relative_effort(log_rate: CatchCurve, saturation: str) -> CatchCurve:
    """ln(E ÷ Emax), by Eq. 7a (Poisson), 7b (hockey-stick) or 7c."""
    if saturation == "none":
        return log_rate
    rate = log_rate.through(_exponential(log_rate.value))
    if saturation == "poisson":
        escaping = _log_of_line(1 - rate.value, -1)._replace(value=np.log1p(-rate.value))
        effort = rate.through(CatchCurve(*(-part for part in escaping)))
        return effort.through(_log_of_line(effort.value, 1))
    # Eq. 7b as printed loses its digits at a small H. It equals 2H(s − H) ÷ (1 + s − 2H), where s = √(1 + γ²/4).
    numerator = _log_of_line(2 * (_BEND - rate.value), -2)
    denominator = _log_of_line(1 + _BEND - 2 * rate.value, -2)
    excess = np.subtract(numerator, denominator)
    return CatchCurve(*np.add(log_rate, rate.through(CatchCurve(*excess))))
