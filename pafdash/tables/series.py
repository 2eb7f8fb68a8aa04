"""One series found in a table, and the limits that belong to it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pafdash.messages import Message, excerpt
from pafdash.tables.headings import MASS_T, Heading, plain
from pafdash.tables.table import Measured, Table

LOWER = r"lower|low|lwr|lo|lcl|lci|min|inf|inferieure?|025|2_5"
UPPER = r"upper|high|upr|up|hi|ucl|uci|max|sup|superieure?|975|97_5"
_FILLER = r"95|ci|ic|cl|conf|confidence|int|interval|limit|limite|bound|borne|median|mediane|mean|estimate|est"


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
    return FoundSeries(series.heading, found.measure, points)


def inconvertible(series: FoundSeries, measure: str) -> Message:
    """For a series whose unit measures something other than `measure` does."""
    return Message(
        "“{column}” is in {found}, which cannot be turned into {measure}.",
        column=excerpt(series.name),
        found=excerpt(series.measure),
        measure=measure,
    )


def _subject(series: FoundSeries, end: str = "") -> str | None:
    topic = topic_of(series.heading, end)
    return None if topic is None else f"{topic}|{series.name.partition(' | ')[2]}"


def topic_of(heading: Heading, end: str = "") -> str | None:
    """What a column is about, without the words for an estimate or for this end of its interval."""
    stem = re.sub(r"^(ssb|f|r|b)(low|high)$", r"\1_\2", next(iter(heading.stems), ""))  # as the FSAR layouts write them
    if end:
        stem, marks = re.subn(rf"(?<![a-z0-9])(?:{end})(?![a-z0-9])", "", stem)
        if not marks:
            return None
    words = [word for word in stem.split("_") if word and not re.fullmatch(_FILLER, word)]
    return "_".join(dict.fromkeys(words))


def limits_joined(found: Sequence[FoundSeries], table: Table) -> list[FoundSeries]:
    """Series of lower and upper limits go into the series that they belong to."""
    ends = [{subject: series for series in found if (subject := _subject(series, end))} for end in (LOWER, UPPER)]
    joined = []
    used = set()
    for place, series in enumerate(found):
        subject = _subject(series) or ""
        following = found[place + 1 : place + 3]
        if all(each.get("|") in following for each in ends):  # plain “Lower” and “Upper”, just after it
            subject = "|"
        lower, upper = (each.get(subject) for each in ends)
        if lower and upper and series not in (lower, upper) and lower.name not in used:
            used |= {lower.name, upper.name}
            series = _with_limits(series, lower, upper, table)
        joined.append(series)
    return [series for series in joined if series.name not in used]


def _with_limits(series: FoundSeries, lower: FoundSeries, upper: FoundSeries, table: Table) -> FoundSeries:
    table.note(
        Message(
            "“{lower}” and “{upper}” were taken as 95% limits.", lower=excerpt(lower.name), upper=excerpt(upper.name)
        )
    )
    # Limits with no unit of their own are in the one that their series was written in.
    given = series.heading.measure or series.measure
    lowers, uppers = (
        remeasured(replace(end, measure=end.measure or given), table, series.measure).points for end in (lower, upper)
    )
    points = dict(series.points)
    for key in points.keys() & lowers.keys() & uppers.keys():
        points[key] = replace(points[key], lower=lowers[key].value, upper=uppers[key].value)
    return replace(series, points=points)
