"""The sandbox's curve, as the scenario has it. `assets/curve.js` draws its named traces again after each move."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pafdash.advice.analysis.following import along_axis
from pafdash.advice.analysis.hindsight import hindsight
from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.policy.evaluation import Array, json_number
from pafdash.policy.expression import depends_on
from pafdash.rules.inputs import slider_of
from pafdash.rules.presentation import Curve, Link
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, value_axis
from pafdash.views.figures.rule_curves import curve_of
from pafdash.views.style import BLUE, GREY, MUTED, NAVY

_SAMPLES = 400
_HEADROOM = 1.22
_BESIDE_CORNER = (-1e-4, 0, 1e-4)  # so that a jump is drawn upright
_YOURS = Message("Your scenario")


@dataclass(frozen=True)
class _Point:
    name: Wording
    level: float
    rates: Sequence[float]  # the least and the most

    @property
    def is_known(self) -> bool:
        return math.isfinite(self.level + self.rates[1])


def curve_chart(_: Translator, scenario: Scenario, following: Sequence[Link]) -> Chart:
    """`following` are the inputs that move along with the axis."""
    curve = curve_of(scenario)
    axis = curve.axis
    observed = scenario.unmoved()
    past = _past_rates(observed, curve)
    survey = _survey(observed, curve)
    yours = _Point(_YOURS, scenario.evaluate(curve.level), [scenario.evaluate(rate) for rate in curve.rates])

    left, usual_right = slider_of(axis).span
    right = 1.05 * yours.level if yours.level > usual_right else usual_right
    corners = [corner for corner in map(scenario.evaluate, curve.corners) if 0 <= corner <= right]
    levels = _levels(right, corners, yours.level)
    lines = _lines(scenario, levels, following)
    usual_top = _HEADROOM * max([observed.evaluate(curve.highest_rate), *(point.rates[0] for point in past)])
    tallest = np.fmax.reduce([scenario.evaluate(curve.highest_rate), *yours.rates, *lines.ravel()])
    top = float(np.fmax(usual_top, _HEADROOM * tallest))

    x_title = with_measure(axis.label, axis.format)
    y_title = None if curve.format.percent else with_measure(scenario.rule.answer_name, curve.format)
    drawing = Drawing(
        _,
        value_axis(_, x_title, (left, right), showgrid=False),
        value_axis(_, y_title, (0, top if top > 0 else 1), percent=curve.format.percent),
    )
    if axis.points:
        drawing.zones("x", axis.points, axis.format)
    if curve.removal_reference:
        drawing.removal_reference(curve.removal_reference, curve.removal_reference)
    _draw_past(drawing, curve, past)
    _draw_lines(drawing, levels, lines)
    _draw_points(
        drawing, survey, yours if scenario.evaluate.holds(scenario.rule.moved) or axis.stand_in is not None else None
    )

    on_corners = np.flatnonzero(np.isin(levels, [0, *corners, right]))
    moving = [yours, *(_Point(Message("The rule"), float(levels[at]), lines[:, at].tolist()) for at in on_corners)]
    fixed = [point for point in (survey, *past) if math.isfinite(point.level)]
    table = _table(curve, x_title, [*(point for point in moving if math.isfinite(point.level)), *fixed])
    meta = {"usual_ends": [usual_right, json_number(usual_top)], "fixed_rows": len(fixed)}
    figure = drawing.finish("simulated" if scenario.stock.provenance == "simulated" else scenario.provenance, meta)
    return Chart("curve", curve.title, figure, table, scenario.provenance, [scenario.rule.source], _notes(scenario))


def _notes(scenario: Scenario) -> list[Wording]:
    """A limit on cuts makes the rate rise as the stock falls, which could be taken for the rule's own shape."""
    previous_tac = scenario.rule.settable.get(PREVIOUS_TAC)
    is_shaped = scenario.rule.file and previous_tac and depends_on(curve_of(scenario).rates[0], previous_tac.raw)
    return [Message("The line includes what the rule does with last year’s TAC.")] if is_shaped else []


def _levels(right: float, corners: Sequence[float], own: float) -> Array:
    beside = [corner + gap for corner in corners for gap in _BESIDE_CORNER]
    levels = np.unique([*np.linspace(0, right, _SAMPLES + 1), *beside, own])
    return levels[(levels >= 0) & (levels <= right)]


def _lines(scenario: Scenario, levels: Array, following: Sequence[Link]) -> Array:
    """The least and the most rate at each level, as two rows."""
    curve = curve_of(scenario)
    inputs = levels / scenario.evaluate(curve.scale)
    along = scenario.moving({curve.axis.name: inputs}) if curve.lever else along_axis(scenario, inputs, following)
    return np.array([np.broadcast_to(along.array(rate), levels.shape) for rate in curve.rates])


def _survey(observed: Scenario, curve: Curve) -> _Point:
    axis = curve.axis
    assert axis.series
    # A simulated point would stay in a figure of the user's own values.
    simulated = axis.stand_in is not None and axis.series.provenance == "simulated"
    level = math.nan if simulated else observed.evaluate(axis.value)
    return _Point(Message("{year} survey", year=observed.year), level, [*map(observed.evaluate, curve.rates)])


def _past_rates(observed: Scenario, curve: Curve) -> list[_Point]:
    if not observed.rule.quota or not curve.axis.series:
        return []
    found = []
    for past in hindsight(observed, observed.rule.quota).years:
        rate = past.real_tac_t / past.biomass_t if past.biomass_t > 0 else math.nan
        taken = rate if curve.format.percent else past.real_tac_t
        name = Message("TAC for {year}", year=past.survey_year + 1)
        found.append(_Point(name, curve.axis.series.at(past.survey_year), [taken, taken]))
    return [point for point in found if point.is_known]


def _draw_past(drawing: Drawing, curve: Curve, past: Sequence[_Point]) -> None:
    if past:
        hover = [Message("{name}: {value}", name=point.name, value=curve.format(point.rates[0])) for point in past]
        levels = [point.level for point in past]
        rates = [point.rates[0] for point in past]
        drawing.trace(levels, rates, hover, mode="markers", marker={"size": 8, "color": GREY}, name="wide")
        drawing.label_trace(Message("Past TACs"), MUTED, prefer=(1, 0))


def _draw_lines(drawing: Drawing, levels: Array, lines: Array) -> None:
    """Points in the middle of a straight stretch are left out, which keeps the first response small."""
    slopes = np.diff(lines) / np.diff(levels)
    bends = ~np.isclose(slopes[:, 1:], slopes[:, :-1], rtol=1e-4, atol=0, equal_nan=True).all(axis=0)
    kept = np.concatenate([[True], bends, [True]])
    least, most = ([*map(json_number, line)] for line in lines[:, kept])
    style: Json = {"mode": "lines", "line": {"color": NAVY, "width": 3}}
    drawing.trace(levels[kept].tolist(), least, name="least", **style)
    drawing.trace(levels[kept].tolist(), most, name="most", fill="tonexty", fillcolor="rgba(18,52,77,0.12)", **style)


def _draw_points(drawing: Drawing, survey: _Point, yours: _Point | None) -> None:
    ring = {"size": 16, "color": "white", "line": {"color": NAVY, "width": 3}}
    drawing.trace([survey.level] * 2, survey.rates, mode="markers", marker=ring, cliponaxis=False)
    if survey.is_known:
        drawing.label(survey.name, survey.level, survey.rates[1], NAVY)
    levels, rates = ([yours.level] * 2, yours.rates) if yours else ([], [])
    drawing.trace(levels, rates, name="scenario", mode="markers", marker={"size": 18, "color": BLUE}, cliponaxis=False)
    drawing.label_trace(_YOURS, BLUE, bold=True)


def _table(curve: Curve, x_title: Wording, points: Sequence[_Point]) -> DataTable:
    shown = curve.format
    headings = [
        Message("Point"),
        x_title,
        with_measure(Message("Lowest rate") if shown.percent else Message("Lowest"), shown),
        with_measure(Message("Highest rate") if shown.percent else Message("Highest"), shown),
    ]
    return DataTable(
        headings, [[each.name, curve.axis.format.bare()(each.level), *map(shown, each.rates)] for each in points]
    )
