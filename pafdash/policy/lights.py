"""Traffic lights and percentile scores (Hardie, Covey and Cook 2018, "Traffic Light Indicators" and Appendix 1)."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from pafdash.messages import Message
from pafdash.policy.expression import Expr, Operand, constant, stepped, where

Colour = Literal["red", "yellow", "green"]
COLOURS: tuple[Colour, ...] = get_args(Colour)  # an expression gives a colour as its position here
RED, YELLOW, GREEN = range(len(COLOURS))

COLOUR_WORDS: dict[Colour | None, Message] = {
    "red": Message("red"),
    "yellow": Message("yellow"),
    "green": Message("green"),
    None: Message("no light"),
}

FEWEST_BASELINE_VALUES = 3


class Thresholds(NamedTuple):
    lower: float
    upper: float


def settled(value: float) -> float:
    """Drop floating-point dust, so that values which are equal on paper tie."""
    return float(f"{value:.12g}")


SCORE_THIRDS = Thresholds(settled(5 / 3), settled(7 / 3))  # the scale from 1 to 3, cut in three


def colour_name(code: float) -> Colour | None:
    return None if math.isnan(code) else COLOURS[int(code)]


def percentile_thresholds(baseline: Sequence[float], percentiles: tuple[float, float]) -> Thresholds:
    """Linearly interpolated percentiles of the baseline values; missing if there are too few to rank."""
    if len(baseline) < FEWEST_BASELINE_VALUES:
        return Thresholds(math.nan, math.nan)
    return Thresholds(*map(settled, np.percentile(baseline, percentiles)))


def colour(value: Expr, thresholds: Thresholds, more_is_worse: Operand = 0) -> Expr:
    """Red below the lower threshold and green above the upper, or the reverse. A tie is yellow."""
    rising = where(value < thresholds.lower, RED, where(value > thresholds.upper, GREEN, YELLOW))
    return where(constant(more_is_worse), GREEN - rising, rising)


def percentile_score(value: Expr, record: Sequence[float], more_is_worse: Operand = 0) -> Expr:
    """The share of the record that is no better than `value`, from 0 to 1."""
    shares = [count / len(record) for count in range(len(record) + 1)] if record else [math.nan]
    at_or_below = stepped(value, sorted(record), shares)
    at_or_above = stepped(-value, sorted(-entry for entry in record), shares)
    return where(constant(more_is_worse), at_or_above, at_or_below)
