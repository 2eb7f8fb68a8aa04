"""A pack's table, row by row."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pafdash.estimators.rule_of_five import COUNT_COLUMNS
from pafdash.messages import InputError, Message
from pafdash.packs.manifest import TABLE_KEYS, Manifest
from pafdash.tables.columns import FileColumn
from pafdash.tables.headings import heading_of
from pafdash.tables.problems import Options, at_cell
from pafdash.tables.table import Table, read_table

_TEXT = ("unit", "source", "provenance")


@dataclass(frozen=True)
class Row:
    line: int
    cells: Mapping[str, str]
    numbers: Mapping[str, float]

    def number(self, column: str) -> float | None:
        """None for an empty cell, or a column that the table lacks."""
        value = self.numbers.get(column, math.nan)
        return None if math.isnan(value) else value


def pack_rows(content: bytes, manifest: Manifest, decimal: str = "") -> list[Row]:
    """Each column under the pack's name for it, and in its series' unit of measure."""
    measures = {
        name + end: entry.measure_id for name, entry in manifest.series.items() for end in ("", "_lower", "_upper")
    }
    names = (*TABLE_KEYS, *measures)
    table = read_table(content, Options(decimal), lambda heading: heading.names(*names))
    if "name" not in names:  # R's and pandas' row labels
        table.columns = tuple(column for column in table.columns if column.name != "name")
    columns = {_name(column, names): column for column in table.columns}
    if "year" not in columns:
        raise InputError(Message("No header row has a column named “{column}”.", column="year"))
    if len(columns) < len(table.columns):
        twice = next(name for column in table.columns if columns[name := _name(column, names)] is not column)
        raise InputError(
            Message("Line {line} names the column “{column}” twice.", line=int(table.lines[0]) - 1, column=twice)
        )
    texts = {name: column.texts().tolist() for name, column in columns.items()}
    numbers = {
        name: _numbers(table, column, name, measures.get(name, ""))
        for name, column in columns.items()
        if name not in _TEXT and (name in (*names, *COUNT_COLUMNS) or column.kind == "number")
    }
    table.faults.raise_any()
    return [
        Row(
            line,
            {name: cells[row] for name, cells in texts.items()},
            {name: each[row] for name, each in numbers.items()},
        )
        for row, line in enumerate(table.lines.tolist())
    ]


def _name(column: FileColumn, names: tuple[str, ...]) -> str:
    heading = column.heading
    known = [key for key in (*heading.keys, *heading.stems) if key in names]
    return (*known, *heading.keys, heading.text)[0]


def _numbers(table: Table, column: FileColumn, name: str, measure: str) -> list[float]:
    heading = column.heading
    if heading.keys[:1] == (name,) and heading.measure == heading_of(heading.text).measure:
        # The end of an id such as `catch_lb` is part of its name: the manifest gives its unit.
        column = replace(column, heading=replace(heading, measure=""))
    values: list[float] = table.numbers(column, measure).values.tolist()
    return values


@contextmanager
def in_cell(row: Row, column: str) -> Iterator[None]:
    """Put the cell's place in front of any message about it."""
    try:
        yield
    except InputError as error:
        raise InputError(at_cell(row.line, column, error.message)) from error
