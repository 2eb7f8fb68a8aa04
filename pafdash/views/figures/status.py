"""The Precautionary Approach plot and the four standard panels."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.packs.manifest import Source, StatusEntry
from pafdash.packs.stock import Series
from pafdash.provenance import PROVENANCE_WORDS, Provenance, weakest
from pafdash.rules.intervals import INTERVAL_WORDS
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.drawing import Drawing, padded, value_axis, with_gaps, year_axis
from pafdash.views.style import BARS, BLUE, GREY, MUTED, NAVY


def chart_top(series: Series) -> float:
    """The highest value, limit or reference point."""
    points = series.reference_points.points if series.reference_points else ()
    return max(
        [*points, *(found.interval.upper if found.interval else found.value for found in series.observations.values())]
    )


def series_chart(
    _: Translator, chart_id: str, title: Wording, series: Series, roles: StatusEntry | None = None, top: float = 0
) -> Chart:
    """One series over time, with its intervals, and its zones or, given `roles`, their removal reference."""
    removal_reference = roles and roles.removal_reference
    points = series.reference_points
    limit = [100 * removal_reference] if removal_reference else []
    intervals = {year: found.interval for year, found in series.observations.items() if found.interval}
    bottoms = [interval.lower for interval in intervals.values() if series.entry.minimum > 0]
    tops = [*series.values.values(), chart_top(series), top]
    drawing = Drawing(
        _,
        year_axis(_, series.values),
        value_axis(
            _, with_measure(series.name, series.format), padded(tops + limit + bottoms, series.entry.minimum <= 0, 0.15)
        ),
    )
    for year, interval in intervals.items():
        drawing.trace([year, year], [interval.lower, interval.upper], mode="lines", line={"color": GREY, "width": 1.5})
    drawing.yearly(series.values, series.format)
    if points:
        drawing.zones("y", points, series.format)
    if roles and removal_reference:
        drawing.removal_reference(100 * removal_reference, removal_reference, roles.removal_reference_name)
    kinds = tuple(dict.fromkeys(INTERVAL_WORDS[interval.kind] for interval in intervals.values()))
    return _chart(chart_id, title, drawing, [series], [Message("Grey bars: {kinds}.", kinds=kinds)] if kinds else [])


def catch_chart(_: Translator, catch: Series | None, tac: Series | None) -> Chart:
    shown = [series for series in (catch, tac) if series]
    years = [year for series in shown for year in series.values]
    span = padded((value for series in shown for value in series.values.values()), margin=0.25)
    drawing = Drawing(_, year_axis(_, years), value_axis(_, Message("Tonnes"), span))
    if catch:
        hover = [
            Message("{name}: {value}", name=(catch.name, year), value=catch.format(value))
            for year, value in catch.values.items()
        ]
        drawing.trace(
            list(catch.values), list(catch.values.values()), hover, type="bar", width=0.8, marker={"color": BARS}
        )
    if catch and tac:
        drawing.key("■", catch.name, MUTED)
    if tac:
        drawing.yearly(tac.values, tac.format, marker={"size": 5})
        drawing.label_trace(tac.name, NAVY, bold=True, prefer=(0.5, 1))
    return _chart("catch", Message("Catch and TAC") if catch and tac else shown[0].name, drawing, shown)


def precautionary_chart(_: Translator, stock: Series, removal: Series, roles: StatusEntry, year: int) -> Chart:
    """Stock against the removal rate `lag` years later, with the path of years, broken where one is missing."""
    assert stock.reference_points
    removal_reference = roles.removal_reference
    lag = roles.removal_lag
    removal = replace(removal, observations={past - lag: found for past, found in removal.observations.items()})
    both = {past: value for past, value in stock.values.items() if past in removal.values}
    x_span = padded([*both.values(), stock.at(year), *stock.reference_points.points])
    y_span = padded([*(removal.values[past] for past in both), 100 * (removal_reference or 0)], margin=0.2)
    drawing = Drawing(
        _,
        value_axis(_, with_measure(stock.name, stock.format), x_span, showgrid=False),
        value_axis(_, with_measure(removal.name, removal.format), y_span),
    )
    drawing.zones("x", stock.reference_points, stock.format)
    years, levels = with_gaps(both)
    hover = [
        Message("{name}: {value}", name=past, value=(stock.format(stock.at(past)), removal.format(removal.at(past))))
        for past in years
    ]
    rates = [removal.at(past) if past in both else None for past in years]
    drawing.trace(
        levels,
        rates,
        hover,
        mode="lines+markers",
        line={"color": GREY, "width": 1.5},
        marker={"size": 8, "color": NAVY},
    )
    if year in both:
        drawing.trace(
            [both[year]],
            [removal.at(year)],
            mode="markers",
            marker={"size": 18, "color": BLUE, "line": {"color": "white", "width": 2}},
        )
    else:
        words = Message("{year} survey", year=year) if lag else str(year)
        drawing.rule("x", stock.at(year), words, BLUE, bold=True)
    if removal_reference:
        drawing.removal_reference(100 * removal_reference, removal_reference, roles.removal_reference_name)
    ends = [past for past in both if past - 1 not in both or past + 1 not in both]
    for past in dict.fromkeys([*([year] if year in both else []), min(both), *reversed(ends), *reversed(both)]):
        colour = BLUE if past == year else MUTED
        drawing.label(past, both[past], removal.at(past), colour, bold=past == year, optional=past != year)
    shown = [series.derived({past: series.at(past) for past in both}) for series in (stock, removal)]
    notes = [Message("Each year is a survey, set against the fishery of the year after it.")] if lag else []
    title = Message("Stock status and fishing pressure, year by year")
    return _chart("precautionary", title, drawing, shown, notes, own_notes=False)


def series_table(shown: Sequence[Series]) -> DataTable:
    """One row a year, with the limits of any series that has them, and where each row came from."""
    bounded = {series.id for series in shown if any(found.interval for found in series.observations.values())}
    headings: list[Wording] = [Message("Year")]
    for series in shown:
        limits = [Message("Lower limit"), Message("Upper limit")] if series.id in bounded else []
        headings += [with_measure(name, series.format) for name in (series.name, *limits)]
    rows = []
    for year in sorted({year for series in shown for year in series.values}):
        row: list[Wording] = [year]
        for series in shown:
            interval = series.observations[year].interval if year in series.values else None
            edges = (interval.lower, interval.upper) if interval else (math.nan, math.nan)
            row += map(series.format.bare(), (series.at(year), *(edges if series.id in bounded else ())))
        provenance, sources = origins_of([series.during((year, year)) for series in shown])
        rows.append([*row, PROVENANCE_WORDS[provenance], tuple(source.short for source in sources)])
    return DataTable([*headings, Message("Provenance"), Message("Source")], rows)


def origins_of(shown: Sequence[Series]) -> tuple[Provenance, list[Source]]:
    origins = [origin for series in shown for origin in series.origins]
    origins += [found.interval.origin for series in shown for found in series.observations.values() if found.interval]
    return weakest(origin.provenance for origin in origins), list(dict.fromkeys(origin.source for origin in origins))


def _chart(
    chart_id: str,
    title: Wording,
    drawing: Drawing,
    shown: Sequence[Series],
    notes: Sequence[Wording] = (),
    own_notes: bool = True,
) -> Chart:
    provenance, sources = origins_of(shown)
    explained = [series.entry.note for series in shown if series.entry.note and own_notes]
    return Chart(
        chart_id, title, drawing.finish(provenance), series_table(shown), provenance, sources, [*notes, *explained]
    )
