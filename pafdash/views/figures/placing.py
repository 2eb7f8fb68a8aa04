"""Finds room for the labels of crowded points.

Positions are measured in labels: one label's width across, and its height up.
"""

from collections.abc import Iterable, Mapping

from pafdash.views.figures.chart import Json
from pafdash.views.figures.drawing import Span

Position = tuple[float, float]

_YEAR_LABEL = (0.055, 0.06)  # width and height, as shares of the plot
_FROM_LABELS = 1
_FROM_POINTS = 0.6
# In order of preference: how far a label's centre is from its point, and how Plotly puts it there.
_SIDES: tuple[tuple[Position, Json], ...] = (
    ((-0.65, 0), {"xanchor": "right", "xshift": -7}),
    ((0.65, 0), {"xanchor": "left", "xshift": 7}),
    ((0, 0.7), {"yanchor": "bottom", "yshift": 4}),
    ((0, -0.7), {"yanchor": "top", "yshift": -4}),
    ((0.6, -1.05), {"xanchor": "left", "yanchor": "top", "xshift": 4, "yshift": -9}),
)


def place_labels(
    points: Mapping[int, Position], order: Iterable[int], x: Span, y: Span, size: Span = _YEAR_LABEL
) -> dict[int, Json]:
    """Put each label on a free side of its point, and give Plotly's anchors for it.

    `points` and the axis ranges `x` and `y` are in the data's units. `size` is a label's, as shares of the plot.
    `order` lists the most important first. A label with no free side is left out.
    """
    width = size[0] * (x[1] - x[0])
    height = size[1] * (y[1] - y[0])
    positions = {key: (across / width, up / height) for key, (across, up) in points.items()}
    labels: list[Position] = []
    placed: dict[int, Json] = {}
    for key in dict.fromkeys(key for key in order if key in positions):
        across, up = positions[key]
        others = [position for other, position in positions.items() if other != key]
        for (right, above), anchors in _SIDES:
            centre = (across + right, up + above)
            left_edge = (centre[0] - 0.5) * width
            inside = x[0] <= left_edge <= x[1] - width
            if inside and _clear(centre, labels, _FROM_LABELS) and _clear(centre, others, _FROM_POINTS):
                labels.append(centre)
                placed[key] = anchors
                break
    return placed


def _clear(centre: Position, obstacles: Iterable[Position], reach: float) -> bool:
    return all(abs(centre[0] - across) >= reach or abs(centre[1] - up) >= reach for across, up in obstacles)
