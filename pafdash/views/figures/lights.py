"""The traffic-light grid, one indicator over its bands, and one indicator against another."""

import math
from collections.abc import Mapping, Sequence

from pafdash.advice.lights import LightRow, LightTable
from pafdash.estimators.correlation import Correlation
from pafdash.estimators.fit import Fit
from pafdash.locale import Translator
from pafdash.messages import Format, Message, Wording
from pafdash.packs.manifest import Source
from pafdash.packs.stock import Series
from pafdash.policy.lights import COLOUR_WORDS, COLOURS
from pafdash.provenance import Provenance, weakest
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.drawing import Drawing, padded, value_axis, with_gaps, year_axis
from pafdash.views.figures.status import origins_of
from pafdash.views.style import BLUE, LOOKS, NAVY

_TREND_HEADINGS = (Message("Trend"), Message("Lower limit"), Message("Upper limit"))
_TREND_NOTE = Message(
    "The blue line is a smooth trend through the recorded values, with its 95% band. It is not a forecast."
)


def light_sources(table: LightTable) -> list[Source]:
    return origins_of([row.series for row in table.indicators if row.series])[1]


def shown_value(row: LightRow) -> Format:
    return row.format.beside(*row.thresholds)


def grid_chart(_: Translator, table: LightTable) -> Chart:
    """For downloads. On the page the grid is an HTML table, which a keyboard and a screen reader can use."""
    rows = table.rows
    drawing = Drawing(_, year_axis(_, table.years), value_axis(_, None, (len(rows) - 0.5, -0.5), showgrid=False))
    names = [drawing.text(row.name) if row.series else f"<b>{drawing.text(row.name)}</b>" for row in rows]
    drawing.axes["y"] |= {"tickvals": list(range(len(rows))), "ticktext": names}
    for colour in COLOURS:
        cells = [(year, place) for place, row in enumerate(rows) for year, lit in row.colours.items() if lit == colour]
        look = LOOKS[colour]
        years = [cell[0] for cell in cells]
        places = [cell[1] for cell in cells]
        drawing.trace(years, places, mode="markers", marker={"symbol": "square", "size": 22, "color": look.strong})
        drawing.trace(years, places, mode="markers", marker={"symbol": look.symbol, "size": 8, "color": look.on_strong})
    data = DataTable(
        [Message("Indicator"), *table.years],
        [
            [row.name, *(COLOUR_WORDS[lit] if (lit := row.colours.get(year)) else "" for year in table.years)]
            for row in rows
        ],
    )
    figure = drawing.finish(table.provenance, width=360 + 27 * len(table.years), height=160 + 27 * len(rows))
    return Chart("lights", Message("Traffic lights"), figure, data, table.provenance, light_sources(table))


def indicator_chart(_: Translator, table: LightTable, row: LightRow, year: int, trend: Fit | None = None) -> Chart:
    edges = [edge for edge in row.thresholds if math.isfinite(edge)]
    smooth = _smooth_by_year(trend)
    levels = [*row.values.values(), *edges]
    low, high = padded(levels, from_zero=bool(row.series) and min(levels, default=0) < max(levels, default=1) / 2)
    title = with_measure(row.name, row.format)
    drawing = Drawing(_, year_axis(_, table.years), value_axis(_, None, (low, high), row.format.percent))
    if edges:
        colours = COLOURS[::-1] if row.more_is_worse else COLOURS
        if row.by_reference and row.series and not row.series.reference:
            colours = ("green", "yellow", "yellow")  # over the removal reference is not the critical zone
        for colour, start, end in zip(colours, (low, *edges), (*edges, high), strict=True):
            drawing.band("y", (start, end), LOOKS[colour].soft)
            words = f"{LOOKS[colour].shape}\u00a0{_(COLOUR_WORDS[colour])}"
            drawing.label_band(words, "y", (start, end), bold=True, optional=True, prefer=(0, 1))
    _draw_trend(drawing, smooth)
    # Each point shows its own light too, since one extreme year can flatten the bands.
    looks = [LOOKS[row.colours.get(past)] for past in with_gaps(row.values)[0]]
    marker = {"size": 9, "color": [look.strong for look in looks], "symbol": [look.symbol for look in looks]}
    drawing.yearly(row.values, shown_value(row), marker=marker | {"line": {"color": NAVY, "width": 1}})
    if year in row.values:
        drawing.trace(
            [year],
            [row.values[year]],
            mode="markers",
            marker={"size": 20, "color": BLUE, "symbol": "circle-open", "line": {"width": 2.5}},
            cliponaxis=False,
        )
    shown = shown_value(row).bare()
    headings = [Message("Year"), title, Message("Light"), *(_TREND_HEADINGS if smooth else ())]
    rows: list[list[Wording]] = [
        [
            past,
            shown(value),
            COLOUR_WORDS[row.colours[past]],
            *map(row.format.bare(), smooth.get(past, [math.nan] * 3 if smooth else [])),
        ]
        for past, value in row.values.items()
    ]
    provenance, sources = origins_of([row.series]) if row.series else (table.provenance, light_sources(table))
    if row.series and row.values != row.series.values:
        provenance = weakest([provenance, "user"])
    if smooth:
        provenance = weakest([provenance, "recomputed"])
    figure = drawing.finish(provenance)
    return Chart(
        "indicator", title, figure, DataTable(headings, rows), provenance, sources, [_TREND_NOTE] * bool(smooth)
    )


def _smooth_by_year(trend: Fit | None) -> dict[int, list[float]]:
    """The estimate, then its lower and upper limits. A fit that fails a check is not drawn."""
    if trend is None or not trend.ok:
        return {}
    table = trend.table("trend")
    columns = [table.column(name).tolist() for name in ("year", "estimate", "estimate_lower", "estimate_upper")]
    return {int(year): figures for year, *figures in zip(*columns, strict=True)}


def _draw_trend(drawing: Drawing, smooth: Mapping[int, Sequence[float]]) -> None:
    if smooth:
        years = list(smooth)
        estimates, lower, upper = zip(*smooth.values(), strict=True)
        drawing.trace(years, lower, mode="lines", line={"width": 0})
        drawing.trace(years, upper, mode="lines", line={"width": 0}, fill="tonexty", fillcolor="rgba(11,98,192,0.18)")
        drawing.trace(years, estimates, mode="lines", line={"color": BLUE, "width": 3})


def scatter_chart(_: Translator, pair: Sequence[Series], found: Correlation, lag: int, detrended: bool) -> Chart:
    first, second = pair
    titles = [_axis_title(first, 0, detrended), _axis_title(second, lag, detrended)]
    drawing = Drawing(
        _,
        value_axis(_, titles[1], padded(found.second, from_zero=False)),
        value_axis(_, titles[0], padded(found.first, from_zero=False)),
    )
    formats = [Format(series.entry.decimals) for series in pair]
    rows: list[list[Wording]] = [
        [year, formats[0](y), formats[1](x)] for year, y, x in zip(found.years, found.first, found.second, strict=True)
    ]
    hover = [Message("{name}: {value}", name=year, value=tuple(values)) for year, *values in rows]
    drawing.trace(found.second, found.first, hover, mode="markers", marker={"size": 10, "color": NAVY})
    own, sources = origins_of(pair)
    provenance: Provenance = weakest([own, "recomputed"])
    title = Message("{first} against {second}", first=first.name, second=second.name)
    return Chart(
        "correlation",
        title,
        drawing.finish(provenance),
        DataTable([Message("Year"), *titles], rows),
        provenance,
        sources,
    )


def _axis_title(series: Series, lag: int, detrended: bool) -> Wording:
    lagged = [Message("lag {lag}", lag=lag)] if lag else []
    return (with_measure(series.name, series.format), *lagged, *([Message("detrended")] if detrended else []))
