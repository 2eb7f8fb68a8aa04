"""A small SVG of a series over its zones. It needs no Plotly, so the Overview is whole at once."""

from itertools import groupby

from pafdash.packs.stock import Series
from pafdash.views.figures.drawing import padded, with_gaps
from pafdash.views.markup import Content, Native
from pafdash.views.style import BLUE, NAVY, ZONE_LOOKS


def sparkline(series: Series, label: str) -> Content:
    years, levels = with_gaps(series.values)
    points = series.reference_points
    low, high = padded([*series.values.values(), *(points.points if points else ())])

    def height(level: float) -> float:
        return round(100 * (high - level) / (high - low), 2)

    def place(year: int, level: float) -> str:
        return f"{2 + 96 * (year - years[0]) / max(years[-1] - years[0], 1):.2f} {height(level)}"

    bands = [
        Native("rect", x=0, width=100, y=height(end), height=height(start) - height(end), fill=ZONE_LOOKS[zone].soft)
        for zone, start, end in (points.bands(low, high) if points else ())
    ]
    runs = [
        [year for year, _ in run]
        for gap, run in groupby(zip(years, levels, strict=True), lambda pair: pair[1] is None)
        if not gap
    ]
    line = "".join("M" + "L".join(place(year, series.at(year)) for year in run) for run in runs)
    dots = [f"M{place(year, level)}h0" for year, level in series.values.items()]
    strokes = [(line, NAVY, 2), ("".join(dots), NAVY, 5), (dots[-1], BLUE, 12)]
    paths = [Native("path", d=path, stroke=colour, stroke_width=width) for path, colour, width in strokes]
    return Native(
        "svg",
        [bands, paths],
        viewBox="0 0 100 100",
        preserveAspectRatio="none",
        className="sparkline",
        role="img",
        aria_label=label,
    )
