"""One series found in a table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pafdash.messages import Message, excerpt
from pafdash.tables.headings import MASS_T, Heading, plain
from pafdash.tables.table import Measured, Table


@dataclass(frozen=True)
class Point:
    value: float
    line: int
    lower: float = math.nan
    upper: float = math.nan
    source: str = ""
    provenance: str = ""

    @property
    def simulated(self) -> bool:
        return plain(self.provenance).startswith("simul")  # in English or French


@dataclass(frozen=True)
class FoundSeries:
    heading: Heading
    measure: str
    points: dict[tuple[str, int], Point] = field(default_factory=dict)  # by area ("" for none) and year
    group: str = ""  # the label of its rows, in a table that has several runs of them
    facts: Mapping[str, str] = field(default_factory=dict)  # columns with one value on all those rows, by bare name
    spare: bool = False  # it is a further limit or error of a series that has its interval already

    @property
    def name(self) -> str:
        return self.heading.text

    @property
    def values(self) -> list[float]:
        return [point.value for point in self.points.values()]

    @property
    def by_year(self) -> dict[int, Point]:
        """For a table that was read without areas."""
        return {year: point for (_area, year), point in self.points.items()}

    @property
    def written_measure(self) -> str:
        """The unit that the file gave, since a mass in the heading has already been turned into tonnes."""
        return self.heading.measure if self.heading.measure in MASS_T else self.measure


def remeasured(series: FoundSeries, table: Table, wanted: str = "") -> FoundSeries:
    """The series and its limits in another unit, as `Table.in_measure` chooses it."""
    figures = np.array([(point.value, point.lower, point.upper) for point in series.points.values()]).ravel()
    found = table.in_measure(series.name, Measured(figures, series.measure), wanted)
    rows = found.values.reshape(-1, 3).tolist()
    points = {
        key: replace(point, value=value, lower=lower, upper=upper)
        for (key, point), (value, lower, upper) in zip(series.points.items(), rows, strict=True)
    }
    return replace(series, measure=found.measure, points=points)


def inconvertible(series: FoundSeries, measure: str) -> Message:
    """For a series whose unit measures something other than `measure` does."""
    return Message(
        "“{column}” is in {found}, which cannot be turned into {measure}.",
        column=excerpt(series.name),
        found=excerpt(series.measure),
        measure=measure,
    )
