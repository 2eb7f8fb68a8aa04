"""Draws figures as PNG images, with kaleido and the Chrome, Chromium or Edge that is on this computer."""

import asyncio
import copy
import logging
import math
import re
import shutil
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from pafdash.advice.analysis.following import along_axis
from pafdash.environment import text_setting
from pafdash.exports.blocks import Grid, Plot, paragraph
from pafdash.messages import Message, Wording
from pafdash.policy.evaluation import json_number
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import Json

Progress: TypeAlias = Callable[[int, int], None]  # figures drawn, and how many there are

NO_BROWSER = Message(
    "Each figure is given as its table, since no browser was found to draw it. Install Chrome, Chromium or Edge on "
    "the computer that runs pafdash, or name one in BROWSER_PATH."
)
BROWSER_FAILED = Message("Each figure is given as its table, since the browser could not draw it.")
_MOST_SECONDS = 120
_NARROW_PX = 520
_SAMPLES = 400
_HEADROOM = 1.22
_ONE_BROWSER = threading.Lock()  # each takes a few hundred megabytes


class Canvas(NamedTuple):
    """In CSS pixels. A `title` is drawn over the plot."""

    width: int
    height: int
    font: int
    title: str = ""


@dataclass(frozen=True)
class Pictures:
    images: Mapping[Plot, bytes]
    problem: Message | None = None  # why there are none


def draw(canvases: Mapping[Plot, Canvas], progress: Progress) -> Pictures:
    from kaleido.errors import ChromeNotFoundError

    if not canvases:
        return Pictures({})
    try:
        with _ONE_BROWSER:
            return Pictures(asyncio.run(asyncio.wait_for(_draw_all(canvases, progress), _MOST_SECONDS)))
    except ChromeNotFoundError:
        return Pictures({}, NO_BROWSER)
    except Exception:  # a browser fails in many ways, and the tables hold every number
        logging.getLogger(__name__).info("The browser could not draw the figures.", exc_info=True)
        return Pictures({}, BROWSER_FAILED)


async def _draw_all(canvases: Mapping[Plot, Canvas], progress: Progress) -> dict[Plot, bytes]:
    from kaleido import Kaleido

    program = text_setting("BROWSER_PATH") or shutil.which("chromium-headless-shell")  # kaleido knows the others
    images = {}
    progress(0, len(canvases))
    async with Kaleido(mathjax=False, path=program) as browser:
        for plot, canvas in canvases.items():
            options = {"format": "png", "width": canvas.width, "height": canvas.height, "scale": 2}
            images[plot] = await browser.calc_fig(_fitted(plot, canvas), options)
            progress(len(images), len(canvases))
    return images


def _fitted(plot: Plot, canvas: Canvas) -> Json:
    """What `assets/figure.js` does to a figure before it draws one on a page."""
    figure = copy.deepcopy(plot.figure)
    layout = figure["layout"]
    unwanted = {"wide"} if canvas.width <= _NARROW_PX else set()
    unwanted |= set() if plot.simulated else {"simulated"}
    figure["data"] = [trace for trace in figure["data"] if trace.get("name") not in unwanted]
    for trace in figure["data"]:
        trace["visible"] = True
        if "x" in trace:
            trace["x"] = [x["value"] if isinstance(x, dict) else x for x in trace["x"]]
    layout["annotations"] = [label for label in layout["annotations"] if label.get("name") not in unwanted]
    low, high = layout["xaxis"]["range"]
    for label in layout["annotations"]:
        if (name := label.get("name", "")).startswith("fit:"):
            room_px = float(name.removeprefix("fit:")) / (high - low) * (canvas.width - 4.5 * canvas.font)
            if len(re.sub("<.*?>", "", label["text"])) * canvas.font * 0.5 > room_px:
                label["textangle"] = -90
    layout["xaxis"]["nticks"] = min(9, canvas.width // (5 * canvas.font))
    layout["font"] |= {"size": canvas.font, "family": "Arial, Liberation Sans, sans-serif"}
    for axis in ("xaxis", "yaxis"):
        layout[axis].get("title", {}).get("font", {})["size"] = canvas.font
    if canvas.title:
        top = {"x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 6}}
        layout["title"] = {"text": f"<b>{canvas.title}</b>", "font": {"size": canvas.font + 1}, **top}
        layout["margin"]["t"] += canvas.font * (5 if layout["showlegend"] else 2)
    return figure


def with_curve(plot: Plot, context: StockContext) -> Plot:
    """The rule's line and the scenario's point, which a page leaves for `assets/curve.js` to work out."""
    scenario = context.scenario
    curve = context.rule.presentation.curve
    if plot.id != "curve" or curve is None:
        return plot
    figure = copy.deepcopy(plot.figure)
    traces = {trace.get("name"): trace for trace in figure["data"]}
    x_range = figure["layout"]["xaxis"]["range"]
    y_range = figure["layout"]["yaxis"]["range"]
    level = scenario.evaluate(curve.level)
    rates = [scenario.evaluate(rate) for rate in curve.rates]
    x_range[1] = 1.05 * level if level > x_range[1] else x_range[1]
    corners = [corner for corner in map(scenario.evaluate, curve.corners) if 0 <= corner <= x_range[1]]
    beside = [corner + gap for corner in corners for gap in (-1e-4, 0, 1e-4)]
    levels = np.unique(np.clip([*np.linspace(0, x_range[1], _SAMPLES + 1), *beside], 0, x_range[1]))
    axis_inputs = levels / scenario.evaluate(curve.scale)
    if curve.lever:
        along = scenario.moving({curve.axis.name: axis_inputs})
    else:
        along = along_axis(scenario, axis_inputs, context.following)
    lines = [np.broadcast_to(along.array(rate), levels.shape) for rate in curve.rates]
    for name, line in zip(("least", "most"), lines, strict=True):
        traces[name] |= {"x": levels.tolist(), "y": [*map(json_number, line)]}
    if scenario.evaluate.holds(context.rule.moved) or curve.axis.stand_in is not None:
        traces["scenario"] |= {"x": [json_number(level)] * 2, "y": [*map(json_number, rates)], "cliponaxis": False}
        traces["scenario"]["textposition"] = "bottom right" if level < 0.75 * x_range[1] else "bottom left"
    past = traces.get("wide", {}).get("y", [])
    y_range[1] = float(np.nanmax([y_range[1], *(_HEADROOM * np.concatenate([rates, past, *lines]))]))
    points: list[tuple[Wording, float, list[float]]] = [(Message("Your scenario"), level, rates)]
    for place in np.flatnonzero(np.isin(levels, [0, *corners, x_range[1]])):
        points.append((Message("The rule"), float(levels[place]), [float(line[place]) for line in lines]))
    rows = [(name, curve.axis.format.bare()(x), *map(curve.format, ys)) for name, x, ys in points if math.isfinite(x)]
    cells = [tuple(paragraph(context.translator(cell)) for cell in row) for row in rows]
    head, *fixed = plot.grid.rows
    return replace(plot, figure=figure, grid=Grid(plot.grid.title, (head, *cells, *fixed)))
