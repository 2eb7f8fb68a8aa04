"""The drawing conventions that all figures share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

from pafdash.locale import Translator
from pafdash.messages import ROUND_RATE, Format, Message, Wording
from pafdash.policy.zones import ZONE_WORDS, ReferencePoints
from pafdash.provenance import Provenance
from pafdash.rules import terms
from pafdash.views.figures.chart import Json
from pafdash.views.style import FONT, INK, LOOKS, MUTED, NAVY, ZONE_LOOKS

Axis = Literal["x", "y"]
Span = tuple[float, float]
STAMP = "#8660a8"  # the palest that stays legible on every band


@dataclass(frozen=True)
class Label:
    """Words on a plot. `assets/placer.js` finds their spot, once the plot's size and font are known.

    A label stands `near` some points, beside a `trace`, beside a line at a `level` of an `axis`, or `within` a region.
    """

    text: str  # escaped, as all of a figure's text is
    colour: str = INK
    bold: bool = False
    near: Json | None = None  # lists of x and y
    trace: int | None = None
    axis: Axis | None = None
    level: float | None = None
    within: Json | None = None  # a span of x, of y, or neither
    prefer: Span = (0.5, 0.5)  # shares of the way across and up
    tied: bool = False  # always joined to its point by a line, and not only when it is far off
    turns: bool = False  # may be set on its side
    short: str | None = None  # what to write where there is no room
    optional: bool = False  # left out, unless it has a clear spot at its point
    backing: str | None = None  # a colour behind it, with which it may cover bars and guides
    size: float | None = None  # times the plot's own
    name: str | None = None

    def as_json(self) -> Json:
        return {name: value for name, value in vars(self).items() if value is not None and value is not False}


def padded(values: Iterable[float], from_zero: bool = True, margin: float = 0.1) -> Span:
    """An axis range with room above the values. It starts at zero unless that would flatten them."""
    finite = [value for value in values if math.isfinite(value)] or [0.0, 1.0]
    low = min(finite)
    high = max(finite)
    room = margin * ((high - low) or abs(high) or 1)
    return (0, high * (1 + margin) or 1) if from_zero and low >= 0 else (low - room, high + room)


def with_gaps(values: Mapping[int, float]) -> tuple[list[int], list[float | None]]:
    """Every year from the first to the last, so that a line breaks where one is missing."""
    years = list(range(min(values), max(values) + 1)) if values else []
    return years, [values.get(year) if math.isfinite(values.get(year, math.nan)) else None for year in years]


class Drawing:
    """Collects a Plotly figure, as the plain dictionary that `plotly.graph_objects.Figure` also accepts."""

    def __init__(self, _: Translator, x: Json, y: Json) -> None:
        self.translator = _
        self.axes = {"x": x, "y": y}
        self.traces: list[Json] = []
        self.shapes: list[Json] = []
        self.labels: list[Label] = []

    def text(self, wording: Wording) -> str:
        return plot_text(self.translator, wording)

    def trace(self, x: Sequence[Any], y: Sequence[Any], hover: Sequence[Wording] | None = None, **style: Any) -> None:
        told = (
            {"hovertext": [self.text(words) for words in hover], "hoverinfo": "text"}
            if hover
            else {"hoverinfo": "skip"}
        )
        self.traces.append({"type": "scatter", "x": list(x), "y": list(y), **told, **style})

    def yearly(self, values: Mapping[int, float], format: Format, colour: str = NAVY, **style: Any) -> None:
        years, levels = with_gaps(values)
        hover = [Message("{name}: {value}", name=year, value=format(values.get(year, math.nan))) for year in years]
        line = {
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"size": 7},
            "cliponaxis": False,
        }
        self.trace(years, levels, hover, **(line | style))

    def label(self, wording: Wording, x: float, y: float, colour: str = INK, **asked: Any) -> None:
        """Names a point. `asked` are fields of `Label`."""
        self._add(wording, colour, near={"x": [x], "y": [y]}, **asked)

    def label_trace(self, wording: Wording, colour: str = INK, **asked: Any) -> None:
        """Names the last trace, wherever along it there is room."""
        self._add(wording, colour, trace=len(self.traces) - 1, **asked)

    def label_band(self, wording: Wording, axis: Axis, span: Span, colour: str = INK, **asked: Any) -> None:
        usual = {"prefer": (0.5, 1), "turns": True} if axis == "x" else {"prefer": (1, 1)}
        self._add(wording, colour, within={axis: span}, **(usual | asked))

    def key(self, shape: str, wording: Wording, colour: str, prefer: Span = (0, 1)) -> None:
        """For marks that cross others too often to be named where they are."""
        self._add(f"{shape}\u00a0{self.translator.text(wording)}", colour, within={}, prefer=prefer)

    def _add(self, wording: Wording, colour: str, **asked: Any) -> None:
        self.labels.append(Label(self.text(wording), colour, **asked))

    def band(self, axis: Axis, span: Span, colour: str) -> None:
        self.shapes.insert(
            0, {"type": "rect", "layer": "below", "fillcolor": colour, "line": {"width": 0}, **_across(axis, span)}
        )

    def rule(self, axis: Axis, level: float, wording: Wording | None = None, colour: str = MUTED, **asked: Any) -> None:
        """A dashed line across the plot."""
        line = {"color": colour, "width": 1.5, "dash": "dash"}
        self.shapes.append({"type": "line", "layer": "between", "line": line, **_across(axis, (level, level))})
        usual = {"prefer": (0.5, 0), "turns": True} if axis == "x" else {"prefer": (0, 0.5)}
        if wording:
            self._add(wording, colour, axis=axis, level=level, **(usual | asked))

    def removal_reference(self, level: float, reference: float, term: Wording | None = None) -> None:
        """`level` is the reference in the axis's own unit."""
        words = Message("Removal reference {rate}", rate=ROUND_RATE(reference))
        words = Message("{name} {measure}", name=term, measure=ROUND_RATE(reference)) if term else words
        self.rule("y", level, words, LOOKS["red"].strong, prefer=(0.9, 0.5))

    def zones(self, axis: Axis, points: ReferencePoints, format: Format) -> None:
        """Zone bands to the edges of the plot, with their words and shapes, and the reference points."""
        _ = self.translator
        low, high = self.axes[axis]["range"]
        for point, term in zip(points.points, (terms.LRP, terms.USR), strict=False):
            self.rule(axis, point, f"{_(term)} {_(format(point))}")
        for zone, start, end in points.bands(low, high):
            look = ZONE_LOOKS[zone]
            # The last band runs on, since a sandbox may lengthen its axis.
            span = (start, end if end < high else high + 1e3 * (high - low))
            self.band(axis, span, look.soft)
            self.label_band(f"{look.shape}\u00a0{_(ZONE_WORDS[zone])}", axis, span, bold=True, short=look.shape)

    def finish(self, provenance: Provenance, meta: Json | None = None, **layout: Any) -> Json:
        """`meta` is for our own scripts, which also find the labels there."""
        _ = self.translator
        if provenance == "simulated":
            self._add(Message("Simulated"), STAMP, bold=True, within={}, prefer=(0.5, 0.15), size=1.4, name="simulated")
        return {
            "data": self.traces,
            "layout": {
                "xaxis": self.axes["x"],
                "yaxis": self.axes["y"],
                "shapes": self.shapes,
                "meta": {"labels": [label.as_json() for label in self.labels], **(meta or {})},
                "font": {"family": FONT, "color": INK},
                "separators": _.symbols.decimal + _.symbols.group,
                "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
                "showlegend": False,
                "hovermode": "closest",
                "dragmode": False,
                "paper_bgcolor": "white",
                "plot_bgcolor": "white",
                **layout,
            },
        }


def plot_text(_: Translator, wording: Wording) -> str:
    """Plotly reads tags in its text, so a pack's words are escaped."""
    return escape(_.text(wording), quote=False)


def value_axis(_: Translator, title: Wording | None, span: Span, percent: bool = False, **style: Any) -> Json:
    ticks: Json = {"tickformat": ",~f"}
    heading = {"title": {"text": plot_text(_, title), "standoff": 10, "font": {"color": MUTED}}} if title else {}
    if percent:  # Plotly's own percent format has no place for the French space
        step = next(step for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5) if span[1] / step <= 7 or step == 0.5)
        levels = [step * count for count in range(int(1 / step) + 1)]
        ticks = {"tickvals": levels, "ticktext": [_(Format(percent=True)(level)) for level in levels]}
    plain = {"range": list(span), "fixedrange": True, "automargin": True, "zeroline": False, "tickangle": 0}
    return plain | {"gridcolor": "rgba(22,34,46,0.08)", "ticklabelstandoff": 4} | ticks | heading | style


def year_axis(_: Translator, years: Iterable[int], title: Wording | None = None) -> Json:
    listed = list(years)
    span = (min(listed) - 1, max(listed) + 1)
    whole: Json = {"dtick": 1} if span[1] - span[0] < 7 else {}
    return value_axis(_, title, span, tickformat="d", showgrid=False, ticks="outside", tickcolor=MUTED, **whole)


def _across(axis: Axis, span: Span) -> Json:
    other = "y" if axis == "x" else "x"
    return {f"{axis}0": span[0], f"{axis}1": span[1], f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
