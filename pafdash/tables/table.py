"""Finds the table in a file, and gives its columns as numbers, dates or text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.columns import FileColumn, date_order, decimal_mark
from pafdash.tables.files import MOST_ROWS, as_utf8, check_size
from pafdash.tables.grids import SEPARATORS, CellGrid, Cells, gather, misshapen, records
from pafdash.tables.headings import MASS_T, heading_of
from pafdash.tables.layout import HEAD_ROWS, YEAR_NAMES, Header, Recognise, Record, check_names, find_header
from pafdash.tables.measures import convertible, sizes_of
from pafdash.tables.problems import FaultList, Options, Question, about
from pafdash.tables.quick import WORTHWHILE_BYTES, quick_grid
from pafdash.tables.workbook import is_zip, sheets_of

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
    _read: dict[FileColumn, NDArray[np.float64]] = field(default_factory=dict)

    def column(self, *names: str) -> FileColumn | None:
        """The first name that any column has wins."""
        return next((column for name in names for column in self.columns if column.heading.names(name)), None)

    def as_written(self, column: FileColumn, one_measure: bool = True) -> NDArray[np.float64]:
        """Each row's number, unconverted, and NaN where it is missing. Faults are added only once."""
        if column not in self._read:
            unsure = isinstance(column.raw, Cells) and any(found and found.ambiguous for found in column.parsed)
            self._read[column] = column.numbers(self._decimal if unsure else "", self.separator == ",", self.faults)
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

    def note(self, assumed: Message) -> None:
        """Record an assumption, once."""
        if repr(assumed) not in map(repr, self.notes):
            self.notes.append(assumed)

    @cached_property
    def _decimal(self) -> str:
        mark = self.options.decimal or decimal_mark(self.columns, self.separator)
        if mark == "comma":
            self.note(Message("The decimal mark is a comma, so 1,450 is under two and 1.450 is over a thousand."))
        elif mark and (self.separator != "," or any(map(_has_commas, self.columns))):
            self.note(Message("The decimal mark is a point, so 1.450 is under two and 1,450 is over a thousand."))
        return mark

    @cached_property
    def _date_order(self) -> str:
        order = self.options.dates or date_order(self.columns)
        if order:
            self.note(
                Message("Dates give the day first.") if order == "day-first" else Message("Dates give the month first.")
            )
        return order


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
    """`recognise` knows the columns that the caller needs, which helps to find the header. `as_text` knows its ids."""
    options = options or Options()
    faults = FaultList()
    if is_zip(content):
        name, header, rows = _sheet(sheets_of(content), options, recognise)
        grid = gather(rows, header, faults)
        table = Table((), grid.lines, options, faults)
        table.note(Message("It was read from the sheet “{name}”.", name=excerpt(name)))
        return _filled(table, header, grid, first_line=rows[0][0])
    content, encoding = as_utf8(content)
    check_size(content.count(b"\n") if len(content) > MOST_ROWS else 0, 0)
    separator, header, head = _delimited(content, recognise)
    ids = [place for place, heading in enumerate(header.headings) if as_text(heading)]
    quick = quick_grid(content, separator, header, head, ids) if len(content) > WORTHWHILE_BYTES else None
    grid = quick or gather(records(content, separator), header, faults)
    table = Table((), grid.lines, options, faults, encoding, separator)
    words = _SEPARATOR_WORDS[separator]
    table.note(Message("It was read as {encoding} text, separated by {separator}.", encoding=encoding, separator=words))
    return _filled(table, header, grid, first_line=head[0][0])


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


def _sheet(sheets: dict[str, list[Record]], options: Options, recognise: Recognise) -> tuple[str, Header, list[Record]]:
    headers = {name: header for name, rows in sheets.items() if (header := find_header(rows[:HEAD_ROWS], recognise))}
    if options.sheet:
        chosen = [name for name in headers if name.strip().lower() == options.sheet.strip().lower()]
        problem = Message("The workbook has no table on a sheet named “{name}”.", name=excerpt(options.sheet))
    else:
        ranks = {
            name: (*header.score[:2], len(sheets[name]) > 1 and len(header.headings) > 1)
            for name, header in headers.items()
        }
        chosen = [name for name, rank in ranks.items() if rank == max(ranks.values())]
        problem = Message("The workbook has a table on more than one sheet.")
    if not headers:
        raise InputError(_NO_HEADER)
    if len(chosen) != 1:
        raise Question(problem, "sheet", {name: excerpt(name) for name in chosen or headers})
    return chosen[0], headers[chosen[0]], sheets[chosen[0]]


def _filled(table: Table, header: Header, grid: CellGrid, first_line: int) -> Table:
    check_names(header)
    if not len(grid.lines):
        table.faults.raise_any()
        raise InputError(Message("The table has a header but no rows."))
    if first_line < header.line:
        table.note(Message("The header is on line {line}.", line=header.line))
    if grid.notes_from:
        table.note(Message("Lines from {line} on were taken as notes or totals, and left out.", line=grid.notes_from))
    columns = [FileColumn(heading, raw, grid.lines) for heading, raw in zip(header.headings, grid.columns, strict=True)]
    table.columns = tuple(_named(columns, table))
    return table


def _named(columns: Sequence[FileColumn], table: Table) -> Iterable[FileColumn]:
    """Only the first column may be filled and have no name: R and pandas write their row labels there."""
    dated = any(column.heading.names(*YEAR_NAMES) for column in columns)
    first = True
    for column in columns:
        if column.name:
            yield column
        elif not any(column.cells.texts):
            continue
        elif not first:
            filled = np.array(list(map(bool, column.cells.texts)))
            for line in column.lines[filled[column.cells.codes]][:100].tolist():
                table.faults.add(line, misshapen(line))
        elif column.kind == "text":
            yield FileColumn(heading_of("name"), column.raw, column.lines)
        elif not dated and all(found and 1800 <= found.if_point <= 2200 for found in column.parsed):
            table.note(Message("The first column has no name, and was taken as the year."))
            yield FileColumn(heading_of("year"), column.raw, column.lines)
        first = False
