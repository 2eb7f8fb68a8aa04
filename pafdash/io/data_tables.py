"""Reads a user's table into the columns that an estimator declares. Uploads and `--data` both come through here."""

import csv
import io
import math
import re

import numpy as np

from pafdash.estimators.contract import Column, Rows, TableSpec, checked
from pafdash.io.tables import Columns, Row, at_cell, decode, parse_columns
from pafdash.messages import InputError, Message

MOST_MEGABYTES = 50
# Cells that can be read in only one way, and so need no closer look.
_WHOLE, _DECIMAL = re.compile(r"[0-9]{1,30}"), re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,30})?")


def read_rows(content: bytes, spec: TableSpec) -> Rows:
    """Columns that the estimator does not declare are dropped, so they are never stored."""
    spellings = {name: column for column in spec.columns for name in (column.name, *column.aliases)}
    try:
        table = parse_columns(decode(content, MOST_MEGABYTES), tuple(spellings))
        # A column's own name wins over an alias.
        present = {column.name: (name, column) for name, column in reversed(spellings.items()) if name in table.cells}
        columns = {own: _values(table, name, column) for own, (name, column) in present.items()}
    except InputError as error:
        raise InputError(Message("{name}: {problem}", name=spec.name, problem=error.message)) from error
    rows = Rows(columns, np.array(table.lines))
    checked(spec, rows)
    return rows


def template(spec: TableSpec) -> bytes:
    """A header for the user to fill in under."""
    text = io.StringIO()
    csv.writer(text).writerow(column.name for column in spec.columns)
    return text.getvalue().encode("utf-8-sig")


def _values(table: Columns, name: str, column: Column) -> np.ndarray:
    """Each different cell is read once, and a bad one is named at the first line that has it."""
    cells, codes = table.cells[name].distinct, np.asarray(table.cells[name].codes)
    first_lines = np.asarray(table.lines)[np.unique(codes, return_index=True)[1]].tolist()

    def row(place: int) -> Row:
        return Row(first_lines[place], {name: cells[place]}, table.points_may_group, table.decimal_commas)

    if column.kind == "text":
        return np.array([_text(row(place), name) for place in range(len(cells))], dtype=str).take(codes)
    plain = (_WHOLE if table.points_may_group else _DECIMAL).fullmatch
    numbers = [float(cell) if plain(cell) else row(place).number(name) for place, cell in enumerate(cells)]
    return np.array([math.nan if number is None else number for number in numbers], dtype=float).take(codes)


def _text(row: Row, name: str) -> str:
    if len(cell := row.cells[name]) > 80:  # NumPy gives every cell the room of the longest
        with at_cell(row, name):
            raise InputError(Message("It is longer than the limit of {limit}.", limit=80))
    return cell.removesuffix(".0") if cell[:-2].isdigit() else cell  # a spreadsheet may write stratum 13 as 13.0
