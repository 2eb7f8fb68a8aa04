"""Maps of a grid, over our own coast: nothing is fetched."""

import math
from collections.abc import Sequence

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Map, ResultTable
from pafdash.locale import Translator
from pafdash.messages import NUMBER, WHOLE_PERCENT, Message, Text
from pafdash.packs.manifest import Source
from pafdash.provenance import Provenance
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, Span, value_axis
from pafdash.views.style import GREY, MUTED

_NATURAL_EARTH = Source(
    short=Text("Natural Earth", "Natural Earth"),
    citation=Text("Coast made with Natural Earth (public domain).", "Côte tirée de Natural Earth (domaine public)."),
)
# One hue from pale to dark, which survives colour blindness and a photocopier, and is no zone's colour.
_SHADES = [[0, "#eaf4fc"], [0.35, "#8fc1ea"], [0.7, "#1f6fc4"], [1, "#0a2342"]]
_LAND = "#e9e2cf"
_NO_VALUE = "#b4b4b4"
_TAILS = (0.05, 0.995)  # colours stop short of the extremes, which would leave every other cell alike


def map_years(table: ResultTable) -> list[int]:
    return sorted(set(table.column("year").tolist()))


def map_chart(
    _: Translator,
    spec: Map,
    table: ResultTable,
    year: int,
    provenance: Provenance,
    source: Source,
    coast: Sequence[Array],
) -> Chart:
    field = next(field for field in table.fields if field.name == spec.field)
    now = table.column("year") == year
    assert field.format
    cells, east, north, values = (table.column(name)[now] for name in ("cell", "longitude", "latitude", spec.field))
    xs, columns = _lattice(east, spec.cell_degrees[0])
    ys, rows = _lattice(north, spec.cell_degrees[1])
    spans = (_around(xs, spec.cell_degrees[0]), _around(ys, spec.cell_degrees[1]))
    plain: Json = {"showgrid": False, "constrain": "domain", "ticksuffix": "°", "tickfont": {"color": MUTED}}
    # The colour bar sits inside the plot's frame, since an export puts its title above that.
    stretch = 1 / math.cos(math.radians(ys.mean()))  # a degree of longitude is shorter than one of latitude
    drawing = Drawing(
        _,
        value_axis(_, None, spans[0], **plain),
        value_axis(_, None, spans[1], scaleanchor="x", scaleratio=stretch, domain=[0, 0.86], **plain),
    )

    def squares(by_cell: Sequence[object]) -> list[list[object]]:
        laid = np.full((len(ys), len(xs)), None)
        laid[rows, columns] = by_cell
        return list(laid.tolist())

    tiles: Json = {"type": "heatmap", "x": xs.round(4).tolist(), "y": ys.round(4).tolist(), "hoverongaps": False}
    if np.isnan(values).any():
        blank = squares([0 if math.isnan(value) else None for value in values])
        drawing.traces.append(
            tiles
            | {"z": blank, "colorscale": [[0, _NO_VALUE], [1, _NO_VALUE]], "showscale": False, "hoverinfo": "skip"}
        )
    shades = np.round(np.log10(values) if spec.logarithmic else values, 3)
    hover = [
        drawing.text(Message("{name}: {value}", name=str(cell), value=field.format(value)))
        for cell, value in zip(cells, values, strict=True)
    ]
    drawing.traces.append(
        tiles
        | {
            "z": squares([shade if math.isfinite(shade) else None for shade in shades.tolist()]),
            "hovertext": squares(hover),
            "hoverinfo": "text",
        }
        | _scale(_, spec, table.column(spec.field))
    )
    sources = [source, *([_NATURAL_EARTH] if _draw_coast(drawing, coast, spans) else [])]
    name = with_measure(spec.title, field.format)
    data = DataTable(
        [Message("Cell"), Message("Longitude"), Message("Latitude"), name],
        [
            [str(cell), NUMBER(round(x, 3)), NUMBER(round(y, 3)), field.format.bare()(value)]
            for cell, x, y, value in zip(cells, east.tolist(), north.tolist(), values.tolist(), strict=True)
        ],
    )
    title = Message("{name}, {year}", name=name, year=year)
    return Chart(f"map-{spec.field}", title, drawing.finish(provenance), data, provenance, sources, [spec.note])


def _lattice(degrees: Array, step: float) -> tuple[Array, np.ndarray]:
    """The centres of every column or row, and each cell's place among them."""
    places = np.rint((degrees - degrees.min()) / step).astype(int)
    return degrees.min() + step * np.arange(max(places.max(), 1) + 1), places


def _around(centres: Array, step: float) -> Span:
    margin = step / 2 + 0.04 * float(np.ptp(centres))
    return float(centres[0] - margin), float(centres[-1] + margin)


def _scale(_: Translator, spec: Map, every_year: Array) -> Json:
    """One scale serves every year, so that a colour keeps its meaning as the years go by."""
    low, high = np.nanquantile(every_year, _TAILS).tolist()
    if spec.logarithmic:
        low = math.log10(max(low, high / 1e4) / 1.05)
        high = math.log10(high * 1.05)
        ticks = _round_numbers(low, high)
        at = np.log10(ticks).tolist()
        words = [_(NUMBER(tick)) for tick in ticks]
    else:
        low = 0
        high = 1
        at = [0, 0.25, 0.5, 0.75, 1]
        words = [_(WHOLE_PERCENT(tick)) for tick in at]
    bar = {
        "orientation": "h",
        "y": 1,
        "yanchor": "top",
        "ypad": 0,
        "thickness": 12,
        "len": 0.9,
        "outlinewidth": 0,
        "ticks": "outside",
        "tickangle": 0,
    }
    return {"colorscale": _SHADES, "zmin": low, "zmax": high, "colorbar": bar | {"tickvals": at, "ticktext": words}}


def _round_numbers(low: float, high: float) -> list[float]:
    """At most four, between two powers of ten."""
    powers = 10.0 ** np.arange(math.floor(low), math.ceil(high) + 1)
    for leading in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), np.arange(1, 10, 0.1)):
        ticks = [tick for tick in np.outer(powers, leading).ravel().tolist() if low <= math.log10(tick) <= high]
        if len(ticks) >= 3:
            break
    return ticks[:: math.ceil(len(ticks) / 4)]


def _draw_coast(drawing: Drawing, coast: Sequence[Array], spans: tuple[Span, Span]) -> bool:
    """Return whether any of it is in view: a grid may lie elsewhere."""
    lowest, highest = np.array(spans).T
    rings = [ring for ring in coast if ((ring > lowest) & (ring < highest)).all(axis=1).any()]
    if rings:
        x, y = ([degrees for ring in rings for degrees in (*ring[:, axis].tolist(), None)] for axis in (0, 1))
        drawing.trace(x, y, mode="lines", fill="toself", fillcolor=_LAND, line={"color": GREY, "width": 0.7})
    return bool(rings)
