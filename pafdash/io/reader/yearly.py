"""A table as series by year, whether it gives each series a column, a row or a run of rows."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pafdash.io.reader.columns import Column
from pafdash.io.reader.headings import Heading, heading_of, key_of
from pafdash.io.reader.layout import FIRST_YEAR, LAST_YEAR, YEAR_NAMES, years_across
from pafdash.io.reader.table import Measured, Table
from pafdash.messages import InputError, Message, excerpt

MOST_YEARLY_CELLS, MOST_SERIES = 200_000, 500
_AREAS = ("area", "unit", "region", "division")
_ABOUT_A_ROW = ("source", "provenance", "note", "notes", "comment", "interval")
_LOWER = r"lower|low|lwr|lo|lcl|lci|min|inf|inferieure?|025|2_5"
_UPPER = r"upper|high|upr|up|hi|ucl|uci|max|sup|superieure?|975|97_5"
_FILLER = r"95|ci|ic|cl|conf|confidence|int|interval|limit|limite|bound|borne|median|mediane|mean|estimate|est"


@dataclass(frozen=True)
class Point:
    value: float
    line: int
    lower: float = math.nan
    upper: float = math.nan
    source: str = ""
    provenance: str = ""


@dataclass(frozen=True)
class FoundSeries:
    heading: Heading
    measure: str
    points: dict[tuple[str, int], Point] = field(default_factory=dict)  # by area ("" for none) and year

    @property
    def name(self) -> str:
        return self.heading.text


@dataclass(frozen=True)
class Yearly:
    year_column: str
    series: list[FoundSeries]
    constants: dict[str, str]  # text columns with one value throughout, by key


def by_year(table: Table, areas: Collection[str] = ()) -> Yearly:
    """`areas` are a stock's units, by any of their keys. Faults are left in the table's list."""
    if len(table.lines) * len(table.columns) > MOST_YEARLY_CELLS:
        raise InputError(Message("A table of yearly figures may have {count} cells at most.", count=MOST_YEARLY_CELLS))
    year = table.column(*YEAR_NAMES) or next((column for column in table.columns if column.kind == "date"), None)
    across = [column for column in table.columns if re.fullmatch(r"[0-9]{4}", column.name)]
    if across and years_across([column.name for column in table.columns]):
        year = None
    elif year is None:
        raise InputError(Message("No header row has a column named “{column}”.", column="year"))
    rows = _Rows(table, year, areas)
    series = _limits_joined(list(rows.across(across) if year is None else rows.down(year)), table)
    if len(series) > MOST_SERIES:
        raise InputError(Message("A table of yearly figures may have {count} series at most.", count=MOST_SERIES))
    return Yearly(year.name if year else "", series, rows.constants)


class _Rows:
    """What the text columns say about each row."""

    def __init__(self, table: Table, year: Column | None, areas: Collection[str]) -> None:
        self.table = table
        texts = [column for column in table.columns if column.kind == "text" and column is not year]
        area = next(
            (
                each
                for each in table.columns
                if each.heading.names(*_AREAS) and any(key_of(text) in areas for text in set(each.texts()))
            ),
            None,
        )
        measure = next(
            (each for each in texts if each is not area and each.heading.names("measure", "unit", "units")), None
        )
        self.described = {
            area,
            measure,
            year,
            *(column for column in table.columns if column.heading.names(*_ABOUT_A_ROW)),
        }
        self.areas, self.measures = self._texts(area), self._texts(measure)
        self.sources, self.provenances = (self._texts(table.column(name)) for name in ("source", "provenance"))
        self.labels = [column for column in texts if column not in self.described]
        self.constants = {
            column.heading.stems[0]: found[0]
            for column in texts
            if column.heading.stems and len(set(found := column.texts().tolist())) == 1
        }

    def _texts(self, column: Column | None) -> list[str]:
        return column.texts().tolist() if column else [""] * len(self.table.lines)

    def across(self, years: Sequence[Column]) -> Iterator[FoundSeries]:
        self.table.note(Message("Each year has a column, and each series a row."))
        names = self._names([0] * len(self.table.lines), always=True)
        found: dict[str, FoundSeries] = {}
        for column in years:
            values = self.table.as_written(column, one_measure=False)
            written = [each.measure if each else "" for each in column.parsed]
            for row, name in enumerate(names):
                measure = written[column.cells.codes[row]] or self.measures[row]
                self._add(found, heading_of(name, measure), row, int(column.name), self._point(row, values[row]))
        return map(self._in_tonnes, found.values())

    def down(self, year: Column) -> Iterator[FoundSeries]:
        years, table = self._years(year), self.table
        numeric = [column for column in table.columns if column.kind == "number" and column not in self.described]
        value = next((column for column in numeric if column.heading.names("value", "ts_value")), None)
        names = self._names(years, always=value is not None)
        value = value or (numeric[0] if len(numeric) == 1 and any(names) else None)
        if value and any(names):
            table.note(Message("Each row names its series, and gives one value."))
            yield from self._long(years, names, value)
            return
        for column in numeric:
            measured = table.numbers(column)
            found: dict[str, FoundSeries] = {}
            for row, name in enumerate(names):
                heading = replace(column.heading, text=f"{column.name} | {name}") if name else column.heading
                self._add(found, heading, row, years[row], self._point(row, measured.values[row]))
            yield from (replace(series, measure=measured.measure) for series in found.values())

    def _long(self, years: Sequence[int], names: Sequence[str], value: Column) -> Iterator[FoundSeries]:
        measured = self.table.numbers(value)
        found: dict[str, FoundSeries] = {}
        ends = [self.table.column(*pattern.split("|")) for pattern in (_LOWER, _UPPER)]
        lower, upper = (self.table.numbers(end).values if end else np.full(len(years), math.nan) for end in ends)
        for row, name in enumerate(names):
            point = replace(self._point(row, measured.values[row]), lower=float(lower[row]), upper=float(upper[row]))
            self._add(found, heading_of(name, self.measures[row] or measured.measure), row, years[row], point)
        return map(self._in_tonnes, found.values())

    def _years(self, column: Column) -> list[int]:
        """Zero where a row has none, which is a fault."""
        if column.kind == "date":
            self.table.note(Message("The year is taken from “{column}”.", column=excerpt(column.name)))
            years = np.nan_to_num(
                (dates := self.table.dates(column)).astype("datetime64[Y]").astype(float) + 1970
            ) * ~np.isnat(dates)
        else:
            years = np.array(
                [max(each.if_point, each.if_comma) if each and not each.measure else 0 for each in column.parsed]
            )[column.cells.codes]
        bad = (years % 1 > 0) | (years < FIRST_YEAR) | (years > LAST_YEAR)
        problems = (Message("“{text}” is not a year.", text=excerpt(text)) for text in column.texts()[bad].tolist())
        self.table.faults.add_cells(column.lines[bad].tolist(), column.name, problems)
        return [int(each) for each in np.where(bad, 0, years)]

    def _names(self, years: Sequence[int], always: bool) -> list[str]:
        """What tells apart the rows of one area and year: one text column if any does, and otherwise all of them."""
        keys = list(zip(self.areas, years, strict=True))
        if len(set(keys)) == len(keys) and not always:
            return [""] * len(keys)
        options: list[list[str]] = [
            column.texts().tolist()
            for column in sorted(
                self.labels, key=lambda each: not each.heading.names("series", "indicator", "ts_name", "name")
            )
        ]
        for names in options:
            if len(set(zip(keys, names, strict=True))) == len(keys) and (always or len(set(names)) <= len(keys) / 2):
                return names
        varied = [names for names in options if 1 < len(set(names)) <= len(keys) / 2] or (options[:1] if always else [])
        return [" | ".join(parts) for parts in zip(*varied, strict=True)] or [""] * len(keys)

    def _point(self, row: int, value: float) -> Point:
        return Point(
            float(value), int(self.table.lines[row]), source=self.sources[row], provenance=self.provenances[row]
        )

    def _add(self, found: dict[str, FoundSeries], heading: Heading, row: int, year: int, point: Point) -> None:
        if not year or math.isnan(point.value):
            return
        series, key = found.setdefault(heading.text, FoundSeries(heading, heading.measure)), (self.areas[row], year)
        if key in series.points:
            self.table.faults.add_cells([point.line], heading.text, [Message("{year} is given twice.", year=year)])
        elif heading.measure != series.measure:
            problem = Message(
                "“{text}” is not in the same unit as the rest of its column.", text=excerpt(heading.measure)
            )
            self.table.faults.add_cells([point.line], heading.text, [problem])
        series.points[key] = point

    def _in_tonnes(self, series: FoundSeries) -> FoundSeries:
        return remeasured(series, self.table)


def remeasured(series: FoundSeries, table: Table, wanted: str = "") -> FoundSeries:
    figures = np.array([(point.value, point.lower, point.upper) for point in series.points.values()]).ravel()
    found = table.in_measure(series.name, Measured(figures, series.measure), wanted)
    points = {
        key: replace(point, value=value, lower=lower, upper=upper)
        for (key, point), (value, lower, upper) in zip(
            series.points.items(), found.values.reshape(-1, 3).tolist(), strict=True
        )
    }
    return FoundSeries(series.heading, found.measure, points)


def _subject(series: FoundSeries, end: str = "") -> str | None:
    """What a series is about, without the words for an estimate or for this end of its interval."""
    stem, group = next(iter(series.heading.stems), ""), series.name.partition(" | ")[2]
    stem = re.sub(r"^(ssb|f|r|b)(low|high)$", r"\1_\2", stem)  # as the FSAR layouts write them
    if end:
        stem, marks = re.subn(rf"(?<![a-z0-9])(?:{end})(?![a-z0-9])", "", stem)
        if not marks:
            return None
    words = [word for word in stem.split("_") if word and not re.fullmatch(_FILLER, word)]
    return "_".join(dict.fromkeys(words)) + f"|{group}"


def _limits_joined(found: Sequence[FoundSeries], table: Table) -> list[FoundSeries]:
    """Series of lower and upper limits go into the series that they belong to."""
    ends = [{subject: series for series in found if (subject := _subject(series, end))} for end in (_LOWER, _UPPER)]
    joined, used = [], set()
    for series in found:
        subject = _subject(series) or ""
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
    limits = [
        remeasured(end if end.measure else replace(end, measure=given), table, series.measure).points
        for end in (lower, upper)
    ]
    points = {
        key: replace(point, lower=limits[0][key].value, upper=limits[1][key].value)
        if key in limits[0] and key in limits[1]
        else point
        for key, point in series.points.items()
    }
    return replace(series, points=points)
