"""Solves the rule backwards: the stock level that would justify a TAC or a removal rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pafdash.advice.analysis.following import along_axis
from pafdash.advice.scenario import Scenario
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import Expr
from pafdash.rules.inputs import slider_of
from pafdash.rules.presentation import Link

_SLIDER_LENGTHS = 3  # how far past anything on record the search goes
_GRID = 1000


@dataclass(frozen=True)
class Justification:
    level: float | None  # the lowest at which the rule gives at least the target
    result: float  # what the rule gives there or, with no such level, the most that it gives
    searched_to: float


def justifying_level(scenario: Scenario, output: Expr, target: float, links: Sequence[Link]) -> Justification:
    """Search levels as they are shown, so that the answer gives its result when typed back in."""
    curve = scenario.rule.presentation.curve
    assert curve
    axis = curve.axis
    scale = 10**axis.format.decimals
    top = min(max(slider_of(axis).high * _SLIDER_LENGTHS, scenario.values[axis.name]), axis.maximum)
    # A rule need not rise everywhere, so scan for the first crossing rather than bisect.
    levels = [scenario.evaluate(corner / curve.scale) for corner in curve.corners]
    on_corners = [round(level * scale) + side for level in levels if math.isfinite(level) for side in (-1, 0, 1)]
    low = math.ceil(axis.minimum * scale)
    high = math.floor(top * scale)
    while True:
        ticks: Array = np.unique(np.clip(np.append(np.linspace(low, high, _GRID).round(), on_corners), low, high))
        results = np.broadcast_to(along_axis(scenario, ticks / scale, links).array(output), ticks.shape)
        enough = results >= target * (1 - 1e-12)
        if not enough.any():
            return Justification(None, float(np.fmax.reduce(results)), top)
        first = int(enough.argmax())
        if first == 0 or ticks[first] - ticks[first - 1] <= 1:
            return Justification(float(ticks[first] / scale), float(results[first]), top)
        low = int(ticks[first - 1])
        high = int(ticks[first])
