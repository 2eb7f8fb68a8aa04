"""Finds the table in a file, and gives its columns as numbers, dates or text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import NUMBER, InputError, Message, Wording, excerpt
from pafdash.tables.cells import season_of, text_of
from pafdash.tables.codes import codes_in, is_surely_missing
from pafdash.tables.columns import FileColumn, date_order, decimal_mark
from pafdash.tables.files import MOST_ROWS, as_utf8, check_size
from pafdash.tables.grids import SEPARATORS, CellGrid, Cells, gather, records
from pafdash.tables.headings import MASS_T, heading_of, key_of, plain
from pafdash.tables.layout import HEAD_ROWS, YEAR_NAMES, Header, Recognise, Record, check_names, find_header, year_in
from pafdash.tables.measures import convertible, sizes_of
from pafdash.tables.problems import FaultList, Options, Question, about, at_cell, not_one_of
from pafdash.tables.quick import WORTHWHILE_BYTES, count_of, quick_grid
from pafdash.tables.workbook import Sheet, is_zip, sheets_of

_NO_HEADER = Message("No row of the file can be taken as the header, with a name over each column.")
_KEPT_AS_GIVEN = ("t", "kg")
_SEPARATOR_WORDS = {",": Message("commas"), ";": Message("semicolons"), "\t": Message("tabs"), "|": Message("bars")}


@dataclass(frozen=True)
class Measured:
    values: NDArray[np.float64]
    measure: str  # "fraction" for cells with percent signs


@dataclass(eq=False)
class Table:
    """Faults found in its cells wait in `faults`, so that a caller can add its own and raise them all together."""

    columns: tuple[FileColumn, ...]
    lines: NDArray[np.int64]
    options: Options
    faults: FaultList
    encoding: str = "xlsx"
    separator: str = ""
    notes: list[Message] = field(default_factory=list)
    captions: str = ""  # the text above and below it
    has_codes: bool = False  # a figure such as −999 may stand for no value
    _read: dict[FileColumn, NDArray[np.float64]] = field(default_factory=dict)
    _every_row: tuple[FileColumn, ...] = ()  # rows that are left out still show how numbers and dates are written

    def column(self, *names: str) -> FileColumn | None:
        """The first name that any column has wins."""
        return next((column for name in names for column in self.columns if column.heading.names(name)), None)

    def headed(self, name: str, setting: str) -> FileColumn:
        """The column that a user's `setting` names, in any case. Raises `InputError` if there is none."""
        exact = (column for column in self.columns if plain(column.name) == plain(name))
        column = next(exact, None) or self.column(key_of(name))
        if column is None:
            raise InputError(about(setting, not_one_of(name, (excerpt(each.name) for each in self.columns[:50]))))
        return column

    def keep(self, rows: NDArray[np.bool_]) -> None:
        """Drop the other rows. Columns that were taken from the table before are then out of date."""
        if not rows.any():
            raise InputError(Message("The table has a header but no rows."))
        if not rows.all():
            self._every_row = self._every_row or self.columns
            self.columns = tuple(column.take(rows) for column in self.columns)
            self.lines = self.lines[rows]

    def glimpse(self, column: FileColumn) -> NDArray[np.float64]:
        """Each row's number as far as it can be read, with no fault, question or note."""
        return column.numbers(self._mark if _is_unsure(column) else "", True, FaultList())

    def as_written(self, column: FileColumn, one_measure: bool = True) -> NDArray[np.float64]:
        """Each row's number, unconverted, and NaN where it is missing. Faults are added only once."""
        if column not in self._read:
            values = column.numbers(self._decimal if _is_unsure(column) else "", self.separator == ",", self.faults)
            self._read[column] = values if column.is_id else self.without_codes(column.name, values, column.lines)
            if one_measure:
                column.check_measure(self.faults)
        return self._read[column]

    def numbers(self, column: FileColumn, wanted: str = "") -> Measured:
        """In the `wanted` measure if the column's can be turned into it. Otherwise kt and lb become tonnes."""
        values = self.as_written(column)
        measure = column.heading.measure or column.cell_measure
        if measure == "%" and not column.heading.measure and wanted != "%":
            return Measured(converted(values, "%", "fraction"), "fraction")
        return self.in_measure(column.name, Measured(values, measure), wanted)

    def in_measure(self, name: str, found: Measured, wanted: str = "") -> Measured:
        """Convert values as `numbers` does, and note it under this name."""
        target = found.measure
        if convertible(found.measure, wanted):
            target = wanted
        elif found.measure in MASS_T and found.measure not in _KEPT_AS_GIVEN:
            target = "t"
        if target == found.measure:
            return found
        self.note(about(excerpt(name, 60), Message("converted from {old} to {new}.", old=found.measure, new=target)))
        return Measured(converted(found.values, found.measure, target), target)

    def dates(self, column: FileColumn) -> NDArray[np.datetime64]:
        """Each row's date, in the order of day and month that the whole file shows."""
        if column.serial:
            self.note(about(excerpt(column.name), Message("its numbers were read as a spreadsheet’s dates.")))
        return column.dates(self._date_order, self.faults)

    def year_of_season(self, season: str) -> int:
        """The year that names a season such as 2018-19, which only the user can say."""
        first = season_of(season) or 0
        if not self.options.season_year:
            problem = Message("Which year names the season “{text}”?", text=excerpt(season))
            raise Question(problem, "season_year", {"first": first, "last": first + 1})
        return first + (self.options.season_year == "last")

    def years(self, column: FileColumn) -> NDArray[np.float64]:
        """Each row's year, from a number or a season, and NaN where it is neither."""
        if not isinstance(column.raw, Cells):
            return column.raw
        years = []
        for text, found in zip(column.cells.texts, column.parsed, strict=True):
            if season_of(text):
                years.append(float(self.year_of_season(text)))
            else:
                years.append(max(found.if_point, found.if_comma) if found and not found.measure else np.nan)
        return np.array(years, dtype=float).take(column.cells.codes)

    def note(self, assumed: Message) -> None:
        """Record an assumption, once."""
        if repr(assumed) not in map(repr, self.notes):
            self.notes.append(assumed)

    def without_codes(self, name: str, values: NDArray[np.float64], lines: NDArray[np.int64]) -> NDArray[np.float64]:
        """A column's or a series' values, with NaN for a code such as −999. One that could be data is asked about."""
        for code in codes_in(values) if self.has_codes and self.options.codes != "values" else ():
            coded = values == code
            if is_surely_missing(code) or self.options.codes:
                self.note(about(excerpt(name), Message("{value} was taken to mean no value.", value=NUMBER(code))))
            else:
                problem = Message("{value} could be a code for no value.", value=NUMBER(code))
                choices: dict[str, Wording] = {"missing": Message("It means no value"), "values": Message("It is data")}
                self.faults.ask(Question(at_cell(int(lines[coded][0]), name, problem), "codes", choices))
                continue
            values = np.where(coded, np.nan, values)
        return values

    @cached_property
    def _mark(self) -> str:
        return self.options.decimal or decimal_mark(self._every_row or self.columns, self.separator)

    @cached_property
    def _decimal(self) -> str:
        mark = self._mark
        if mark == "comma":
            self.note(Message("The decimal mark is a comma, so 1,450 is under two and 1.450 is over a thousand."))
        elif mark and (self.separator != "," or any(map(_has_commas, self.columns))):
            self.note(Message("The decimal mark is a point, so 1.450 is under two and 1,450 is over a thousand."))
        return mark

    @cached_property
    def _date_order(self) -> str:
        order = self.options.dates or date_order(self._every_row or self.columns)
        if order:
            self.note(
                Message("Dates give the day first.") if order == "day-first" else Message("Dates give the month first.")
            )
        return order


def _is_unsure(column: FileColumn) -> bool:
    return isinstance(column.raw, Cells) and any(found and found.ambiguous for found in column.parsed)


def _has_commas(column: FileColumn) -> bool:
    return column.has_written_numbers and "," in "".join(column.cells.texts)


def converted(values: NDArray[np.float64], measure: str, target: str) -> NDArray[np.float64]:
    """Values in `measure`, turned into the convertible unit `target`."""
    old, new = sizes_of(measure, target)
    scaled = values * old / new
    if len(scaled) > 100_000:
        return scaled
    return np.array([float(f"{value:.15g}") for value in scaled.tolist()])  # so that 1.1 kt is 1100 t, with no dust


def read_table(
    content: bytes,
    options: Options | None = None,
    recognise: Recognise = lambda _heading: False,
    as_text: Recognise = lambda _heading: False,
) -> Table:
    """Every cell is taken at its word, as a pack needs. `screening.screened` is for a person's own file.

    `recognise` knows the columns that the caller needs, which helps to find the header. `as_text` knows its ids.
    """
    options = options or Options()
    faults = FaultList()
    if is_zip(content):
        sheets = sheets_of(content)
        name, header = _sheet(sheets, options, recognise)
        rows, notes = sheets[name].as_meant(options)
        grid = gather(rows, header, faults)
        table = Table((), grid.lines, options, faults)
        table.notes = [Message("It was read from the sheet “{name}”.", name=excerpt(name)), *notes]
        return _filled(table, header, grid, sheets[name].rows[:HEAD_ROWS])
    content, encoding = as_utf8(content)
    check_size(count_of(content, "\n", 0, len(content)) if len(content) > MOST_ROWS else 0, 0)
    separator, header, head = _delimited(content, recognise)
    ids = [place for place, heading in enumerate(header.headings) if as_text(heading)]
    quick = quick_grid(content, separator, header, head, ids) if len(content) > WORTHWHILE_BYTES else None
    grid = quick or gather(records(content, separator), header, faults)
    table = Table((), grid.lines, options, faults, encoding, separator)
    words = _SEPARATOR_WORDS[separator]
    table.note(Message("It was read as {encoding} text, separated by {separator}.", encoding=encoding, separator=words))
    return _filled(table, header, grid, head)


def _delimited(content: bytes, recognise: Recognise) -> tuple[str, Header, list[Record]]:
    heads = {
        separator: list(islice(records(content, separator), HEAD_ROWS))
        for separator in SEPARATORS
        if separator == "," or separator.encode() in content[:100_000]
    }
    check_size(0, min(max((len(cells) for _line, cells in head), default=0) for head in heads.values()))
    found = [
        (header, separator)
        for separator, head in heads.items()
        if (header := find_header([(line, cells[:2000]) for line, cells in head], recognise))
    ]
    if not found:
        raise InputError(_NO_HEADER if heads[","] else Message("The file is empty."))
    header, separator = max(found, key=lambda pair: pair[0].score)
    check_size(0, max(len(cells) for _line, cells in heads[separator]))
    return separator, header, heads[separator]


def _sheet(sheets: dict[str, Sheet], options: Options, recognise: Recognise) -> tuple[str, Header]:
    found = {name: find_header(sheet.rows[:HEAD_ROWS], recognise) for name, sheet in sheets.items()}
    headers = {name: header for name, header in found.items() if header}
    if options.sheet:
        chosen = [name for name in headers if name.strip().lower() == options.sheet.strip().lower()]
        problem = Message("The workbook has no table on a sheet named “{name}”.", name=excerpt(options.sheet))
    else:
        ranks = {
            name: (*header.score[:2], len(sheets[name].rows) > 1 and len(header.headings) > 1)
            for name, header in headers.items()
        }
        chosen = [name for name, rank in ranks.items() if rank == max(ranks.values())]
        problem = Message("The workbook has a table on more than one sheet.")
    if not headers:
        raise InputError(_NO_HEADER)
    if len(chosen) != 1:
        raise Question(problem, "sheet", {name: excerpt(name) for name in chosen or headers})
    return chosen[0], headers[chosen[0]]


def _filled(table: Table, header: Header, grid: CellGrid, head: Sequence[Record]) -> Table:
    check_names(header)
    if not len(grid.lines):
        table.faults.raise_any()
        raise InputError(Message("The table has a header but no rows."))
    titles = [record for record in head if record[0] < header.line]
    if titles:
        table.note(Message("The header is on line {line}.", line=header.line))
    if grid.notes:
        table.note(Message("Lines from {line} on were taken as notes or totals, and left out.", line=grid.notes[0][0]))
    table.captions = " ".join(text_of(cell) for _line, cells in (*titles, *grid.notes) for cell in cells)
    columns = [FileColumn(heading, raw, grid.lines) for heading, raw in zip(header.headings, grid.columns, strict=True)]
    table.columns = tuple(_named(columns, table))
    return table


def _named(columns: Sequence[FileColumn], table: Table) -> Iterable[FileColumn]:
    """A first column with no name holds years, or R's and pandas' row labels. Another is named by its place."""
    dated = any(column.heading.names(*YEAR_NAMES) for column in columns)
    first = True
    for place, column in enumerate(columns, 1):
        if column.name:
            yield column
        elif not any(column.cells.texts):
            continue
        elif not first:
            yield FileColumn(heading_of(f"column {place}"), column.raw, column.lines, unnamed=True)
        elif not dated and 2 * sum(bool(year_in(text)) for text in column.cells.texts) > len(column.cells.texts):
            table.note(Message("The first column has no name, and was taken as the year."))
            yield FileColumn(heading_of("year"), column.raw, column.lines)
        elif column.kind == "text":
            yield FileColumn(heading_of("name"), column.raw, column.lines)
        first = False
