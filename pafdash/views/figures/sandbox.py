"""The sandbox's figures: hindsight, the waterfall and ranges."""

import math
from collections.abc import Sequence
from itertools import accumulate

from pafdash.advice.analysis.hindsight import Hindsight
from pafdash.advice.analysis.waterfall import Waterfall
from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.provenance import Provenance
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, Span, padded, value_axis, year_axis
from pafdash.views.figures.status import origins_of
from pafdash.views.style import BARS, BLUE, GREY, MUTED, NAVY

_STRIPES = ("#f0f3f7", "white")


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
        drawing.trace(list(landed.values), list(landed.values.values()), type="bar", marker={"color": BARS})
        drawing.key("■", landed.name, MUTED)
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
        drawing.label_trace(Message("Real TAC"), NAVY, bold=True, prefer=(0.5, 0))
    if advised:
        drawing.yearly(advised, tonnes, BLUE)
        drawing.label_trace(Message("The rule"), BLUE, bold=True, prefer=(0.5, 1))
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
    figure = drawing.finish(found.provenance, {"rows": len(bars)})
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
    drawing = _bars(_, bars, with_measure(scenario.rule.answer_name, shown), levels, heading=0.6)
    if math.isfinite(now):
        drawing.rule("x", now, Message("Your scenario"), prefer=(0.5, 1), turns=False)
    figure = drawing.finish(provenance, {"rows": len(bars) + 1}, margin={"l": 16, "r": 16, "t": 8, "b": 8})
    return Chart(chart_id, title, figure, table, provenance, [scenario.rule.source])


def _bars(
    _: Translator,
    bars: Sequence[tuple[Wording, Span, Wording, str]],
    title: Wording,
    levels: Sequence[float],
    heading: float = 0,
) -> Drawing:
    """Each bar has its name and figure on the line above it, which leaves a phone the whole width.

    `heading` is the room left above the first bar, in rows.
    """
    low, high = padded(levels, from_zero=False, margin=0.05)
    rows = value_axis(_, None, (len(bars) - 0.75, -0.75 - heading), visible=False)
    drawing = Drawing(_, value_axis(_, title, (max(low, -0.01 * high), high), showgrid=False), rows)
    for place, (label, span, figure, colour) in enumerate(bars):
        stripe = _STRIPES[place % 2]
        drawing.band("y", (place - 0.75, place + 0.25), stripe)
        dot: Json = {
            "mode": "markers",
            "marker": {"size": 15, "color": colour, "symbol": "diamond"},
            "cliponaxis": False,
        }
        bar: Json = {"mode": "lines", "line": {"color": colour, "width": 14}}
        drawing.trace(span, [place, place], **(dot if span[0] == span[1] else bar))
        above = (place - 0.75, place - 0.12)
        drawing.label_band(figure, "y", above, bold=True, prefer=(1, 0.3), backing=stripe)
        drawing.label_band(label, "y", above, prefer=(0, 0.3), backing=stripe)
    return drawing
