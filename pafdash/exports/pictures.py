"""Draws figures as PNG images, with kaleido and the Chrome, Chromium or Edge that is on this computer."""

import asyncio
import copy
import logging
import shutil
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from pafdash.environment import text_setting
from pafdash.exports.blocks import Plot
from pafdash.exports.contexts import PLOTTING_SCRIPTS
from pafdash.messages import Message
from pafdash.paths import bundled
from pafdash.views.figures.chart import Json

Progress: TypeAlias = Callable[[int, int], None]  # figures drawn, and how many there are

NO_BROWSER = Message(
    "Each figure is given as its table, since no browser was found to draw it. Install Chrome, Chromium or Edge on "
    "the computer that runs pafdash, or name one in BROWSER_PATH."
)
BROWSER_FAILED = Message("Each figure is given as its table, since the browser could not draw it.")
_MOST_SECONDS = 120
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
    from kaleido import Kaleido, PageGenerator

    program = text_setting("BROWSER_PATH") or shutil.which("chromium-headless-shell")  # kaleido knows the others
    scripts = [(bundled("assets") / f"{name}.js").as_uri() for name in ("kaleido", *PLOTTING_SCRIPTS.split())]
    page = PageGenerator(mathjax=False, others=[(script, "utf-8") for script in scripts])
    images = {}
    progress(0, len(canvases))
    async with Kaleido(page_generator=page, path=program) as browser:
        for plot, canvas in canvases.items():
            options = {"format": "png", "width": canvas.width, "height": canvas.height, "scale": 2}
            images[plot] = await browser.calc_fig(_described(plot, canvas), options)
            progress(len(images), len(canvases))
    return images


def _described(plot: Plot, canvas: Canvas) -> Json:
    """The figure in the canvas's font. `assets/kaleido.js` then fits and labels it, as on a page."""
    figure = copy.deepcopy(plot.figure)
    layout = figure["layout"]
    layout["meta"]["simulated"] = plot.simulated
    layout["font"] |= {"size": canvas.font, "family": "Arial, Liberation Sans, sans-serif"}
    if canvas.title:
        top = {"x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 6}}
        layout["title"] = {"text": f"<b>{canvas.title}</b>", "font": {"size": canvas.font + 1}, **top}
        layout["margin"]["t"] += canvas.font * (5 if layout["showlegend"] else 2)
    return figure
