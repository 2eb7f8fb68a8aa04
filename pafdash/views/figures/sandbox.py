"""The sandbox's figures: the rule's curve, hindsight, the waterfall and ranges."""

import math
from collections.abc import Sequence
from itertools import accumulate

from pafdash.advice.analysis.hindsight import Hindsight, hindsight
from pafdash.advice.analysis.waterfall import Waterfall
from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.provenance import Provenance
from pafdash.rules.inputs import slider_of
from pafdash.rules.presentation import Curve
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import HALO, Drawing, Span, padded, value_axis, year_axis
from pafdash.views.figures.status import origins_of
from pafdash.views.style import BLUE, GREY, MUTED, NAVY

_STRIPES = ("#f0f3f7", "white")


def curve_chart(_: Translator, scenario: Scenario, curve: Curve) -> Chart:
    """The fixed parts. `assets/curve.js` fills the named traces, and the table's rows, from the graph."""
    axis = curve.axis
    observed = scenario.unmoved()
    assert axis.series
    shown = curve.format
    x_title = with_measure(axis.label, axis.format)
    y_title = None if shown.percent else with_measure(scenario.rule.answer_name, shown)
    top = 1.22 * max(scenario.evaluate(curve.highest_rate), observed.evaluate(curve.highest_rate))
    drawing = Drawing(
        _,
        value_axis(_, x_title, slider_of(axis).span, showgrid=False),
        value_axis(_, y_title, (0, top), percent=shown.percent),
    )
    if axis.points:
        drawing.zones("x", axis.points, axis.format)
    if curve.removal_reference:
        # A ceiling runs along the reference on the right.
        side: Json = {"x": 0, "xanchor": "left"} if scenario.rule.ceilings else {}
        drawing.removal_reference(curve.removal_reference, curve.removal_reference, yanchor="top", **side)
    past = _past_rates(observed, curve)
    if past:
        hover = [Message("{name}: {value}", name=name, value=shown(rate)) for name, _level, rate in past]
        drawing.trace(
            [row[1] for row in past],
            [row[2] for row in past],
            hover,
            mode="markers",
            marker={"size": 8, "color": GREY},
            name="wide",
        )
        _name, far_level, far_rate = max(past, key=lambda row: row[1])
        drawing.label(
            Message("Past TACs"),
            far_level,
            far_rate,
            MUTED,
            xanchor="left" if far_level < 0.85 * slider_of(axis).high else "right",
            yanchor="top",
            yshift=-6,
            name="wide",
        )
    line: Json = {"mode": "lines", "line": {"color": NAVY, "width": 3}}
    drawing.trace([], [], name="least", **line)
    drawing.trace([], [], name="most", fill="tonexty", fillcolor="rgba(18,52,77,0.12)", **line)
    level = observed.evaluate(axis.value)
    rates = [observed.evaluate(rate) for rate in curve.rates]
    survey = Message("{year} survey", year=scenario.year)
    if axis.stand_in is not None and axis.series.provenance == "simulated":
        level = math.nan  # it would stay, as a simulated point, in a figure of the user's own values
    ring = {"size": 16, "color": "white", "line": {"color": NAVY, "width": 3}}
    drawing.trace([level, level], rates, mode="markers", marker=ring, cliponaxis=False)
    if math.isfinite(level + rates[1]):
        crowded: Json = {"name": "wide"} if rates[1] > drawing.clear_below * top else {}
        drawing.label(survey, level, rates[1], NAVY, yanchor="bottom", yshift=14, bgcolor=HALO, **crowded)
    yours = drawing.text(Message("Your scenario"))
    drawing.trace(
        [],
        [],
        name="scenario",
        visible=False,
        mode="markers+text",
        text=["", yours],
        textposition="top left",
        marker={"size": 18, "color": BLUE},
        textfont={"color": BLUE},
    )
    fixed: list[list[Wording]] = [[name, axis.format.bare()(x), shown(y), shown(y)] for name, x, y in past]
    table = DataTable(
        [
            Message("Point"),
            x_title,
            with_measure(Message("Lowest rate") if shown.percent else Message("Lowest"), shown),
            with_measure(Message("Highest rate") if shown.percent else Message("Highest"), shown),
        ],
        [*([[survey, axis.format.bare()(level), *map(shown, rates)]] if math.isfinite(level) else []), *fixed],
    )
    figure = drawing.finish("simulated" if scenario.stock.provenance == "simulated" else scenario.provenance)
    return Chart("curve", curve.title, figure, table, scenario.provenance, [scenario.rule.source])


def _past_rates(observed: Scenario, curve: Curve) -> list[tuple[Wording, float, float]]:
    if not observed.rule.quota or not curve.axis.series:
        return []
    found: list[tuple[Wording, float, float]] = []
    for past in hindsight(observed, observed.rule.quota).years:
        level = curve.axis.series.at(past.survey_year)
        rate = past.real_tac_t / past.biomass_t if past.biomass_t > 0 else math.nan
        taken = rate if curve.format.percent else past.real_tac_t
        if math.isfinite(level + taken):
            found.append((Message("TAC for {year}", year=past.survey_year + 1), level, taken))
    return found


def hindsight_chart(_: Translator, scenario: Scenario, found: Hindsight) -> Chart:
    tonnes = scenario.rule.answer.format
    advised = {past.survey_year + 1: past.tac_t for past in found.years if math.isfinite(past.tac_t)}
    years = range(found.years[0].survey_year + 1, found.years[-1].survey_year + 2)
    tacs = scenario.unit.series.get(scenario.stock.manifest.status.tac or "")
    real = tacs.during((years[0], years[-1])) if tacs else None
    catches = scenario.unit.series.get(scenario.stock.manifest.status.catch or "")
    # Where few TACs are on record, landings show what the fishery really did.
    landed = (
        catches.during((years[0], years[-1])) if catches and 2 * len(real.values if real else ()) < len(years) else None
    )
    recorded = [series for series in (real, landed) if series and series.values]
    span = padded(
        [*(past.most_t for past in found.years), *(value for series in recorded for value in series.values.values())],
        margin=0.15,
    )
    drawing = Drawing(
        _, year_axis(_, years, Message("Fishery year")), value_axis(_, with_measure(Message("TAC"), tonnes), span)
    )
    if landed and landed.values:
        drawing.trace(list(landed.values), list(landed.values.values()), type="bar", marker={"color": "#c9d6e2"})
        tallest = max(landed.values, key=landed.values.__getitem__)
        drawing.label(landed.name, tallest, landed.values[tallest] / 8, MUTED, True, bgcolor=HALO)
    spans = [past for past in found.years if math.isnan(past.tac_t)]
    for past in spans:
        hover = [Message("{low} to {high}", low=tonnes(past.least_t), high=tonnes(past.most_t))] * 2
        drawing.trace(
            [past.survey_year + 1] * 2,
            [past.least_t, past.most_t],
            hover,
            mode="lines",
            line={"color": BLUE, "width": 8},
            opacity=0.4,
        )
    if real and real.values:
        drawing.yearly(
            real.values,
            tonnes,
            NAVY,
            marker={"size": 7, "symbol": "square"},
            line={"color": NAVY, "width": 2, "dash": "dot"},
        )
        lowest = min(real.values, key=real.values.__getitem__)
        drawing.label(
            Message("Real TAC"),
            lowest,
            real.values[lowest],
            NAVY,
            True,
            xanchor="right" if lowest > years[len(years) // 2] else "left",
            yanchor="top",
            yshift=-14,
        )
    if advised:
        drawing.yearly(advised, tonnes, BLUE)
        peak = max(advised, key=advised.__getitem__)
        drawing.label(Message("The rule"), peak, advised[peak], BLUE, True, yanchor="bottom", yshift=6)
    names: list[Wording] = [
        Message("The rule"),
        Message("The rule, at least"),
        Message("The rule, at most"),
        Message("Real TAC"),
    ]
    names += [landed.name] if landed else []
    table = DataTable(
        [Message("Fishery year"), *(with_measure(name, tonnes) for name in names)],
        [
            [
                past.survey_year + 1,
                *map(tonnes.bare(), (past.tac_t, past.least_t, past.most_t, past.real_tac_t)),
                *([tonnes.bare()(landed.at(past.survey_year + 1))] if landed else []),
            ]
            for past in found.years
        ],
    )
    notes = (
        [Message("A bar is the span from no points to full points, in a year that lacks the indicators.")]
        if spans
        else []
    )
    sources = [scenario.rule.source, *origins_of(recorded)[1]]
    return Chart(
        "hindsight",
        Message("The rule’s TAC beside the real one"),
        drawing.finish(found.provenance),
        table,
        found.provenance,
        sources,
        notes,
    )


def waterfall_chart(_: Translator, scenario: Scenario, found: Waterfall) -> Chart:
    shown = scenario.rule.answer.format
    change = scenario.rule.answer.format.with_sign()
    before, after = (
        Message("Advice for {year}", year=year + 1)
        if scenario.rule.looks_ahead
        else Message("{name}, {year}", name=scenario.rule.answer_name, year=year)
        for year in (scenario.year - 1, scenario.year)
    )
    heading = Message("From last year’s advice to this one") if scenario.rule.looks_ahead else Message("Why it changed")
    if found.is_users:
        before = Message("As recorded")
        after = Message("Your scenario")
        heading = Message("From the recorded figures to yours")
    levels = list(accumulate((amount for _label, amount in found.parts), initial=found.start))
    bars: list[tuple[Wording, Span, Wording, str]] = [
        (before, (found.start, found.start), shown(found.start), NAVY),
        *(
            (label, (start, start + amount), change(amount), BLUE if amount >= 0 else "#b3561b")
            for (label, amount), start in zip(found.parts, levels, strict=False)
        ),
        (after, (found.end, found.end), shown(found.end), NAVY),
    ]
    title = with_measure(scenario.rule.answer_name, shown)
    amounts = [found.start, *(amount for _label, amount in found.parts), found.end]
    table = DataTable(
        [Message("Part"), title], [[bar[0], shown.bare()(amount)] for bar, amount in zip(bars, amounts, strict=True)]
    )
    drawing = _bars(_, bars, title, levels)
    for place, level in enumerate(levels):
        drawing.trace([level, level], [place, place + 1], mode="lines", line={"color": GREY, "width": 1, "dash": "dot"})
    figure = drawing.finish(found.provenance)
    return Chart(
        "your-change" if found.is_users else "waterfall",
        heading,
        figure,
        table,
        found.provenance,
        [scenario.rule.source],
    )


def spans_chart(
    _: Translator,
    scenario: Scenario,
    chart_id: str,
    title: Wording,
    spans: Sequence[tuple[Wording, Span]],
    table: DataTable,
    provenance: Provenance,
) -> Chart:
    """Where each row could put the answer, beside where the scenario does."""
    shown = scenario.rule.answer.format
    now = scenario.evaluate(scenario.rule.answer.value)
    bars = [
        (
            label,
            span,
            shown(span[0])
            if span[0] == span[1]
            else Message("{low} to {high}", low=shown.bare()(min(span)), high=shown(max(span))),
            BLUE,
        )
        for label, span in spans
    ]
    levels = [now, *(edge for _label, span in spans for edge in span)]
    drawing = _bars(_, bars, with_measure(scenario.rule.answer_name, shown), levels)
    if math.isfinite(now):
        drawing.rule("x", now, Message("Your scenario"), y=1, xanchor="center", xshift=0)
    figure = drawing.finish(provenance, margin={"l": 16, "r": 16, "t": 30, "b": 8})
    return Chart(chart_id, title, figure, table, provenance, [scenario.rule.source])


def _bars(
    _: Translator, bars: Sequence[tuple[Wording, Span, Wording, str]], title: Wording, levels: Sequence[float]
) -> Drawing:
    """Each bar has its name and figure on the line above it, which leaves a phone the whole width."""
    low, high = padded(levels, from_zero=False, margin=0.05)
    rows = value_axis(_, None, (len(bars) - 0.7, -0.7), visible=False)
    drawing = Drawing(_, value_axis(_, title, (max(low, -0.01 * high), high), showgrid=False), rows)
    for place, (label, span, figure, colour) in enumerate(bars):
        drawing.band("y", (place - 0.7, place + 0.3), _STRIPES[place % 2])
        dot: Json = {
            "mode": "markers",
            "marker": {"size": 15, "color": colour, "symbol": "diamond"},
            "cliponaxis": False,
        }
        bar: Json = {"mode": "lines", "line": {"color": colour, "width": 14}}
        drawing.trace(span, [place, place], **(dot if span[0] == span[1] else bar))
        above: Json = {"xref": "paper", "yanchor": "bottom", "yshift": 8, "bgcolor": _STRIPES[place % 2]}
        drawing.label(label, 0, place, xanchor="left", xshift=4, **above)
        drawing.label(figure, 1, place, bold=True, xanchor="right", xshift=-4, **above)
    return drawing
