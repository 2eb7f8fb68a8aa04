"""A plan's fan over the zones. It is plain markup, so it shows before Plotly has loaded and keeps up with a drag."""

import json
import math
from collections.abc import Sequence
from itertools import groupby

from pafdash.messages import TONNES, Format, Message
from pafdash.policy.expression import Expr, constant
from pafdash.policy.zones import ZONE_WORDS
from pafdash.rules import terms
from pafdash.rules.inputs import round_step
from pafdash.simulation.formulas import PlanFigures
from pafdash.views.figures.outlook import FanFrame
from pafdash.views.markup import Content, Native
from pafdash.views.style import ZONE_LOOKS
from pafdash.views.writer import FixedWriter, LiveWriter

_LABEL_SHARE = 0.075  # of the plot's height: a band with less has no room for its word


def fan(write: LiveWriter, frame: FanFrame, own: PlanFigures, base: PlanFigures) -> Content:
    _ = write.translator
    outlook = own.outlook
    past = [(year, constant(level)) for year, level in sorted(frame.past_t.items())]
    spells = [
        [point for _place, point in run] for _gap, run in groupby(enumerate(past), lambda each: each[1][0] - each[0])
    ]
    shapes = [
        _shape(write, frame, "polygon", frame.band(own), "band"),
        _shape(write, frame, "polyline", frame.line(base, "biomass_t"), "base"),
        _shape(write, frame, "polyline", frame.line(own, "biomass_t"), "median"),
        [_shape(write, frame, "polyline", spell, "past") for spell in spells],
        [_shape(write, frame, "polyline", [point, point], "past dot") for point in past],
    ]
    drawn = Native("svg", shapes, viewBox="0 0 100 100", preserveAspectRatio="none")
    stamp = Native("b", _("Simulated"), className="fan-stamp") if outlook.provenance == "simulated" else None
    area = Native(
        "div",
        [_zones(write, frame, own), _ours(write, frame, own), drawn, _ticks(write, frame), stamp],
        className="fan-area",
    )
    keys = {"median": Message("Your plan"), "band": Message("9 chances in 10"), "base": Message("For comparison")}
    key = [Native("span", [Native("i", className=look), _(words)]) for look, words in keys.items()]
    label = _("The stock’s surveys, and its range after each fishery. The table has the figures.")
    return [Native("div", area, className="fan", role="img", aria_label=label), Native("p", key, className="fan-key")]


def _across(frame: FanFrame, year: float) -> float:
    return round(100 * (year - frame.first_year) / (frame.years[-1] - frame.first_year), 3)


def _up(frame: FanFrame, level_t: float) -> str:
    return f"{level_t / frame.top_t:.3%}"


def _shape(write: LiveWriter, frame: FanFrame, tag: str, points: Sequence[tuple[int, Expr]], look: str) -> Content:
    placed = [(_across(frame, year), 100 - 100 * level_t / frame.top_t) for year, level_t in points]
    now = " ".join(f"{x},{write.evaluate(y):.3f}" for x, y in placed if math.isfinite(write.evaluate(y)))
    is_live = not isinstance(write, FixedWriter) and any(level_t.op != "constant" for _year, level_t in points)
    nodes = json.dumps([(x, write.graph.add(y)) for x, y in placed]) if is_live else None
    return Native(tag, className=look, points=now, data_points=nodes)


def _zones(write: LiveWriter, frame: FanFrame, own: PlanFigures) -> Content:
    """Each band has its word at the top left, and the reference point that ends it at the top right."""
    _ = write.translator
    points = own.outlook.model.points
    ends = dict(zip(points.points, (terms.LRP, terms.USR), strict=False))
    bands = []
    for zone, start_t, end_t in points.bands(0, frame.top_t):
        word = Native("b", f"{ZONE_LOOKS[zone].shape} {_(ZONE_WORDS[zone])}")
        edge = Native("span", f"{_(ends[end_t])} {_(TONNES(end_t))}") if end_t in ends else None
        thin = " thin" if end_t - start_t < _LABEL_SHARE * frame.top_t else ""
        style = {"bottom": _up(frame, start_t), "height": _up(frame, end_t - start_t)}
        bands.append(Native("div", [word, edge], className=f"fan-zone{thin}", data_look=zone, style=style))
    return bands


def _ours(write: LiveWriter, frame: FanFrame, own: PlanFigures) -> Content:
    _ = write.translator
    outlook = own.outlook
    if outlook.ours_from is None or outlook.ours_from >= outlook.first_year + outlook.years:
        return None
    left = _across(frame, frame.years[outlook.ours_from - outlook.first_year])
    return Native("div", _("Recruits not forecast"), className="fan-ours", style={"left": f"{left}%"})


def _ticks(write: LiveWriter, frame: FanFrame) -> Content:
    _ = write.translator
    levels_t = [step * frame.step_t for step in range(math.ceil(frame.top_t / frame.step_t))]
    tonnes = Format(3, "t", trim=True)
    stride = max(1, int(round_step((frame.years[-1] - frame.first_year) / 7)))
    return [
        [
            Native("span", _(tonnes(level_t)), className="fan-level", style={"bottom": _up(frame, level_t)})
            for level_t in levels_t
        ],
        [
            Native("span", year, className="fan-year", style={"left": f"{_across(frame, year)}%"})
            for year in range(frame.years[-1], frame.first_year - 1, -stride)
        ],
    ]
