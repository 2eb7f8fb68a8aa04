"""A table as series by year, whether it gives each series a column, a row or a run of rows."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.cells import is_missing, season_of, without_footnote
from pafdash.tables.columns import FileColumn, other_measure
from pafdash.tables.groups import (
    FORECAST,
    PLACE,
    SEASON,
    SPECIES,
    VALIDITY,
    ask_if_forecast,
    ask_if_mixed,
    ask_if_repeated,
    is_about,
    is_chosen,
    is_label,
)
from pafdash.tables.headings import Heading, heading_of, is_about_spread, is_mass, key_of, measure_of, qualified
from pafdash.tables.intervals import describes_another, with_intervals
from pafdash.tables.layout import FIRST_YEAR, LAST_YEAR, YEAR_NAMES, Recognise, year_in, years_across
from pafdash.tables.margins import footnoted, split_ranges, units_column
from pafdash.tables.measures import size_of
from pafdash.tables.problems import Question
from pafdash.tables.series import FoundSeries, Point, remeasured
from pafdash.tables.table import Table

MOST_YEARLY_CELLS = 200_000
MOST_SERIES = 500
_AREAS = ("area", "unit", "region", "division")
_OTHER_AREAS = ("div", "nafo", "lfa", "cma", "assessment_division")
_REMARKS = ("note", "notes", "comment")
_ABOUT_A_ROW = ("source", "provenance", *_REMARKS, "interval")
_TOO_MANY_SERIES = Message("A table of yearly figures may have {count} series at most.", count=MOST_SERIES)
_SUBJECTS = f"{SPECIES}|{PLACE}|{SEASON}|unit"  # of which one series has only one
_Found = dict[str, FoundSeries]  # by heading


@dataclass(frozen=True)
class YearlyTable:
    year_column: str
    series: list[FoundSeries]


def by_year(table: Table, areas: Collection[str] = (), recognise: Recognise = lambda _heading: False) -> YearlyTable:
    """`areas` are a stock's units, by any of their keys, and `recognise` knows its series.

    Faults are left in the table's list.
    """
    if len(table.lines) * len(table.columns) > MOST_YEARLY_CELLS:
        raise InputError(Message("A table of yearly figures may have {count} cells at most.", count=MOST_YEARLY_CELLS))
    split_ranges(table)
    across = years_across([column.name for column in table.columns])
    year = None if across else _year_column(table)
    rows = _Rows(table, year, areas)
    series = list(rows.across() if year is None else rows.down(year))
    if len(series) > 3 * MOST_SERIES:  # with their limits
        raise InputError(_TOO_MANY_SERIES)
    return YearlyTable(year.name if year else "", with_intervals(series, table, recognise))


def _year_column(table: Table) -> FileColumn:
    """The one that is named so, or a date. Any other that is full of years is asked about."""
    if table.options.year_column:
        return table.headed(table.options.year_column, "year_column")
    dated = [column for column in table.columns if column.kind == "date"]
    if column := table.column(*YEAR_NAMES) or next(iter(dated), None):
        return column
    possible = [each for each in table.columns if each.cells.where(year_in).mean() > 0.9 and not each.heading.measure]
    worded = [each for each in possible if each.heading.words & {"year", "season"} and len(each.cells.distinct) > 1]
    if len(worded) == 1:
        table.note(Message("The year is taken from “{column}”.", column=excerpt(worded[0].name)))
        return worded[0]
    problem = Message("No header row has a column named “{column}”.", column="year")
    if possible:
        raise Question(problem, "year_column", {each.name: excerpt(each.name) for each in possible})
    raise InputError(problem)


class _Rows:
    """What the text columns say about each row."""

    def __init__(self, table: Table, year: FileColumn | None, areas: Collection[str]) -> None:
        self.table = table
        texts = [column for column in table.columns if column.kind == "text" and column is not year]
        area = _area_column(table, areas) if areas else None
        measure = self.measure_column = next(
            (each for each in texts if each is not area and _gives_measures(each)), None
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

    def _texts(self, column: FileColumn | None) -> list[str]:
        return column.texts().tolist() if column else [""] * len(self.table.lines)

    def _facts(self, rows: Sequence[int]) -> dict[str, str]:
        """The columns that have one value on all these rows, by their names without spaces."""
        facts = {}
        for column in self.table.columns:
            texts = {column.cells.texts[code] for code in set(column.cells.codes[rows].tolist())} - {""}
            if len(texts) == 1 and column.heading.stems:
                facts[column.heading.stems[0].replace("_", "")] = texts.pop()
        return facts

    def across(self) -> Iterator[FoundSeries]:
        self.table.note(Message("Each year has a column, and each series a row."))
        names = self._names([0] * len(self.table.lines), always=True)
        found: _Found = {}
        for column in (column for column in self.table.columns if year_in(column.name)):
            year = self._year_over(column)
            values = self.table.as_written(column, one_measure=False)
            written = [each.measure if each else "" for each in column.parsed]
            for row, name in enumerate(names):
                measure = written[column.cells.codes[row]] or self.measures[row]
                self._add(found, heading_of(name, measure), row, year, self._point(row, values[row]))
        return self._in_usual_measures(found)

    def _year_over(self, column: FileColumn) -> int:
        bare = without_footnote(column.name, of_years=True)
        if bare != column.name:
            self.table.note(footnoted(column.name, (column.name,)))
        return self.table.year_of_season(bare) if season_of(bare) else int(bare)

    def _in_usual_measures(self, found: _Found) -> Iterator[FoundSeries]:
        """Where series share a column, a code for no value stands apart only among its own series' figures."""
        for series in found.values():
            lines = np.array([point.line for point in series.points.values()])
            values = self.table.without_codes(series.name, np.array(series.values), lines)
            points = dict(
                pair for pair, value in zip(series.points.items(), values, strict=True) if not np.isnan(value)
            )
            if points:
                yield remeasured(replace(series, points=points), self.table)

    def down(self, year: FileColumn) -> Iterator[FoundSeries]:
        years = self._years(year)
        table = self.table
        numeric = [column for column in table.columns if column.kind == "number" and column not in self.described]
        value = next((column for column in numeric if column.heading.names("value", "ts_value")), None)
        names = self._names(years, always=value is not None)
        self._ask_which_rows(years, names, numeric)
        numeric = [column for column in numeric if not is_chosen(table, column)]
        value = value or (numeric[0] if len(numeric) == 1 and any(names) else None)
        if value and any(names):
            table.note(Message("Each row names its series, and gives one value."))
            yield from self._long(years, names, value, numeric)
            return
        groups: dict[str, list[int]] = {}
        for row, name in enumerate(names):
            groups.setdefault(name, []).append(row)
        if len(groups) * len(numeric) > 3 * MOST_SERIES:
            raise InputError(_TOO_MANY_SERIES)
        facts = {name: self._facts(rows) for name, rows in groups.items()}
        for column in self._in_rows_measure(numeric, one_group=len(groups) == 1):
            measured = table.numbers(column)
            units = None if measured.measure else units_column(table, column)
            measures = self._texts(units)
            for name, rows in groups.items():
                found: _Found = {}
                heading = replace(column.heading, text=f"{column.name} | {name}") if name else column.heading
                usual = next((measures[row] for row in rows if not is_missing(measures[row])), "")
                for row in rows:
                    stated = usual if is_missing(measures[row]) else measures[row]
                    own = replace(heading, measure=heading_of(column.name, stated).measure) if stated else heading
                    self._add(found, own, row, years[row], self._point(row, measured.values[row]))
                for series in found.values():
                    whole = replace(series, measure=measured.measure or series.measure, group=name, facts=facts[name])
                    yield remeasured(whole, table) if usual else whole

    def _ask_which_rows(self, years: Sequence[int], names: Sequence[str], numeric: Sequence[FileColumn]) -> None:
        """Rows that no label has set apart would be one series, so they must all be of one kind."""
        series_name = [column for column in self.labels if any(names) and set(names) & set(column.cells.texts)]
        others = [column for column in self.labels if column not in series_name]
        coded = f"{VALIDITY}|{PLACE}|{FORECAST}"
        codes = [column for column in numeric if is_about(column.heading, coded) and is_label(column)]
        subjects = "" if any(names) else _SUBJECTS
        ask_if_mixed(self.table, [*others, *codes], subjects)
        remarks = [column for column in self.table.columns if column.heading.names(*_REMARKS)]
        ask_if_forecast(self.table, [*others, *codes, *remarks], names)
        if all(years):
            ask_if_repeated(self.table, numeric, [np.array(self.areas), np.array(years), np.array(names)])

    def _in_rows_measure(self, numeric: list[FileColumn], one_group: bool) -> list[FileColumn]:
        """A column of units speaks for a lone series and its limits. Rows in different masses are faults."""
        stated = [measure_of(text) or "" for text in self.measures]
        usual = next((measure for measure in stated if is_mass(measure)), "")
        if not usual or not self.measure_column:
            return numeric
        odd = [row for row, measure in enumerate(stated) if is_mass(measure) and measure != usual]
        series = [each for each in numeric if not describes_another(each.heading)]
        alone = len(series) == 1 and not (series[0].heading.measure or series[0].cell_measure)
        if one_group or alone:
            problems = (other_measure(self.measures[row]) for row in odd)
            self.table.faults.add_cells(self.table.lines[odd].tolist(), self.measure_column.name, problems)
        if not alone:
            return numeric
        stating = replace(series[0], heading=replace(series[0].heading, measure=qualified(series[0].name, usual)))
        return [stating if each is series[0] else each for each in numeric]

    def _long(
        self, years: Sequence[int], names: Sequence[str], value: FileColumn, numeric: Sequence[FileColumn]
    ) -> Iterator[FoundSeries]:
        """Each series takes its limits or errors from the columns beside the values."""
        beside = [each for each in numeric if each is not value and _is_beside(each.heading, value.heading)]
        figures = {each: self.table.as_written(each) for each in (value, *beside)}
        measured = self.table.numbers(value, value.heading.measure)  # converted later, along with its limits
        figures[value] = measured.values
        labels = [each for each in self.labels if set(names) <= set(each.cells.texts)]
        by_place = any(is_about(each.heading, _SUBJECTS) for each in labels) and not value.heading.names("value")
        groups: dict[str, list[int]] = {}
        for row, name in enumerate(names):
            groups.setdefault(name, []).append(row)
        if len(groups) > MOST_SERIES:
            raise InputError(_TOO_MANY_SERIES)
        for name, rows in groups.items():
            found: _Found = {}
            parts: _Found = {}
            for row in rows:
                heading = heading_of(
                    name,
                    qualified(value.name, measure_of(self.measures[row]) or self.measures[row]) or measured.measure,
                )
                self._add(found, heading, row, years[row], self._point(row, figures[value][row]))
            for column in beside:
                heading = replace(column.heading, measure=column.heading.measure or column.cell_measure)
                for row in rows:
                    self._add(parts, heading, row, years[row], self._point(row, figures[column][row]))
            for series in self._in_usual_measures(found):
                named = replace(series.heading, text=value.name, wordings=value.heading.wordings)
                owner = replace(series, heading=named, facts=self._facts(rows))
                joined = with_intervals([owner, *parts.values()], self.table, lambda _heading: False)[0]
                if by_place:  # the rows say where, and the column says what
                    yield replace(
                        joined, heading=replace(value.heading, text=name, measure=series.heading.measure), group=name
                    )
                else:
                    yield replace(joined, heading=series.heading)

    def _years(self, column: FileColumn) -> list[int]:
        """Zero where a row has none, which is a fault."""
        if column.kind == "date":
            self.table.note(Message("The year is taken from “{column}”.", column=excerpt(column.name)))
            dates = self.table.dates(column)
            years = np.where(np.isnat(dates), 0, dates.astype("datetime64[Y]").astype(float) + 1970)
        else:
            years = np.nan_to_num(self.table.years(column))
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


def _gives_measures(column: FileColumn) -> bool:
    """`Unit` may also head management units, such as 4R and 4S."""
    if not column.heading.names("measure", "unit", "units"):
        return False
    texts = set(filter(None, column.cells.texts))
    known = any(measure_of(text) or size_of(text) for text in texts)
    return known or len(texts) < 2 or not column.heading.names("unit")


def _is_beside(heading: Heading, value: Heading) -> bool:
    return describes_another(heading) or is_about_spread(" ".join(heading.words - value.words))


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
