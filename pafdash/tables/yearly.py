"""A table as series by year, whether it gives each series a column, a row or a run of rows."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.columns import FileColumn, other_measure
from pafdash.tables.headings import Heading, heading_of, is_mass, key_of, measure_of
from pafdash.tables.layout import FIRST_YEAR, LAST_YEAR, YEAR_NAMES, years_across
from pafdash.tables.series import LOWER, UPPER, FoundSeries, Point, limits_joined, remeasured, topic_of
from pafdash.tables.table import Table

MOST_YEARLY_CELLS = 200_000
MOST_SERIES = 500
_AREAS = ("area", "unit", "region", "division")
_OTHER_AREAS = ("div", "nafo", "lfa", "cma", "assessment_division")
_ABOUT_A_ROW = ("source", "provenance", "note", "notes", "comment", "interval")
_Found = dict[str, FoundSeries]  # by heading


@dataclass(frozen=True)
class YearlyTable:
    year_column: str
    series: list[FoundSeries]
    constants: dict[str, str]  # text columns with one value throughout, by key


def by_year(table: Table, areas: Collection[str] = ()) -> YearlyTable:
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
    series = limits_joined(list(rows.across(across) if year is None else rows.down(year)), table)
    if len(series) > MOST_SERIES:
        raise InputError(Message("A table of yearly figures may have {count} series at most.", count=MOST_SERIES))
    return YearlyTable(year.name if year else "", series, rows.constants)


class _Rows:
    """What the text columns say about each row."""

    def __init__(self, table: Table, year: FileColumn | None, areas: Collection[str]) -> None:
        self.table = table
        texts = [column for column in table.columns if column.kind == "text" and column is not year]
        area = _area_column(table, areas) if areas else None
        measure = self.measure_column = next(
            (each for each in texts if each is not area and each.heading.names("measure", "unit", "units")), None
        )
        self.described = {
            area,
            measure,
            year,
            *(column for column in table.columns if column.heading.names(*_ABOUT_A_ROW)),
        }
        self.areas = self._texts(area)
        self.measures = self._texts(measure)
        self.sources = self._texts(table.column("source"))
        self.provenances = self._texts(table.column("provenance"))
        self.labels = [column for column in texts if column not in self.described]
        self.constants = {
            column.heading.stems[0]: found[0]
            for column in texts
            if column.heading.stems and len(set(found := column.texts().tolist())) == 1
        }

    def _texts(self, column: FileColumn | None) -> list[str]:
        return column.texts().tolist() if column else [""] * len(self.table.lines)

    def across(self, years: Sequence[FileColumn]) -> Iterator[FoundSeries]:
        self.table.note(Message("Each year has a column, and each series a row."))
        names = self._names([0] * len(self.table.lines), always=True)
        found: _Found = {}
        for column in years:
            values = self.table.as_written(column, one_measure=False)
            written = [each.measure if each else "" for each in column.parsed]
            for row, name in enumerate(names):
                measure = written[column.cells.codes[row]] or self.measures[row]
                self._add(found, heading_of(name, measure), row, int(column.name), self._point(row, values[row]))
        return (remeasured(series, self.table) for series in found.values())

    def down(self, year: FileColumn) -> Iterator[FoundSeries]:
        years = self._years(year)
        table = self.table
        numeric = [column for column in table.columns if column.kind == "number" and column not in self.described]
        value = next((column for column in numeric if column.heading.names("value", "ts_value")), None)
        names = self._names(years, always=value is not None)
        value = value or (numeric[0] if len(numeric) == 1 and any(names) else None)
        if value and any(names):
            table.note(Message("Each row names its series, and gives one value."))
            yield from self._long(years, names, value)
            return
        for column in numeric if any(names) else self._in_rows_measure(numeric):
            measured = table.numbers(column)
            found: _Found = {}
            for row, name in enumerate(names):
                heading = replace(column.heading, text=f"{column.name} | {name}") if name else column.heading
                self._add(found, heading, row, years[row], self._point(row, measured.values[row]))
            yield from (replace(series, measure=measured.measure) for series in found.values())

    def _in_rows_measure(self, numeric: list[FileColumn]) -> list[FileColumn]:
        """A column of units speaks for a lone series and its limits. Rows in different masses are faults."""
        stated = [measure_of(text) or "" for text in self.measures]
        usual = next((measure for measure in stated if is_mass(measure)), "")
        if not usual or not self.measure_column:
            return numeric
        odd = [row for row, measure in enumerate(stated) if is_mass(measure) and measure != usual]
        problems = (other_measure(self.measures[row]) for row in odd)
        self.table.faults.add_cells(self.table.lines[odd].tolist(), self.measure_column.name, problems)
        series = [each for each in numeric if all(topic_of(each.heading, end) is None for end in (LOWER, UPPER))]
        if len(series) > 1 or any(each.heading.measure or each.cell_measure for each in numeric):
            return numeric
        return [replace(each, heading=replace(each.heading, measure=usual)) for each in numeric]

    def _long(self, years: Sequence[int], names: Sequence[str], value: FileColumn) -> Iterator[FoundSeries]:
        measured = self.table.numbers(value, value.heading.measure)  # converted later, along with its limits
        found: _Found = {}
        lower = self._limits(value, LOWER, measured.measure)
        upper = self._limits(value, UPPER, measured.measure)
        for row, name in enumerate(names):
            point = replace(self._point(row, measured.values[row]), lower=float(lower[row]), upper=float(upper[row]))
            self._add(found, heading_of(name, self.measures[row] or measured.measure), row, years[row], point)
        return (remeasured(series, self.table) for series in found.values())

    def _limits(self, value: FileColumn, end: str, measure: str) -> np.ndarray:
        """Each row's limit at one end of its value's interval, or NaN if no column gives it."""
        for column in self.table.columns:
            if topic_of(column.heading, end) in ("", topic_of(value.heading)):
                return self.table.numbers(column, measure).values
        return np.full(len(self.table.lines), math.nan)

    def _years(self, column: FileColumn) -> list[int]:
        """Zero where a row has none, which is a fault."""
        if column.kind == "date":
            self.table.note(Message("The year is taken from “{column}”.", column=excerpt(column.name)))
            dates = self.table.dates(column)
            years = np.where(np.isnat(dates), 0, dates.astype("datetime64[Y]").astype(float) + 1970)
        else:
            distinct = [max(each.if_point, each.if_comma) if each and not each.measure else 0 for each in column.parsed]
            years = np.array(distinct)[column.cells.codes]
        bad = (years % 1 > 0) | (years < FIRST_YEAR) | (years > LAST_YEAR)
        problems = (Message("“{text}” is not a year.", text=excerpt(text)) for text in column.texts()[bad].tolist())
        self.table.faults.add_cells(column.lines[bad].tolist(), column.name, problems)
        return list(map(int, np.where(bad, 0, years)))

    def _names(self, years: Sequence[int], always: bool) -> list[str]:
        """What tells apart the rows of one area and year: one text column if any does, and otherwise all of them."""
        keys = list(zip(self.areas, years, strict=True))
        if len(set(keys)) == len(keys) and not always:
            return [""] * len(keys)
        labels = sorted(self.labels, key=lambda each: not each.heading.names("series", "indicator", "ts_name", "name"))
        options = [self._texts(column) for column in labels]
        for names in options:
            tells_apart = len(set(zip(keys, names, strict=True))) == len(keys)
            if tells_apart and (always or len(set(names)) <= len(keys) / 2):
                return names
        varied = [names for names in options if 1 < len(set(names)) <= len(keys) / 2] or (options[:1] if always else [])
        return [" | ".join(parts) for parts in zip(*varied, strict=True)] or [""] * len(keys)

    def _point(self, row: int, value: float) -> Point:
        return Point(
            float(value), int(self.table.lines[row]), source=self.sources[row], provenance=self.provenances[row]
        )

    def _add(self, found: _Found, heading: Heading, row: int, year: int, point: Point) -> None:
        if not year or math.isnan(point.value):
            return
        series = found.setdefault(heading.text, FoundSeries(heading, heading.measure))
        key = (self.areas[row], year)
        if key in series.points:
            self.table.faults.add_cells([point.line], heading.text, [Message("{year} is given twice.", year=year)])
        elif heading.measure != series.measure:
            self.table.faults.add_cells([point.line], heading.text, [other_measure(heading.measure)])
        series.points[key] = point


def _area_column(table: Table, areas: Collection[str]) -> FileColumn | None:
    """One that names none of the stock's areas still counts, or its rows would go to the area that is open."""
    named = [each for each in table.columns if each.heading.names(*_AREAS, *_OTHER_AREAS)]
    known = [each for each in named if any(key_of(text) in areas for text in set(each.texts()))]
    plainly = [
        each
        for each in named
        if not each.heading.names("unit") and (each.kind == "text" or not each.heading.names("area"))
    ]
    if column := next(iter(known or plainly), None):
        lines = column.lines[column.texts() == ""].tolist()
        table.faults.add_cells(lines, column.name, [Message("The cell is empty.")] * len(lines))
    return column
