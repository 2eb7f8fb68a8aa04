"""A figure's first picture, as plain markup that fits any size. It shows before any script has loaded.

It is drawn from the description that Plotly gets, and knows zones, rules, bars, lines, fills and round points.
`assets/sketch.js` moves its lines, and gives Plotly its frame. Its labels come from `assets/placer.js`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import unescape

from pafdash.locale import Translator
from pafdash.messages import Format
from pafdash.rules.inputs import round_step
from pafdash.views.figures.chart import Json
from pafdash.views.markup import Content, Native

Point = tuple[float, float]

_MOST_STEPS = 7
_LETTERS_ON_DESK = 58  # of tick labels and their gaps, along the narrowest plot
_LETTERS_ON_PHONE = 32
_NEAR_THE_EDGE = 97  # hundredths of the way across, from where a long tick label would stick out
_LETTERS_AT_THE_EDGE = 5
_DASHES = {"dash": "9 9", "dot": "3 3"}


@dataclass(frozen=True)
class _Frame:
    """Turns values into hundredths of the plotting area, from its top left."""

    across: Sequence[float]
    up: Sequence[float]

    def x(self, value: float) -> float:
        return round(100 * (value - self.across[0]) / (self.across[1] - self.across[0]), 2)

    def y(self, value: float) -> float:
        return round(100 * (self.up[1] - value) / (self.up[1] - self.up[0]), 2)

    def points(self, trace: Json) -> list[Point | None]:
        """None breaks a line."""
        pairs = [(_number(x), _number(y)) for x, y in zip(trace["x"], trace["y"], strict=True)]
        return [(self.x(x), self.y(y)) if math.isfinite(x + y) else None for x, y in pairs]


def sketch(_: Translator, figure: Json) -> Content:
    traces = figure["data"]
    x_axis = figure["layout"]["xaxis"]
    y_axis = figure["layout"]["yaxis"]
    frame = _Frame(x_axis["range"], y_axis["range"])
    across = _ticks(_, x_axis, _LETTERS_ON_DESK)
    up = _ticks(_, y_axis)
    grid = "".join(f"M0 {frame.y(level)}H100" for level in up)
    shapes = figure["layout"]["shapes"]
    clipped = [
        [_shape(frame, shape) for shape in shapes if shape["type"] == "rect"],
        Native("path", d=grid, stroke=y_axis["gridcolor"]),
        [_bars(frame, trace) for trace in traces if trace["type"] == "bar"],
        [_shape(frame, shape) for shape in shapes if shape["type"] == "line"],
        [_line(frame, traces, place) for place, trace in enumerate(traces) if "lines" in trace.get("mode", "")],
    ]
    dots = [_dots(frame, trace, place) for place, trace in enumerate(traces) if "markers" in trace.get("mode", "")]
    layers = [Native("svg", layer, viewBox="0 0 100 100", preserveAspectRatio="none") for layer in (clipped, dots)]
    stride = math.ceil(_letters(across) / _LETTERS_ON_PHONE)
    x_ticks = [
        _tick(value, text, {"left": f"{frame.x(value)}%"}, "minor" if place % stride else None)
        for place, (value, text) in enumerate(across.items())
        if frame.x(value) < _NEAR_THE_EDGE or len(text) <= _LETTERS_AT_THE_EDGE
    ]
    y_ticks = [_tick(value, text, {"top": f"{frame.y(value)}%"}) for value, text in up.items()]
    parts = [
        Native("div", _title(y_axis), className="sketch-y-title"),
        Native("div", y_ticks, className="sketch-y"),
        Native("div", layers, className="sketch-area"),
        Native("div", x_ticks, className="sketch-x"),
        Native("div", _title(x_axis), className="sketch-x-title"),
    ]
    return Native("div", parts, className="sketch", aria_hidden="true")


def _number(value: float | Json | None) -> float:
    """A point that follows the page's graph comes with its present value."""
    number = value["value"] if isinstance(value, dict) else value
    return math.nan if number is None else number


def _title(axis: Json) -> str:
    return unescape(axis.get("title", {}).get("text", ""))


def _ticks(_: Translator, axis: Json, most_letters: float = math.inf) -> dict[float, str]:
    """Each tick's value and words."""
    low, high = axis["range"]
    if "ticktext" in axis:
        given = zip(axis["tickvals"], axis["ticktext"], strict=True)
        return {value: text for value, text in given if low <= value <= high}
    years = axis["tickformat"] == "d"
    step = round_step(max((high - low) / _MOST_STEPS, 1 if years else 0))
    while True:
        number = Format(max(0, -math.floor(math.log10(step))), trim=True)
        values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
        ticks = {value: f"{value:.0f}" if years else _(number(value)) + axis.get("ticksuffix", "") for value in values}
        if _letters(ticks) <= most_letters:
            return ticks
        step = round_step(1.5 * step)


def _letters(ticks: dict[float, str]) -> int:
    return len(ticks) * (max(map(len, ticks.values()), default=0) + 1)


def _tick(value: float, text: str, place: dict[str, str], kind: str | None = None) -> Content:
    return Native("span", text, data_value=value, style=place, className=kind)


def _stroke(line: Json) -> Json:
    return {
        "stroke": line.get("color"),
        "stroke_width": line.get("width", 2),
        "stroke_dasharray": _DASHES.get(line.get("dash", "")),
    }


def _shape(frame: _Frame, shape: Json) -> Content:
    """A band or a rule, right across the plot."""
    if shape.get("xref") == "paper":
        left, right = 0.0, 100.0
        top, bottom = (max(frame.y(shape[end]), -1) for end in ("y1", "y0"))
    else:
        left, right = (min(frame.x(shape[end]), 101) for end in ("x0", "x1"))
        top, bottom = 0, 100
    if shape["type"] == "line":
        return Native("path", d=f"M{left} {bottom}L{right} {top}", **_stroke(shape["line"]))
    return Native("path", d=f"M{left} {top}H{right}V{bottom}H{left}", fill=shape["fillcolor"])


def _bars(frame: _Frame, trace: Json) -> Content:
    half = trace["width"] / 2
    outlines = [
        f"M{frame.x(place - half)} {frame.y(0)}V{frame.y(height)}H{frame.x(place + half)}V{frame.y(0)}"
        for place, height in zip(trace["x"], trace["y"], strict=True)
        if math.isfinite(_number(height))
    ]
    return Native("path", d="".join(outlines), fill=trace["marker"]["color"])


def _steps(points: Sequence[Point | None]) -> str:
    previous = [None, *points]
    return "".join(
        f"{'L' if before else 'M'}{point[0]} {point[1]}"
        for before, point in zip(previous, points, strict=False)
        if point
    )


def _line(frame: _Frame, traces: Sequence[Json], place: int) -> Content:
    trace = traces[place]
    points = frame.points(trace)
    line = Native("path", d=_steps(points), data_traces=place, opacity=trace.get("opacity"), **_stroke(trace["line"]))
    if "fill" not in trace:
        return line
    places = [place, place - 1] if trace["fill"] == "tonexty" else [place]
    outline = [*points, *(point for other in places[1:] for point in reversed(frame.points(traces[other])))]
    filled = Native(
        "path",
        d=_steps([point for point in outline if point]),
        fill=trace["fillcolor"],
        className="filled",
        data_traces=" ".join(map(str, places)),
    )
    return [filled, line if trace["line"].get("width") else None]


def _dots(frame: _Frame, trace: Json, place: int) -> Content:
    """A dot is a line with no length and round ends, which stays round however the plot is stretched."""
    marker = trace["marker"]
    rim = marker.get("line", {"width": 0})
    colour = marker.get("color") or trace["line"]["color"]
    dots = "".join(f"M{point[0]} {point[1]}h0" for point in frame.points(trace) if point)
    layers = [(rim["color"], rim["width"])] if rim["width"] else []
    layers.append((colour, -rim["width"]))
    return [
        Native(
            "path",
            d=dots,
            stroke=stroke,
            className="dots wide" if trace.get("name") == "wide" else "dots",
            style={"stroke-width": f"calc({marker['size']}px * var(--dots) + {extra_px}px)"},
            data_traces=place,
        )
        for stroke, extra_px in layers
    ]
