"""Draws the plots that an estimator describes."""

import math
from dataclasses import replace

import numpy as np

from pafdash.estimators.fit import Layer, Plot, significant
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.packs.manifest import Source
from pafdash.provenance import Provenance
from pafdash.views.figures.chart import Chart, DataTable, Json
from pafdash.views.figures.drawing import Drawing, padded, value_axis, year_axis
from pafdash.views.style import BARS, BLUE, GREY, MUTED, NAVY, rule_colour

_KINDS: dict[str, Wording] = {
    "points": Message("Observed"),
    "bubbles": Message("Observed"),
    "bars": Message("Observed"),
    "line": Message("Fitted"),
    "faint": Message("Guide"),
}
_LEGEND = {"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
_MOST_LABELS = 4  # with more, a guide is named only where there is room
_DASHES = ("dashdot", "solid", "dash", "dot")


def plot_chart(_: Translator, plot: Plot, provenance: Provenance, source: Source) -> Chart:
    # The Rule of Five can withhold every point of a layer.
    plot = replace(plot, layers=tuple(layer for layer in plot.layers if np.size(layer.x)))
    xs = np.concatenate([_numbers(layer.x) for layer in plot.layers])
    ys = np.concatenate(
        [
            _numbers(part)
            for layer in plot.layers
            for part in (layer.y, *([layer.extra] if layer.kind == "band" else []))
        ]
    )
    from_zero = plot.x_kind != "longitude" and (
        plot.x_kind == "year" or any(layer.kind == "bars" for layer in plot.layers)
    )
    x_axis = (
        year_axis(_, xs.astype(int).tolist(), plot.x_title)
        if plot.x_kind == "year"
        else value_axis(_, plot.x_title, padded(xs, False, 0.05))
    )
    y_axis = value_axis(_, plot.y_title, padded(ys, from_zero, 0.15))
    if plot.x_kind == "longitude":  # a degree of longitude is shorter than one of latitude
        y_axis |= {"scaleanchor": "x", "scaleratio": 1 / max(math.cos(math.radians(ys.mean())), 0.05)}
    drawing = Drawing(_, x_axis, y_axis)
    largest = max((_numbers(layer.extra).max() for layer in plot.layers if layer.kind == "bubbles"), default=1) or 1
    lines = [layer for layer in plot.layers if layer.kind == "line"]
    crowded = sum(bool(layer.label) for layer in plot.layers) > _MOST_LABELS
    for place, layer in enumerate(plot.layers):
        several = layer.kind == "bubbles" or (layer.kind == "line" and len(lines) > 1)
        colour = rule_colour(place) if several else {"line": BLUE, "points": NAVY}.get(layer.kind, MUTED)
        _draw(drawing, layer, colour, largest)
        if plot.legend:
            _key(drawing, layer, place)
        elif layer.label:
            at_end = plot.x_kind == "year" and layer.kind == "line"
            optional = crowded and layer.kind == "faint"
            drawing.label_trace(layer.label, colour, prefer=(1, 0.5) if at_end else (0.5, 1), optional=optional)
    return Chart(
        plot.name,
        plot.title,
        drawing.finish(provenance, showlegend=plot.legend, legend=_LEGEND),
        _table(plot),
        provenance,
        [source],
        [plot.note] if plot.note else [],
    )


def _numbers(values: object) -> np.ndarray:
    return np.asarray(values, dtype=float)


def _draw(drawing: Drawing, layer: Layer, colour: str, largest: float) -> None:
    x = _numbers(layer.x).tolist()
    y = _numbers(layer.y).tolist()
    if layer.kind == "band":
        drawing.trace(x, y, mode="lines", line={"width": 0})
        drawing.trace(
            x,
            _numbers(layer.extra).tolist(),
            mode="lines",
            line={"width": 0},
            fill="tonexty",
            fillcolor="rgba(11,98,192,0.16)",
        )
        return
    areas = _numbers(layer.extra).tolist() if layer.kind == "bubbles" else []
    styles: dict[str, Json] = {
        "points": {"mode": "markers", "marker": {"size": 8 if len(x) < 300 else 4, "color": colour}},
        "bubbles": {
            "mode": "markers",
            "marker": {
                "size": areas,
                "sizemode": "area",
                "sizeref": largest / 500,
                "sizemin": 2,
                "color": colour,
                "opacity": 0.55,
            },
        },
        "bars": {"type": "bar", "marker": {"color": BARS}},
        "line": {"mode": "lines", "line": {"color": colour, "width": 2.5}},
        "faint": {"mode": "lines", "line": {"color": GREY, "width": 1.3, "dash": "dot"}},
    }
    drawing.trace(x, y, **styles[layer.kind])


def _key(drawing: Drawing, layer: Layer, place: int) -> None:
    """Names the last trace in the legend. Dashes tell lines apart where colours do not."""
    trace = drawing.traces[-1]
    trace |= {"name": drawing.text(layer.label), "showlegend": bool(layer.label)}
    if layer.kind == "line":
        trace["line"]["dash"] = _DASHES[place % len(_DASHES)]


def _table(plot: Plot) -> DataTable:
    parts: list[tuple[Wording, object, object]] = []
    for layer in plot.layers:
        edges = [(Message("Lower limit"), layer.x, layer.y), (Message("Upper limit"), layer.x, layer.extra)]
        parts += edges if layer.kind == "band" else [(layer.label or _KINDS[layer.kind], layer.x, layer.y)]
    rows: list[list[Wording]] = []
    for name, xs, ys in parts:
        x = _numbers(xs)
        y = _numbers(ys)
        if not len(x):  # the Rule of Five may leave no points
            continue
        across, up = (significant(float(np.nanmax(np.abs(values))), 5) for values in (x, y))
        rows += [
            [name, int(a) if plot.x_kind == "year" else across(a), up(b)]
            for a, b in zip(x.tolist(), y.tolist(), strict=True)
        ]
    return DataTable([Message("Series"), plot.x_title, plot.y_title], rows)
