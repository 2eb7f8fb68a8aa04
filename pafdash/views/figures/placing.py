"""Finds room for the labels of crowded points."""

from collections.abc import Iterable, Mapping

from pafdash.views.figures.chart import Json
from pafdash.views.figures.drawing import Span

_YEAR_LABEL = (0.055, 0.06)  # width and height, as shares of the plot
_SIDES: tuple[tuple[float, float, Json], ...] = (
    (-0.65, 0, {"xanchor": "right", "xshift": -7}),
    (0.65, 0, {"xanchor": "left", "xshift": 7}),
    (0, 0.7, {"yanchor": "bottom", "yshift": 4}),
    (0, -0.7, {"yanchor": "top", "yshift": -4}),
    (0.6, -1.05, {"xanchor": "left", "yanchor": "top", "xshift": 4, "yshift": -9}),
)


def place_labels(
    points: Mapping[int, tuple[float, float]], order: Iterable[int], x: Span, y: Span, size: Span = _YEAR_LABEL
) -> dict[int, Json]:
    """Put each label, in order of importance, on a free side of its point. One with no free side is left out."""
    scaled = {key: (px / (x[1] - x[0]) / size[0], py / (y[1] - y[0]) / size[1]) for key, (px, py) in points.items()}
    taken: list[tuple[float, float]] = []
    placed: dict[int, Json] = {}
    for key in dict.fromkeys(key for key in order if key in scaled):
        others = [point for other, point in scaled.items() if other != key]
        for dx, dy, placing in _SIDES:
            centre = (scaled[key][0] + dx, scaled[key][1] + dy)
            inside = x[0] <= (centre[0] - 0.5) * size[0] * (x[1] - x[0]) <= x[1] - size[0] * (x[1] - x[0])
            if inside and _clear(centre, taken, 1) and _clear(centre, others, 0.6):
                taken.append(centre)
                placed[key] = placing
                break
    return placed


def _clear(centre: tuple[float, float], obstacles: Iterable[tuple[float, float]], reach: float) -> bool:
    return all(abs(centre[0] - x) >= reach or abs(centre[1] - y) >= reach for x, y in obstacles)
