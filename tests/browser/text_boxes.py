"""Measures the text that a browser drew. The measuring itself is in text_boxes.js."""

from pathlib import Path

_MEASURE = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def text_faults(page) -> list[str]:
    """A line for each text that overlaps another, is clipped, or has a figure's data drawn through it.

    The line starts with "plot of" if the text is inside a figure's plot.
    """
    return page.evaluate(_MEASURE)
