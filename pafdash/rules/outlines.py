"""Reads a one-axis rule off its graph as a table of corners: to draw it, to copy it, and to simulate it quickly."""

import math
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pafdash.policy.evaluation import Array, Evaluation
from pafdash.policy.expression import variable
from pafdash.policy.line_table import line_table
from pafdash.policy.rate_curves import Shape, with_closure
from pafdash.rules.custom import Corners
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.rules.rule import Outline

_LEVEL = variable("level")
_TAC = variable("tac")


def rate_table(outline: Outline, values: Mapping[str, float], rising: bool = False) -> tuple[Array, Array]:
    """Biomasses and rates that `numpy.interp` turns back into the rule exactly, jumps included."""
    shape = with_closure(outline.open_shape, outline.closure.value)
    levels = _levels(shape, values)
    return levels, _rates(shape, {**values, outline.trend.name: float(rising)}, levels)


def copied_corners(outline: Outline, values: Mapping[str, float]) -> Corners:
    """The rule without its closure, as a user's rule. A jump becomes a rise over one tonne, at falling recruitment."""
    shape = outline.open_shape
    falling = {**values, outline.trend.name: 0.0}
    corners = _corners(shape, values)
    jumps = np.abs(_rates(shape, falling, np.nextafter(corners, math.inf)) - _rates(shape, falling, corners)) > 1e-9
    levels = np.union1d(corners, corners[jumps] + 1)
    return tuple(zip(levels.tolist(), _rates(shape, falling, levels).round(10).tolist(), strict=True))


def decider(outline: Outline, values: Mapping[str, float]) -> Callable[[Array, NDArray[np.bool_], Array], Array]:
    """The rule and its limits, on every draw at once."""
    shape = with_closure(outline.open_shape, outline.closure.value)
    levels = _levels(shape, values)
    trends = np.array([[0.0], [1.0]] if outline.uses_trend else [[0.0]])  # falling, then rising
    rates = _rates(shape, {**values, outline.trend.name: trends}, levels)
    table = line_table(levels, np.broadcast_to(rates, (len(trends), len(levels))))
    limits = outline.limits
    evaluate = Evaluation(values)
    limited = not (math.isnan(evaluate(limits.max_change)) and math.isnan(evaluate(limits.max_tac_t)))
    within_limits = limits.apply(_TAC, _LEVEL) if limited else _TAC

    def decide(survey_t: Array, rising: NDArray[np.bool_], last_tac_t: Array) -> Array:
        tac_t = table.at(survey_t, rising if outline.uses_trend else None) * survey_t
        if not limited:
            return tac_t
        return Evaluation({**values, PREVIOUS_TAC: last_tac_t, "level": survey_t, "tac": tac_t}).array(within_limits)

    return decide


def _corners(shape: Shape, values: Mapping[str, float]) -> Array:
    return np.unique([level for level in map(Evaluation(values), shape.corners) if math.isfinite(level)])


def _levels(shape: Shape, values: Mapping[str, float]) -> Array:
    """Each corner, and the very next number, where the rate may have jumped."""
    corners = _corners(shape, values)
    return np.union1d(corners, np.nextafter(corners, math.inf))


def _rates(shape: Shape, values: Mapping[str, ArrayLike], levels: Array) -> Array:
    return Evaluation({**values, "level": levels}).array(shape.rate(_LEVEL))
