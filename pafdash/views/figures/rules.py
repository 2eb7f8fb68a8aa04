"""A stock's published rules on one plot."""

import math
from collections.abc import Sequence

import numpy as np

from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import RATE, Message, Wording
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import constant
from pafdash.provenance import Provenance, weakest
from pafdash.rules.inputs import slider_of
from pafdash.rules.outlines import rate_table
from pafdash.rules.rule import Ceiling
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.drawing import Drawing, value_axis
from pafdash.views.figures.rule_curves import curve_of, levels_along, share_an_axis, swept
from pafdash.views.style import GREY, NAVY


def rules_chart(_: Translator, rules: Sequence[Scenario]) -> Chart:
    """Each trace is named by its rule's id. `assets/rules_plot.js` highlights and labels them, and adds the user's."""
    first = next(rule for rule in rules if rule.rule.outline)
    curve = first.rule.presentation.curve
    assert curve and curve.axis.series and curve.axis.series.reference_points
    axis = curve.axis
    right = slider_of(curve.axis).high
    tables = {rule: rate_table(rule.rule.outline, rule.values) for rule in rules if rule.rule.outline}
    titles = with_measure(axis.label, axis.format), with_measure(Message("Removal rate"), RATE)
    formulas = [rule for rule in rules if rule not in tables and share_an_axis(first, rule)]
    along = levels_along([first, *formulas])
    curves = {rule: swept(rule, curve_of(rule).rates[0], along) for rule in formulas}
    top = 1.25 * np.fmax.reduce(np.concatenate([*(rates for _levels, rates in tables.values()), *curves.values()]))
    drawing = Drawing(
        _, value_axis(_, titles[0], slider_of(axis).span, showgrid=False), value_axis(_, None, (0, top), percent=True)
    )
    drawing.zones("x", curve.axis.series.reference_points, axis.format)
    if curve.removal_reference:
        drawing.removal_reference(curve.removal_reference, curve.removal_reference)
    rows: list[list[Wording]] = []
    for rule, (levels, rates) in tables.items():
        drawn = np.unique([0, *levels, right])
        _faint_line(drawing, rule, drawn, np.interp(drawn, levels, rates))
        on_corners = zip(levels[::2].tolist(), rates[::2].tolist(), rates[1::2].tolist(), strict=True)
        rows += [[rule.rule.name, axis.format.bare()(level), RATE(on), RATE(above)] for level, on, above in on_corners]
    for rule, rates in curves.items():
        _faint_line(drawing, rule, along, rates)
        rows += _corner_rows(rule)
    table = DataTable([Message("Rule"), *titles, with_measure(Message("Just above it"), RATE)], rows)
    stepped = any(rule.rule.outline and rule.rule.outline.uses_trend for rule in rules)
    notes = [Message("Step rules are drawn for falling recruitment.")] if stepped else []
    if undrawn := tuple(rule.rule.name for rule in rules if rule not in tables and rule not in curves):
        notes.append(Message("Not drawn, since they need other axes: {names}.", names=undrawn))
    provenance: Provenance = "user" if first.stock.provenance in ("user", "simulated") else "published"
    return Chart(
        "rules", curve.title, drawing.finish(provenance), table, provenance, [rule.rule.source for rule in rules], notes
    )


def _faint_line(drawing: Drawing, rule: Scenario, levels: Array, rates: Array) -> None:
    with_gaps = [rate if math.isfinite(rate) else None for rate in rates.tolist()]
    line = {"color": GREY, "width": 1}
    drawing.trace(levels.tolist(), with_gaps, mode="lines", name=rule.rule.id, line=line, opacity=0.55)


def _corner_rows(rule: Scenario) -> list[list[Wording]]:
    """A formula rule's rate on each corner, and just above it."""
    curve = curve_of(rule)
    levels = levels_along([rule], samples=2, sharp=False)
    on, above = (swept(rule, curve.rates[0], each).tolist() for each in (levels, np.nextafter(levels, math.inf)))
    return [
        [rule.rule.name, curve.axis.format.bare()(level), *map(RATE, rates)]
        for level, *rates in zip(levels.tolist(), on, above, strict=True)
    ]


def ceiling_chart(_: Translator, scenario: Scenario, ceiling: Ceiling) -> Chart:
    series = ceiling.indicator.series
    assert series and series.reference_points
    points = series.reference_points
    title = with_measure(series.name, series.format)
    levels = [0, *sorted(points.points), min(1.4 * max(points.points), series.entry.maximum)]
    rates = [scenario.evaluate(ceiling.at(constant(level))) for level in levels]
    drawing = Drawing(
        _,
        value_axis(_, title, (0, levels[-1]), showgrid=False),
        value_axis(_, Message("Ceiling"), (0, 1.35 * max(rates)), percent=True),
    )
    drawing.zones("x", points, series.format)
    drawing.trace(levels, rates, mode="lines", line={"color": NAVY, "width": 3})
    rows = [[series.format.bare()(level), RATE(rate)] for level, rate in zip(levels, rates, strict=True)]
    table = DataTable([title, with_measure(Message("Ceiling"), RATE)], rows)
    provenance = weakest([scenario.stock.at_best, "recomputed"])
    return Chart(
        f"ceiling-{series.id}", series.name, drawing.finish(provenance), table, provenance, [scenario.rule.source]
    )
