"""Any rule's curve, read off its graph on the server: for a rule in force, and for one that is not yet saved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import Expr, constant
from pafdash.provenance import weakest
from pafdash.rules.formulas.binding import RATE_STEP
from pafdash.rules.inputs import slider_of
from pafdash.rules.presentation import Curve
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, value_axis
from pafdash.views.style import BLUE, MUTED, NAVY

_SAMPLES = 201
_TABLE_SAMPLES = 11
_HEADROOM = 1.55  # for the labels of the zones, the reference points and the year
_LOOKS = ({"color": NAVY, "width": 3}, {"color": "#b3561b", "width": 3, "dash": "dash"}, {"color": BLUE, "width": 2})
_UNLIMITED_LOOK = {"color": MUTED, "width": 2, "dash": "dot"}


@dataclass(frozen=True)
class _Line:
    name: Wording
    scenario: Scenario
    value: Expr
    look: Json


def curve_of(scenario: Scenario) -> Curve:
    """For a rule that has one."""
    curve = scenario.rule.presentation.curve
    assert curve
    return curve


def share_an_axis(first: Scenario, second: Scenario) -> bool:
    """Whether both rules give the same kind of figure, against the same input."""
    one, other = first.rule.presentation.curve, second.rule.presentation.curve
    return bool(one and other and one.axis.name == other.axis.name and one.format.percent == other.format.percent)


def levels_along(scenarios: Sequence[Scenario], samples: int = _SAMPLES, sharp: bool = True) -> Array:
    """Even steps along the first rule's axis, with every rule's corners.

    With `sharp`, there is a level on either side of each corner too, so that a jump is drawn upright.
    """
    found = [each.evaluate(corner) for each in scenarios for corner in curve_of(each).corners]
    corners = np.array([corner for corner in found if math.isfinite(corner)])
    low, high = slider_of(curve_of(scenarios[0]).axis).span
    high = max(high, 1.05 * corners.max(initial=high / 2))
    beside = [np.nextafter(corners, side) for side in (-math.inf, math.inf)] if sharp else []
    levels = np.unique(np.concatenate([np.linspace(low, high, samples), corners, *beside]))
    return levels[levels >= low]


def swept(scenario: Scenario, value: float | Expr, levels: Array) -> Array:
    """`value` at each level of the rule's axis, with every other input as it is. NaN where the rule gives none."""
    results = scenario.moving({curve_of(scenario).axis.name: levels}).array(constant(value))
    return np.broadcast_to(results, levels.shape)


def curves_chart(_: Translator, chart_id: str, scenarios: Sequence[Scenario]) -> Chart:
    """The rules must `share_an_axis`. A lone rule whose limits move it is also drawn without them."""
    first = scenarios[0]
    curve = curve_of(first)
    axis = curve.axis
    levels = levels_along(scenarios)
    lines = _lines(scenarios, levels)
    heights = [swept(line.scenario, line.value, levels) for line in lines]
    highest = np.fmax.reduce(np.concatenate([[curve.removal_reference or 0], *heights]))
    x_title = with_measure(axis.label, axis.format)
    y_title = None if curve.format.percent else with_measure(Message("TAC"), curve.format)
    drawing = Drawing(
        _,
        value_axis(_, x_title, (levels[0], levels[-1]), showgrid=False),
        value_axis(_, y_title, (0, _HEADROOM * highest or 1), percent=curve.format.percent),
    )
    if axis.points:
        drawing.zones("x", axis.points, axis.format)
    for line, height in zip(lines, heights, strict=True):
        with_gaps = [value if math.isfinite(value) else None for value in height.tolist()]
        drawing.trace(levels.tolist(), with_gaps, mode="lines", line=line.look, cliponaxis=False)
        if len(lines) > 1:
            drawing.label_trace(line.name, line.look["color"], tied=True)  # since rules share long stretches
    _mark_this_year(drawing, first)
    if curve.removal_reference:
        drawing.removal_reference(curve.removal_reference, curve.removal_reference)
    provenance = weakest(each.provenance for each in scenarios)
    figure = drawing.finish(provenance)
    notes = [Message("All other figures are held as they were in {year}.", year=first.year)]
    if any(np.isnan(height).any() for height in heights):
        notes.append(Message("Where there is no line, the rule gives no figure."))
    sources = [each.rule.source for each in scenarios]
    return Chart(chart_id, curve.title, figure, _table(scenarios, lines, x_title), provenance, sources, notes)


def _lines(scenarios: Sequence[Scenario], levels: Array) -> list[_Line]:
    lines = [
        _Line(each.rule.name, each, curve_of(each).rates[0], _LOOKS[place % len(_LOOKS)])
        for place, each in enumerate(scenarios)
    ]
    first = scenarios[0]
    if len(lines) == 1 and first.rule.file and RATE_STEP in first.rule.file.steps:
        own_rate = first.rule.values[RATE_STEP]
        if not np.allclose(swept(first, own_rate, levels), swept(first, lines[0].value, levels), equal_nan=True):
            lines.append(_Line(Message("Before its limits"), first, own_rate, _UNLIMITED_LOOK))
    return lines


def _mark_this_year(drawing: Drawing, scenario: Scenario) -> None:
    curve = curve_of(scenario)
    level = scenario.evaluate(curve.axis.value)
    height = scenario.evaluate(curve.rates[0])
    if not math.isfinite(level + height):
        return
    ring = {"size": 16, "color": "white", "line": {"color": NAVY, "width": 3}}
    drawing.trace([level], [height], mode="markers", marker=ring, cliponaxis=False)
    drawing.label(scenario.year, level, height, NAVY, bold=True)


def _table(scenarios: Sequence[Scenario], lines: Sequence[_Line], x_title: Wording) -> DataTable:
    curve = curve_of(scenarios[0])
    levels = levels_along(scenarios, _TABLE_SAMPLES, sharp=False)
    columns = [map(curve.format, swept(line.scenario, line.value, levels).tolist()) for line in lines]
    rows = list(zip(map(curve.axis.format.bare(), levels.tolist()), *columns, strict=True))
    return DataTable([x_title, *(with_measure(line.name, curve.format) for line in lines)], rows)
