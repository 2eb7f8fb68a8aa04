"""The drawing conventions that all figures share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import product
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
HALO = "rgba(255,255,255,0.8)"  # behind a label that lines may cross
STAMP = "#8660a8"  # the palest that stays legible on every band
# A label's size, as shares of a phone's plot.
_LABEL_WIDTH = 0.34
_LABEL_HEIGHT = 0.1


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
        self.labels: list[Json] = []
        self.clear_below = 0.75  # the share of a phone's plot, from the bottom, that zone labels leave free
        self._placed: list[tuple[float, float]] = []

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

    def label(
        self, wording: Wording, x: float, y: float, colour: str = INK, bold: bool = False, **placing: Any
    ) -> None:
        text = f"<b>{self.text(wording)}</b>" if bold else self.text(wording)
        self.labels.append({"text": text, "x": x, "y": y, "showarrow": False, "font": {"color": colour}, **placing})

    def band(self, axis: Axis, span: Span, colour: str) -> None:
        self.shapes.insert(
            0, {"type": "rect", "layer": "below", "fillcolor": colour, "line": {"width": 0}, **_across(axis, span)}
        )

    def rule(
        self, axis: Axis, level: float, wording: Wording | None = None, colour: str = MUTED, **placing: Any
    ) -> None:
        """A dashed line across the plot, labelled where it starts."""
        line = {"color": colour, "width": 1.5, "dash": "dash"}
        self.shapes.append({"type": "line", "layer": "between", "line": line, **_across(axis, (level, level))})
        at: Json = {"x": level, "y": 0, "yref": "paper"} if axis == "x" else {"x": 0, "xref": "paper", "y": level}
        if wording:
            at |= {"xanchor": "left", "yanchor": "bottom", "xshift": 3, **placing}
            self.label(wording, colour=colour, **at)

    def removal_reference(self, level: float, reference: float, term: Wording | None = None, **placing: Any) -> None:
        """`level` is the reference in the axis's own unit. Call it after the data, which its label keeps clear of."""
        words = Message("Removal reference {rate}", rate=ROUND_RATE(reference))
        words = Message("{name} {measure}", name=term, measure=ROUND_RATE(reference)) if term else words
        self.rule("y", level, words, LOOKS["red"].strong, **(self._clear_place([level]) | placing))

    def zones(self, axis: Axis, points: ReferencePoints, format: Format) -> None:
        """Zone bands to the edges of the plot, with their words and shapes, and the reference points.

        Along a time series, call it after the data, which the labels keep clear of.
        """
        _ = self.translator
        low, high = self.axes[axis]["range"]
        # A rule rises from the foot of the LRP, which leaves no room there unless that zone is wide.
        along = {} if points.limit > 0.15 * high else {"y": 1, "yanchor": "top", "yshift": -26}
        self.clear_below = 0.55 if along else self.clear_below
        for point, term in zip(points.points, (terms.LRP, terms.USR), strict=False):
            room = min((other - point for other in (*points.points, high) if other > point), default=0)
            # `assets/figure.js` turns a label on its side if it does not fit.
            placing = {"name": f"fit:{room}", **along} if axis == "x" else self._clear_place([point])
            self.rule(axis, point, f"{_(term)} {_(format(point))}", **placing)
        for zone, start, end in points.bands(low, high):
            words = f"{ZONE_LOOKS[zone].shape} {_(ZONE_WORDS[zone])}"
            # The last band runs on, since a sandbox may lengthen its axis.
            self.band(axis, (start, end if end < high else high + 1e3 * (high - low)), ZONE_LOOKS[zone].soft)
            if axis == "x":
                self.label(
                    words, (start + end) / 2, 1, bold=True, yref="paper", yanchor="top", name=f"fit:{end - start}"
                )
            else:
                levels = [max(start, end - _LABEL_HEIGHT * (high - low)), start]
                self.label(words, bold=True, yanchor="bottom", **self._clear_place(levels))

    def keep_clear(self, x: float, y: float) -> None:
        """Zone labels avoid a label about this point."""
        left, right = self.axes["x"]["range"]
        self._placed.append(((x - left) / (right - left) - _LABEL_WIDTH / 2, y))

    def _clear_place(self, levels: Sequence[float]) -> Json:
        """Where a label that sits on one of these levels covers the fewest points and labels."""
        left, right = self.axes["x"]["range"]
        low, high = self.axes["y"]["range"]
        marks = [
            ((x - left) / (right - left), y)
            for trace in self.traces
            for x, y in zip(trace["x"], trace["y"], strict=True)
            if y is not None
        ]
        height = _LABEL_HEIGHT * (high - low)

        def crowding(place: tuple[float, float]) -> float:
            start, level = place
            points = sum(
                start - 0.02 < x < start + _LABEL_WIDTH and -0.3 < (y - level) / height < 1.3 for x, y in marks
            )
            return points + 1000 * sum(
                max(_LABEL_WIDTH - abs(start - x), 0) for x, y in self._placed if abs(level - y) < height
            )

        start, level = min(product((1 - _LABEL_WIDTH, 0, 0.2, 0.4, 0.33), levels), key=crowding)
        self._placed.append((start, level))
        side = {"x": 1, "xanchor": "right", "xshift": -3} if start > 0.5 else {"x": start, "xanchor": "left"}
        return {"xref": "paper", "y": level, **side}

    def finish(self, provenance: Provenance, **layout: Any) -> Json:
        _ = self.translator
        if provenance == "simulated":
            mark: Json = {"xref": "paper", "yref": "paper", "textangle": -20, "font": {"size": 20, "color": STAMP}}
            self.label(Message("Simulated"), 0.5, 0.16, bold=True, name="simulated", **mark)
        return {
            "data": self.traces,
            "layout": {
                "xaxis": self.axes["x"],
                "yaxis": self.axes["y"],
                "shapes": self.shapes,
                "annotations": self.labels,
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
